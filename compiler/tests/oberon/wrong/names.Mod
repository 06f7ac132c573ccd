MODULE M;
  IMPORT Lib, Absent, M;
  TYPE Point = RECORD left, right: INTEGER END;
  VAR total: INTEGER; p: Point; r: Lib.R;
    total: REAL;

  PROCEDURE Outer;
    VAR mine: INTEGER; act: PROCEDURE;
    PROCEDURE Inner;
    BEGIN mine := 1
    END Inner;
  BEGIN act := Inner
  END Outer;

BEGIN
  totl := 1;
  totl := 2;
  p.rigth := Absent.x;
  r.hidden := Lib.cuont;
  total := Point;
  ASSERT(true);
  WriteLn
END M.
