(* The boot ROM of the boards. It reads blocks from the serial line, each a length in bytes, an
   address and the words to store there, until a length is zero. Then it jumps to address 0.
   That is the original's protocol. Ours adds two addresses, at which the original has nothing:
   a word for one of them is a question, and is answered with a byte. *)
MODULE* SerialBoot;
  IMPORT SYSTEM;

  CONST
    data = -56; status = -52; received = 0;  (* the serial port *)
    memory = -8;  (* reads as the size of RAM, plus 1 if the bitstream has put a program there, or 2 on the workstation *)
    askSum = -12; askSize = -8;
    agreed = 6; differs = 15H;
    smallUnit = 4000H; mostSmallUnits = 64; largeUnit = 20000H; isLarge = 80H;
    moduleTable = 12; stackPointer = 14;  (* registers *)
    memoryLimit = 12; stackOrigin = 24;   (* addresses at which a program looks for its bounds *)

  PROCEDURE Memory(): INTEGER;
    VAR word: INTEGER;
  BEGIN SYSTEM.GET(memory, word)
    RETURN word
  END Memory;

  (* Question 0 is for hosts that know of no more than a megabyte. *)
  PROCEDURE Size(question: INTEGER): INTEGER;
    VAR units: INTEGER;
  BEGIN units := Memory() DIV smallUnit;
    IF question # 0 THEN units := isLarge + units DIV (largeUnit DIV smallUnit)
    ELSIF units > mostSmallUnits THEN units := mostSmallUnits
    END
    RETURN units
  END Size;

  (* The lowest byte comes first. *)
  PROCEDURE Receive(): INTEGER;
    VAR word, byte, i: INTEGER;
  BEGIN word := 0;
    FOR i := 1 TO 4 DO
      REPEAT UNTIL SYSTEM.BIT(status, received);
      SYSTEM.GET(data, byte); word := ROR(word + byte, 8)
    END
    RETURN word
  END Receive;

  (* The sum covers each word that was stored since the last question, and its address.
     An answer need not wait for the transmitter, since a question takes twelve times as long. *)
  PROCEDURE Load;
    VAR length, address, word, sum: INTEGER;
  BEGIN sum := 0; length := Receive();
    WHILE length > 0 DO
      address := Receive();
      REPEAT word := Receive();
        IF address = askSize THEN SYSTEM.PUT(data, Size(word)); sum := 0
        ELSIF address = askSum THEN
          IF word = sum THEN SYSTEM.PUT(data, agreed) ELSE SYSTEM.PUT(data, differs) END;
          sum := 0
        ELSE SYSTEM.PUT(address, word);
          IF address >= 0 THEN sum := ROR(sum + address, 1) + word END
        END;
        INC(address, 4); DEC(length, 4)
      UNTIL length <= 0;
      length := Receive()
    END
  END Load;

BEGIN
  SYSTEM.LDREG(stackPointer, Memory() DIV 4 * 4);
  (* Registers power up as zero and survive a reset, so a built-in program starts only once. *)
  IF ~ODD(Memory()) OR (SYSTEM.REG(moduleTable) # 0) THEN LED(1); Load; LED(0) END;
  SYSTEM.PUT(memoryLimit, Memory() DIV 4 * 4); SYSTEM.PUT(stackOrigin, Memory() DIV 8 * 4);
  SYSTEM.LDREG(stackPointer, Memory() DIV 8 * 4); SYSTEM.LDREG(moduleTable, 20H)
END SerialBoot.
