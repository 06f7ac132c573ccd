(* Formatted output to the serial port, after the Oakwood guidelines. *)
MODULE Out;
  IMPORT SYSTEM, Serial;

  CONST
    precision = 7;  (* the digits that Real writes *)
    base = 10000;

  TYPE
    (* A natural number in that base, lowest place first. 2^24 * 5^149 has 28 places. *)
    Natural = RECORD length: INTEGER; place: ARRAY 30 OF INTEGER END;

  PROCEDURE Open*;
  END Open;

  PROCEDURE Char*(ch: CHAR);
  BEGIN Serial.Write(ch)
  END Char;

  PROCEDURE String*(s: ARRAY OF CHAR);
    VAR i: INTEGER;
  BEGIN
    i := 0;
    WHILE (i < LEN(s)) & (s[i] # 0X) DO Char(s[i]); INC(i) END
  END String;

  PROCEDURE Ln*;
  BEGIN Char(0AX)
  END Ln;

  PROCEDURE Digit(digit: INTEGER);
  BEGIN Char(CHR(ORD("0") + digit))
  END Digit;

  (* Writes the blanks and the sign that go before length characters in a field of this width. *)
  PROCEDURE Lead(negative: BOOLEAN; length, width: INTEGER);
  BEGIN
    WHILE width > length + ORD(negative) DO Char(" "); DEC(width) END;
    IF negative THEN Char("-") END
  END Lead;

  (* Writes x in decimal, at the right of a field of at least width characters. *)
  PROCEDURE Int*(x, width: INTEGER);
    VAR digits: ARRAY 10 OF INTEGER; count, rest: INTEGER;
  BEGIN
    count := 0; rest := ABS(x);
    IF x = 80000000H THEN digits[0] := 8; count := 1; rest := 214748364 END;  (* it has no ABS *)
    REPEAT digits[count] := rest MOD 10; rest := rest DIV 10; INC(count) UNTIL rest = 0;
    Lead(x < 0, count, width);
    REPEAT DEC(count); Digit(digits[count]) UNTIL count = 0
  END Int;

  (* n := n * factor + carry *)
  PROCEDURE MultiplyAdd(VAR n: Natural; factor, carry: INTEGER);
    VAR i: INTEGER;
  BEGIN
    i := 0;
    WHILE (i < n.length) OR (carry > 0) DO
      IF i < n.length THEN INC(carry, n.place[i] * factor) END;
      n.place[i] := carry MOD base; carry := carry DIV base; INC(i)
    END;
    n.length := i
  END MultiplyAdd;

  (* Rounds mantissa * 2^power to d.dddddd * 10^exponent. It works in integers, so that every digit is right. *)
  PROCEDURE ToDecimal(mantissa, power: INTEGER; VAR digits, exponent: INTEGER);
    VAR n: Natural; i, unit: INTEGER;
  BEGIN
    n.length := 0; MultiplyAdd(n, 0, mantissa);
    MultiplyAdd(n, 100, 0); exponent := -2;  (* so that there is a digit to round by *)
    WHILE power >= 16 DO MultiplyAdd(n, 65536, 0); DEC(power, 16)
    ELSIF power > 0 DO MultiplyAdd(n, 2, 0); DEC(power)
    ELSIF power <= -7 DO MultiplyAdd(n, 78125, 0); INC(power, 7); DEC(exponent, 7)
    ELSIF power < 0 DO MultiplyAdd(n, 5, 0); INC(power); DEC(exponent)
    END;
    i := n.length - 1; unit := base; digits := 0;
    INC(exponent, 4 * n.length + precision);
    REPEAT
      IF unit = 1 THEN DEC(i); unit := base END;
      unit := unit DIV 10; digits := digits * 10 + n.place[i] DIV unit MOD 10; DEC(exponent)
    UNTIL digits >= 10000000;
    digits := (digits + 5) DIV 10;
    IF digits = 10000000 THEN digits := 1000000; INC(exponent) END
  END ToDecimal;

  (* Writes x like 1.234567E+02, at the right of a field of at least width characters. *)
  PROCEDURE Real*(x: REAL; width: INTEGER);
    VAR bits, power, digits, exponent, unit: INTEGER;
  BEGIN
    bits := SYSTEM.VAL(INTEGER, x); power := ASR(bits, 23) MOD 100H;
    IF power = 0FFH THEN
      Lead(bits < 0, 3, width); String("INF")
    ELSE
      digits := 0; exponent := 0;
      IF power > 0 THEN ToDecimal(bits MOD 800000H + 800000H, power - 150, digits, exponent) END;
      Lead((bits < 0) & (power > 0), precision + 5, width);
      unit := 1000000; Digit(digits DIV unit); Char(".");
      REPEAT unit := unit DIV 10; Digit(digits DIV unit MOD 10) UNTIL unit = 1;
      IF exponent < 0 THEN String("E-") ELSE String("E+") END;
      Digit(ABS(exponent) DIV 10); Digit(ABS(exponent) MOD 10)
    END
  END Real;

  PROCEDURE LongReal*(x: REAL; width: INTEGER);
  BEGIN Real(x, width)
  END LongReal;

END Out.
