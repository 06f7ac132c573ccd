MODULE M;
  CONST k := 3;
  VAR n: INTEGER
    a b: ARRAY 4 OF INTEGER;
  TYPE T = ARRAY OF INTEGER;

  PROCEDURE Missing(x: INTEGER, y: INTEGER);
  BEGIN
    n = 1;
    n := (n + 1;
    n := n +;
    n := 2
    n := a[1;
    n := n * -1;
    IF n > 0 n := 0 END;
    WHILE n > 0 THEN n := 0 END;
    IF 0 < n < 9 THEN n := 0 END;
    CASE n OF 1: n := 2 ELSE n := 3 END;
    IF n > 0 THEN n := 0
  END Missing;

  PROCEDURE Extra;
  BEGIN
    IF n > 0 THEN n := 0 END END;
    n := 1
  END Extra;

  PROCEDURE Early(): INTEGER;
  BEGIN
    IF n > 0 THEN RETURN 1 END;
    n := 0
  END Early;

  PROCEDURE Nameless;
    VAR i: INTEGER;
    i := 0
  END;

BEGIN
  n := TRUE
END Other.
