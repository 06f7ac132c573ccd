MODULE M;
  IMPORT SYSTEM;
  TYPE P = POINTER TO R; R = RECORD x, y: INTEGER END;
    Q = POINTER TO RECORD (R) END;
  VAR n: INTEGER; x: REAL; b: BOOLEAN; s: SET; p: P; q: Q; r: R; a: ARRAY 4 OF CHAR;

  PROCEDURE F(): INTEGER; RETURN 1 END F;
  PROCEDURE G; END G;

BEGIN
  x := x * n;
  n := n / 2;
  b := n & b;
  b := b < b;
  b := n = x;
  s := {32};
  a[4] := 0X;
  a := "four";
  n := F;
  n := G();
  n := n[0] + n.f + n^;
  q := p;
  b := q IS P;
  b := r IS R;
  n := LEN(n) + ABS(b);
  n := FLOOR(3.0E9);
  n := SYSTEM.REG(16);
  r := SYSTEM.VAL(R, n)
END M.
