MODULE M;
  VAR n, my_total: INTEGER; c: CHAR; x: REAL;
BEGIN
  c := 'k';
  c := “k”;
  n := 3 − my_total;
  n := 3 ? 4;
  IF n <> 0 THEN n := 0 END;
  IF n == 0 THEN n := 0 END;
  n := 1; // one
  c := "k;
  n := 2147483648;
  n := 0FF;
  n := 100000000H;
  c := 100X;
  x := 1.0E39;
  x := 1.0e3;
  x := 1E3
END M.
