MODULE M;
  TYPE P = POINTER TO RECORD END;
    Grid = ARRAY 2, 2 OF INTEGER;
  VAR n: INTEGER;
    x: REAL;

  PROCEDURE Command*;
  BEGIN REPEAT n := n - 1 UNTIL n = 0
  END Command;

  PROCEDURE F(): INTEGER;
    RETURN 1
  END F;

BEGIN
  FOR n := 1 TO 2 DO END;
  INC(n);
  n := 0FFH;
  n := ORD("a");
  CASE n OF 1: END
END M.
