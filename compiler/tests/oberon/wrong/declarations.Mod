MODULE M;
  CONST big = 7FFFFFFFH + 1;
    none = 1 DIV 0;
  TYPE Negative = ARRAY -1 OF CHAR;
    Huge = ARRAY 10000, 10000 OF INTEGER;
    Self = RECORD inner: Self END;
    Lost = POINTER TO Nowhere;
    Number = POINTER TO INTEGER;
    A = RECORD x: INTEGER END;
    B = RECORD (A) x: CHAR END;
    C = RECORD (B) END; D = RECORD (C) END;
    E = RECORD (D) END;
    F = RECORD (INTEGER) END;
  VAR n: INTEGER;
    sized: ARRAY n OF CHAR;

  PROCEDURE Whole(): A;
  END Whole;

  PROCEDURE Silent(): INTEGER;
    VAR local*: INTEGER;
  END Silent;

  PROCEDURE Proper;
    RETURN 1
  END Proper;

  PROCEDURE* Tick(x: INTEGER);
  END Tick;
END M.
