(* A recursive-descent parser that computes as it goes: a procedure for each rule of the grammar.

     echo "2 * (3 + 4) - r(16)" | risc5 run Calculator.Mod *)
MODULE Calculator;
  IMPORT In, Math, Out;

  CONST lineEnd = 0AX;

  VAR
    ch: CHAR;  (* the next character that is not a blank *)
    failed: BOOLEAN;
    Inner: PROCEDURE (): REAL;  (* Oberon has no forward declarations, so Factor calls Sum through this *)

  PROCEDURE Next;
  BEGIN
    REPEAT In.Char(ch) UNTIL ~In.Done OR (ch > " ") OR (ch = lineEnd);
    IF ~In.Done THEN ch := lineEnd END
  END Next;

  PROCEDURE Expect(wanted: CHAR);
  BEGIN
    IF ch = wanted THEN Next ELSE failed := TRUE END
  END Expect;

  (* factor = digit {digit} | "-" factor | "r" factor | "(" sum ")". r is the square root. *)
  PROCEDURE Factor(): REAL;
    VAR x: REAL;
  BEGIN
    x := 0.0;
    IF ch = "-" THEN Next; x := -Factor()
    ELSIF ch = "r" THEN Next; x := Math.sqrt(Factor())
    ELSIF ch = "(" THEN Next; x := Inner(); Expect(")")
    ELSIF (ch >= "0") & (ch <= "9") THEN
      REPEAT x := 10.0 * x + FLT(ORD(ch) - ORD("0")); Next UNTIL (ch < "0") OR (ch > "9")
    ELSE failed := TRUE
    END
    RETURN x
  END Factor;

  (* product = factor {("*" | "/") factor}. *)
  PROCEDURE Product(): REAL;
    VAR x: REAL;
  BEGIN
    x := Factor();
    WHILE ch = "*" DO Next; x := x * Factor()
    ELSIF ch = "/" DO Next; x := x / Factor()
    END
    RETURN x
  END Product;

  (* sum = product {("+" | "-") product}. *)
  PROCEDURE Sum(): REAL;
    VAR x: REAL;
  BEGIN
    x := Product();
    WHILE ch = "+" DO Next; x := x + Product()
    ELSIF ch = "-" DO Next; x := x - Product()
    END
    RETURN x
  END Sum;

  PROCEDURE Line;
    VAR x: REAL;
  BEGIN
    failed := FALSE; x := Sum();
    IF failed OR (ch # lineEnd) THEN Out.String("syntax error") ELSE Out.Real(x, 0) END;
    Out.Ln;
    WHILE ch # lineEnd DO Next END
  END Line;

BEGIN
  Inner := Sum; Next;
  WHILE In.Done DO Line; Next END
END Calculator.
