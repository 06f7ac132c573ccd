MODULE M;
  var n, to: INTEGER;
    ok: boolean;
begin
  to := 1;
  if n > to then n := 0 end;
  n := n mod 2;
  While n > 0 DO DEC(n) END
END M.
