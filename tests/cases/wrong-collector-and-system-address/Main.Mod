(* The address lies inside the record, but the sum on the way to it does not. *)
MODULE Main; IMPORT SYSTEM, Out;
  TYPE Row = POINTER TO RECORD a: ARRAY 100 OF INTEGER END;
  PROCEDURE Run*(i: INTEGER);
    VAR p, q: Row; address, k: INTEGER;
  BEGIN NEW(p); p.a[3] := 42; address := SYSTEM.ADR(p.a) + 4 * i - 4000;
    FOR k := 1 TO 2000 DO NEW(q); q.a[3] := 7 END;
    SYSTEM.GET(address, k); Out.Int(k, 0); Out.Ln
  END Run;
BEGIN Run(1003)
END Main.
