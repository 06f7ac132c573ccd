MODULE M;
  IMPORT Lib;
  CONST k = 1;
  VAR n: INTEGER; b: BYTE; x: REAL;

  PROCEDURE Set(VAR v: INTEGER; a: ARRAY OF CHAR);
  BEGIN a[0] := 0X
  END Set;

  PROCEDURE F(): INTEGER; RETURN 1 END F;

BEGIN
  k := 2;
  Lib.count := 0;
  Set(n);
  Set(b, "");
  Set(n + 1, "");
  Set((n), "");
  F();
  n;
  INC(x);
  INC;
  NEW(n);
  IF n THEN END;
  FOR n := 0 TO 9 BY 0 DO END;
  CASE x OF END;
  CASE n OF 1 .. 5: | 5: | 9 .. 7: | n: END
END M.
