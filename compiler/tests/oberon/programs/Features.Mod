MODULE Features;
  IMPORT SYSTEM;
  CONST letter = "a"; word = "word"; mask = {0, 4 .. 6}; third = 1.0 / 3.0;
  TYPE Shape* = POINTER TO ShapeDesc;
    ShapeDesc* = RECORD tag: BYTE; next*: Shape; area: PROCEDURE (VAR s: ShapeDesc): INTEGER END;
    Box = POINTER TO BoxDesc;
    BoxDesc = RECORD (ShapeDesc) side: INTEGER END;
    Ring = POINTER TO RECORD (Shape) radius: INTEGER END;
    Name = ARRAY 6 OF CHAR;
    Bytes = ARRAY 4 OF BYTE;
  VAR shape: Shape; box: Box; ring: Ring; plain: ShapeDesc; name: Name;
    rows: ARRAY 3, 5 OF CHAR; b: BYTE; n, i: INTEGER; x: REAL; s: SET;

  PROCEDURE Area(VAR s: ShapeDesc): INTEGER;
    VAR area: INTEGER;
  BEGIN area := 0;
    CASE s OF BoxDesc: area := s.side * s.side END
    RETURN area
  END Area;

  PROCEDURE Last(rows: ARRAY OF ARRAY OF CHAR): CHAR;
    RETURN rows[LEN(rows) - 1, LEN(rows[0]) - 2]
  END Last;

  PROCEDURE Length(name: Name): INTEGER;
    VAR i: INTEGER;
  BEGIN i := 0;
    WHILE name[i] # 0X DO INC(i) END
    RETURN i
  END Length;

  PROCEDURE Low(n: INTEGER): BYTE;
    RETURN n
  END Low;

  PROCEDURE Fill(VAR bytes: Bytes);
  BEGIN bytes[0] := 1; bytes[1] := 2; bytes[2] := 0; bytes[3] := 0
  END Fill;

  PROCEDURE Kind(c: CHAR): INTEGER;
    VAR kind: INTEGER;
  BEGIN
    CASE c OF "a" .. "z", "_": kind := 1 | "0" .. "9": kind := 2 | 0X: kind := 3 END
    RETURN kind
  END Kind;

BEGIN
  NEW(box); box.side := 3; box.area := Area; shape := box; NEW(ring); shape.next := ring;
  ASSERT(shape.area(shape^) = 9); ASSERT(shape(Box).side = 3);
  ASSERT((shape.next IS Ring) & ~(shape.next IS Box)); ASSERT(shape^ IS BoxDesc);
  plain := box^; ASSERT((plain.next = ring) & (Area(plain) = 0));
  shape := NIL; ASSERT(shape IS Box); box := shape(Box); ASSERT(box = NIL);

  name := letter; ASSERT((name = letter) & (name < word) & (Length(word) = 4));
  rows[2] := word; ASSERT(Last(rows) = "d");
  ASSERT((Kind("q") = 1) & (Kind("5") = 2) & (Kind(0X) = 3));

  n := 0; FOR b := 0 TO 255 DO INC(n) END; ASSERT(n = 256);
  n := 300; ASSERT((Low(n) = 44) & (ORD(CHR(n)) = 44) & (SYSTEM.VAL(BYTE, n + 1) = 45));
  Fill(n); ASSERT(n = 201H);
  n := 12; i := 18; WHILE n > i DO DEC(n, i) ELSIF i > n DO DEC(i, n) END; ASSERT(n = 6);
  REPEAT n := n - 5 UNTIL n < 0; ASSERT((n DIV 3 = -2) & (n MOD 3 = 2) & (ABS(n) = 4) & ~ODD(n));
  ASSERT((LSL(1, 33) = 2) & (ASR(n, 1) = -2) & (ROR(1, 1) = 80000000H));

  i := 4; s := {0, i .. i + 2}; ASSERT((s = mask) & (i IN s) & ~(3 IN s) & ({i .. 2} = {}));
  INCL(s, 31); EXCL(s, i); ASSERT(s / mask = {4, 31}); ASSERT((-s) * {0 .. 1} = {1});

  x := -12.0; UNPK(x, n); ASSERT((x = -1.5) & (n = 3)); PACK(x, 1); ASSERT(ABS(x) = 3.0);
  ASSERT((third * x < -0.9) & (FLOOR(x / 2.0) = -2));
  SYSTEM.GET(SYSTEM.ADR($01 02 03 04$), n); ASSERT(n = 04030201H); ASSERT(SYSTEM.SIZE(BoxDesc) = 16)
END Features.
