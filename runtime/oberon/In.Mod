(* Formatted input from the serial port, after the Oakwood guidelines.
   Once a procedure has failed, Done is FALSE and the others do nothing until Open. *)
MODULE In;
  IMPORT Serial;

  CONST end = -1; nothing = -2; quote = 22X; maxInteger = 7FFFFFFFH;

  VAR
    Done*: BOOLEAN;
    ahead: INTEGER;  (* the byte that was looked at but not taken, or nothing *)

  PROCEDURE Peek(): INTEGER;
  BEGIN
    IF ahead = nothing THEN ahead := Serial.Read() END
    RETURN ahead
  END Peek;

  PROCEDURE Take(): INTEGER;
    VAR byte: INTEGER;
  BEGIN byte := Peek(); ahead := nothing
    RETURN byte
  END Take;

  (* Takes the next byte if it is this one. *)
  PROCEDURE Accept(ch: CHAR): BOOLEAN;
  BEGIN
    IF Peek() = ORD(ch) THEN ahead := nothing END
    RETURN ahead = nothing
  END Accept;

  PROCEDURE SkipBlanks;
  BEGIN
    WHILE (Peek() # end) & (Peek() <= ORD(" ")) DO ahead := nothing END
  END SkipBlanks;

  (* Editors and PDF files bring other blanks and minus signs, in UTF-8 or Windows-1252.
     If one comes next, this puts the plain one in its place. *)
  PROCEDURE Simplify;
    VAR code: INTEGER;
  BEGIN
    code := Peek();
    IF Accept(0C2X) THEN code := Take(); ahead := ORD("?")
    ELSIF Accept(0E2X) OR Accept(0EFX) THEN
      code := code MOD 10H * 40H + Take() MOD 40H; code := code * 40H + Take() MOD 40H; ahead := ORD("?")
    END;
    IF (code = 0A0H) OR (code >= 2000H) & (code <= 200BH) OR (code = 202FH) OR (code = 0FEFFH) THEN ahead := ORD(" ")
    ELSIF (code = 96H) OR (code >= 2010H) & (code <= 2014H) OR (code = 2212H) THEN ahead := ORD("-")
    END
  END Simplify;

  (* Reads a sign if there is one, and tells if it was a minus. *)
  PROCEDURE Minus(): BOOLEAN;
  BEGIN Simplify
    RETURN ~Accept("+") & Accept("-")
  END Minus;

  (* Reads up to a number's first digit, and tells if there was a minus. *)
  PROCEDURE Negative(): BOOLEAN;
  BEGIN
    REPEAT SkipBlanks; Simplify UNTIL ~Accept(" ")
    RETURN Minus()
  END Negative;

  (* Takes the next byte if it is a digit in this base. *)
  PROCEDURE Digit(base: INTEGER; VAR digit: INTEGER): BOOLEAN;
  BEGIN
    digit := base;
    IF (Peek() >= ORD("0")) & (Peek() <= ORD("9")) THEN digit := Peek() - ORD("0")
    ELSIF Peek() >= ORD("A") THEN digit := Peek() - ORD("A") + 10
    END;
    IF digit < base THEN ahead := nothing END
    RETURN digit < base
  END Digit;

  (* A serial line cannot be rewound, so this only sets Done. *)
  PROCEDURE Open*;
  BEGIN Done := TRUE
  END Open;

  PROCEDURE Char*(VAR ch: CHAR);
  BEGIN
    Done := Done & (Peek() # end);
    IF Done THEN ch := CHR(Take()) END
  END Char;

  (* Int = [sign] (digit {digit} | digit {hexDigit} "H"). *)
  PROCEDURE Int*(VAR x: INTEGER);
    VAR negative, isDecimal, isHex: BOOLEAN; digit, decimal, hex: INTEGER;
  BEGIN
    IF Done THEN negative := Negative(); Done := Digit(10, digit) END;
    IF Done THEN
      decimal := -digit; hex := digit;  (* negative numbers reach one further *)
      isDecimal := TRUE; isHex := TRUE;
      WHILE Digit(16, digit) DO
        isDecimal := isDecimal & (digit < 10) & (decimal >= -(maxInteger DIV 10)) & (decimal * 10 - digit <= 0);
        isHex := isHex & (ASR(hex, 28) = 0);
        decimal := decimal * 10 - digit; hex := hex * 16 + digit
      END;
      IF Accept("H") THEN Done := isHex; decimal := -hex
      ELSE Done := isDecimal & (negative OR (decimal >= -maxInteger))
      END;
      IF Done & negative THEN x := decimal ELSIF Done THEN x := -decimal END
    END
  END Int;

  PROCEDURE LongInt*(VAR x: INTEGER);
  BEGIN Int(x)
  END LongInt;

  (* x * 10^exponent, in steps of at most 10^10, the last power that a REAL holds exactly. *)
  PROCEDURE Scaled(x: REAL; exponent: INTEGER): REAL;
    VAR power: REAL; i: INTEGER;
  BEGIN
    WHILE exponent > 10 DO x := x * 1.0E10; DEC(exponent, 10)
    ELSIF exponent < -10 DO x := x / 1.0E10; INC(exponent, 10)
    END;
    power := 1.0;
    FOR i := 1 TO ABS(exponent) DO power := power * 10.0 END;
    IF exponent < 0 THEN x := x / power ELSE x := x * power END
    RETURN x
  END Scaled;

  (* Real = [sign] digit {digit} ["." {digit}] [("E" | "e") [sign] digit {digit}]. *)
  PROCEDURE Real*(VAR x: REAL);
    CONST full = 100000000;  (* further digits are beyond a REAL's precision *)
    VAR negative, small: BOOLEAN; digit, digits, exponent, scale: INTEGER; value: REAL;
  BEGIN
    IF Done THEN negative := Negative(); Done := Digit(10, digits) END;
    IF Done THEN
      exponent := 0;
      WHILE Digit(10, digit) DO
        IF digits < full THEN digits := digits * 10 + digit ELSE INC(exponent) END
      END;
      IF Accept(".") THEN
        WHILE Digit(10, digit) DO
          IF digits < full THEN digits := digits * 10 + digit; DEC(exponent) END
        END
      END;
      IF Accept("E") OR Accept("e") THEN
        small := Minus(); Done := Digit(10, scale);
        WHILE Digit(10, digit) DO
          IF scale < 1000 THEN scale := scale * 10 + digit END
        END;
        IF small THEN DEC(exponent, scale) ELSE INC(exponent, scale) END
      END;
      value := Scaled(FLT(digits), exponent);
      Done := Done & (ORD(value) < 7F800000H);
      IF Done & negative THEN x := -value ELSIF Done THEN x := value END
    END
  END Real;

  PROCEDURE LongReal*(VAR x: REAL);
  BEGIN Real(x)
  END LongReal;

  (* Fails if s has no room for the byte and a 0X. *)
  PROCEDURE Append(byte: INTEGER; VAR s: ARRAY OF CHAR; VAR length: INTEGER);
  BEGIN
    Done := Done & (length < LEN(s) - 1);
    IF Done THEN s[length] := CHR(byte); INC(length) END;
    s[length] := 0X
  END Append;

  (* Takes the next byte into s, if it fits. *)
  PROCEDURE Copy(VAR s: ARRAY OF CHAR; VAR length: INTEGER);
  BEGIN
    Append(Peek(), s, length);
    IF Done THEN ahead := nothing END
  END Copy;

  (* Reads text in double quotes, on one line. They may be curly, in UTF-8 or Windows-1252. *)
  PROCEDURE String*(VAR s: ARRAY OF CHAR);
    VAR closing: CHAR; length: INTEGER; isClosed: BOOLEAN;
  BEGIN
    IF Done THEN
      SkipBlanks;
      IF Accept(quote) THEN closing := quote
      ELSIF Accept(93X) THEN closing := 94X
      ELSE closing := 0E2X; Done := Accept(0E2X) & Accept(80X) & Accept(9CX)
      END
    END;
    IF Done THEN
      length := 0; s[0] := 0X; isClosed := FALSE;
      WHILE Done & ~isClosed DO
        IF Peek() < ORD(" ") THEN Done := FALSE
        ELSIF ~Accept(closing) THEN Copy(s, length)
        ELSIF closing # 0E2X THEN isClosed := TRUE
        (* The closing quote of UTF-8 shares its first two bytes with other characters. *)
        ELSIF ~Accept(80X) THEN Append(0E2H, s, length)
        ELSIF ~Accept(9DX) THEN Append(0E2H, s, length); Append(80H, s, length)
        ELSE isClosed := TRUE
        END
      END
    END
  END String;

  (* Reads a run of characters other than blanks. *)
  PROCEDURE Name*(VAR s: ARRAY OF CHAR);
    VAR length: INTEGER;
  BEGIN
    IF Done THEN SkipBlanks; Done := Peek() # end END;
    length := 0;
    WHILE Done & (Peek() > ORD(" ")) DO Copy(s, length) END
  END Name;

BEGIN Done := TRUE; ahead := nothing
END In.
