(* After the loop only the address of p.m[i, j] keeps the record alive. *)
MODULE Main; IMPORT Out;
  TYPE Table = POINTER TO RECORD m: ARRAY 4, 256 OF INTEGER END;
  PROCEDURE Run*(n: INTEGER);
    VAR p, q: Table; i, j, k, sum: INTEGER;
  BEGIN NEW(p); p.m[3, 200] := 42; i := -1; sum := 0;
    REPEAT INC(i); sum := sum + p.m[i, 255]; j := (sum + 200) MOD 256; sum := sum + p.m[i, j] UNTIL i >= n;
    FOR k := 1 TO 300 DO NEW(q); q.m[3, 200] := 7 END;
    Out.Int(p.m[i, j], 0); Out.Ln
  END Run;
BEGIN Run(3)
END Main.
