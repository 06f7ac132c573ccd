(* Oberon-0, the teaching subset. It needs no imports, and its commands read their arguments:

     risc5 run Numbers.Mod Numbers.Gcd 1071 462
     risc5 run Numbers.Mod Numbers.Factors 360 97 1001 *)
MODULE Numbers;

  (* Euclid's algorithm. Oberon-0 has no functions, so the result replaces a. *)
  PROCEDURE Euclid(VAR a: INTEGER; b: INTEGER);
    VAR rest: INTEGER;
  BEGIN
    WHILE b > 0 DO rest := a MOD b; a := b; b := rest END
  END Euclid;

  PROCEDURE Gcd*;
    VAR a, b: INTEGER;
  BEGIN
    OpenInput; ReadInt(a); ReadInt(b);
    Euclid(a, b);
    WriteInt(a, 1); WriteLn
  END Gcd;

  (* Writes each argument, and then its prime factors. *)
  PROCEDURE Factors*;
    VAR n, divisor: INTEGER;
  BEGIN
    OpenInput;
    WHILE ~eot() DO
      ReadInt(n); WriteInt(n, 5); WriteChar(58);
      divisor := 2;
      WHILE divisor <= n DIV divisor DO
        IF n MOD divisor = 0 THEN WriteChar(32); WriteInt(divisor, 1); n := n DIV divisor
        ELSE divisor := divisor + 1
        END
      END;
      WriteChar(32); WriteInt(n, 1); WriteLn
    END
  END Factors;

END Numbers.
