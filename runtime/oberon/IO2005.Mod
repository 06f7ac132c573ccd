(* Input and output of Oberon-0, as of 2005. The compiler knows these procedures by their order. *)
MODULE IO2005;
  IMPORT In, Out;

  PROCEDURE Read*(VAR x: INTEGER);
  BEGIN
    In.Int(x);
    ASSERT(In.Done)  (* expected an integer on standard input *)
  END Read;

  PROCEDURE Write*(x: INTEGER);
  BEGIN Out.Char(" "); Out.Int(x, 0)
  END Write;

  (* Writes a blank and eight digits. *)
  PROCEDURE WriteHex*(x: INTEGER);
    VAR i, digit: INTEGER;
  BEGIN
    Out.Char(" ");
    FOR i := 1 TO 8 DO
      x := ROR(x, 28); digit := x MOD 16;
      IF digit < 10 THEN Out.Char(CHR(ORD("0") + digit)) ELSE Out.Char(CHR(ORD("A") + digit - 10)) END
    END
  END WriteHex;

  PROCEDURE WriteLn*;
  BEGIN Out.Ln
  END WriteLn;

END IO2005.
