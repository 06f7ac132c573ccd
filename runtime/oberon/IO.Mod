(* Input and output of Oberon-0, as of 2017. The input is the command's arguments.
   Wirth's objects import this interface by its key, so nothing exported may change or move. *)
MODULE IO;
  IMPORT SYSTEM, Out;

  CONST
    arguments = 8;  (* the address of the word that points to their text *)
    name = 1; integer = 3; other = 6;  (* the classes of Oberon's text scanner *)

  VAR position, class, value: INTEGER;  (* class and value are those of the item before position *)

  PROCEDURE Peek(): CHAR;
    VAR ch: CHAR;
  BEGIN SYSTEM.GET(position, ch)
    RETURN ch
  END Peek;

  PROCEDURE Between(low, high: CHAR): BOOLEAN;
    RETURN (low <= Peek()) & (Peek() <= high)
  END Between;

  PROCEDURE AtLetter(): BOOLEAN;
    RETURN Between("A", "Z") OR Between("a", "z")
  END AtLetter;

  (* number = digit {digit} | digit {hexDigit} "H". *)
  PROCEDURE Number(): INTEGER;
    VAR digit, decimal, hex: INTEGER;
  BEGIN
    decimal := 0; hex := 0;
    WHILE Between("0", "9") OR Between("A", "F") DO
      IF Peek() <= "9" THEN digit := ORD(Peek()) - ORD("0") ELSE digit := ORD(Peek()) - ORD("A") + 10 END;
      decimal := decimal * 10 + digit; hex := hex * 16 + digit; INC(position)
    END;
    IF Peek() = "H" THEN decimal := hex; INC(position) END
    RETURN decimal
  END Number;

  PROCEDURE Scan;
    VAR sign: INTEGER;
  BEGIN
    WHILE Between(1X, " ") DO INC(position) END;
    sign := 1;
    IF Peek() = "-" THEN sign := -1; INC(position) END;
    IF Between("0", "9") THEN
      class := integer; value := sign * Number()
    ELSIF AtLetter() THEN
      class := name;
      REPEAT INC(position) UNTIL ~(AtLetter() OR Between("0", "9") OR (Peek() = "."))
    ELSE
      class := other;
      IF Peek() # 0X THEN INC(position) END
    END
  END Scan;

  PROCEDURE OpenInput*;
  BEGIN SYSTEM.GET(arguments, position); Scan
  END OpenInput;

  (* Where the next item is no integer, x gets the last one again, as under Oberon. *)
  PROCEDURE ReadInt*(VAR x: INTEGER);
  BEGIN x := value; Scan
  END ReadInt;

  (* The class of the next item. eot() is Class() # 3. *)
  PROCEDURE Class*(): INTEGER;
    RETURN class
  END Class;

  PROCEDURE Write*(ch: CHAR);
  BEGIN Out.Char(ch)
  END Write;

  PROCEDURE WriteInt*(x, width: INTEGER);
  BEGIN Out.Int(x, width)
  END WriteInt;

  PROCEDURE WriteLn*;
  BEGIN Out.Ln
  END WriteLn;

BEGIN OpenInput
END IO.
