(* The workstation's boot ROM: loads Project Oberon's inner core from an SD card, in SPI mode, and starts it. *)
MODULE* DiskBoot;
  IMPORT SYSTEM;

  CONST
    Spare = 11; ModuleTable = 12; Stack = 14; Link = 15;  (* registers *)
    MemoryLimitWord = 12; CoreEndWord = 16; StackOriginWord = 24; ModuleTableOrigin = 20H;
    MarkWord = 8; Loaded = 4E524F42H;  (* a word that Oberon does not use, and what it holds once the core is there *)
    UsualScreen = 0E7F00H; UsualStack = 80000H;
    Moved = 53697A67H;  (* at UsualScreen, an emulator's sign that width, height and the real address follow *)

    Data = -48; Control = -44;
    Nobody = 0; Card = 1; Words = 4;  (* bits of Control *)
    BlockBytes = 512; CoreBlock = 80004H;

    GoIdle = 0; SendCondition = 8; SetBlockLength = 16; ReadBlock = 17;
    Initialize = 41; Application = 55; ReadConditions = 58;
    Ready = 0; Idle = 1; Silence = 0FFH; StartOfBlock = 0FEH;
    Patience = 50000;  (* tries; as many bytes take a second at 400 kHz *)

    (* LEDs. The codes differ in their low six bits too, and none of them is dark there. *)
    Starting = 90H; Loading = 92H; Started = 84H; NoCard = 88H; Unreadable = 89H; NoCore = 8AH; BadMemory = 8BH;

  PROCEDURE Fail(reason: INTEGER);
  BEGIN LED(reason); REPEAT UNTIL FALSE
  END Fail;

  PROCEDURE Word(address: INTEGER): INTEGER;
    VAR word: INTEGER;
  BEGIN SYSTEM.GET(address, word)
    RETURN word
  END Word;

  (* SDRAM with wrong timing would otherwise look like a bad card. The test needs no stack. Its runs of eight words lie
     32 KB apart, so each pushes the last out of the cache. It leaves zeros, as an emulator's memory has them. *)
  PROCEDURE TestMemory;
    CONST Count = 128; Scatter = 9E3779B9H;
    VAR i, address, word: INTEGER;
  BEGIN
    FOR i := 0 TO Count - 1 DO SYSTEM.PUT(i DIV 8 * 8000H + i MOD 8 * 4, i * Scatter) END;
    FOR i := 0 TO Count - 1 DO
      address := i DIV 8 * 8000H + i MOD 8 * 4; SYSTEM.GET(address, word); SYSTEM.PUT(address, 0);
      IF word # i * Scatter THEN LED(BadMemory); REPEAT UNTIL FALSE END
    END
  END TestMemory;

  PROCEDURE Exchange(value: INTEGER): INTEGER;
  BEGIN
    SYSTEM.PUT(Data, value);
    REPEAT UNTIL SYSTEM.BIT(Control, 0);
    SYSTEM.GET(Data, value)
    RETURN value
  END Exchange;

  PROCEDURE Skip(bytes: INTEGER);
    VAR byte: INTEGER;
  BEGIN REPEAT byte := Exchange(-1); DEC(bytes) UNTIL bytes = 0
  END Skip;

  (* The first byte that the card sends, or Silence. *)
  PROCEDURE Await(tries: INTEGER): INTEGER;
    VAR byte: INTEGER;
  BEGIN REPEAT byte := Exchange(-1); DEC(tries) UNTIL (byte # Silence) OR (tries = 0)
    RETURN byte
  END Await;

  (* A card lets go of its data line only when it is clocked. *)
  PROCEDURE Deselect;
  BEGIN SYSTEM.PUT(Control, Nobody); Skip(1)
  END Deselect;

  (* Gives the first byte of the response. Only GoIdle and SendCondition need a true checksum. *)
  PROCEDURE Command(number, argument: INTEGER): INTEGER;
    VAR shift, byte: INTEGER;
  BEGIN
    Deselect; SYSTEM.PUT(Control, Card); Skip(1);
    byte := Exchange(40H + number);
    FOR shift := 24 TO 0 BY -8 DO byte := Exchange(ASR(argument, shift)) END;
    IF number = GoIdle THEN byte := 95H ELSE byte := 87H END;
    byte := Exchange(byte)
    RETURN Await(16)
  END Command;

  (* Gives the step from the address of one block to the next: small cards count bytes, large ones blocks. *)
  PROCEDURE StartCard(): INTEGER;
    VAR tries, large, step: INTEGER;
  BEGIN
    SYSTEM.PUT(Control, Nobody); Skip(10);  (* at least 74 clocks after power-up *)
    tries := 100;
    WHILE Command(GoIdle, 0) # Idle DO
      DEC(tries); IF tries = 0 THEN Fail(NoCard) END
    END;
    (* Cards of the first version refuse this, and must not be offered large addresses. *)
    IF Command(SendCondition, 1AAH) = Idle THEN Skip(4); large := 40000000H ELSE large := 0 END;
    tries := Patience;
    WHILE (Command(Application, 0) > Idle) OR (Command(Initialize, large) # Ready) DO
      DEC(tries); IF tries = 0 THEN Fail(NoCard) END
    END;
    IF Command(ReadConditions, 0) > Idle THEN Fail(NoCard) END;
    IF ODD(Exchange(-1) DIV 40H) THEN step := 1 ELSE step := BlockBytes END;
    Skip(3);
    IF Command(SetBlockLength, BlockBytes) # Ready THEN Fail(NoCard) END
    RETURN step
  END StartCard;

  PROCEDURE Read(source, address: INTEGER);
    VAR end: INTEGER;
  BEGIN
    IF (Command(ReadBlock, source) # Ready) OR (Await(Patience) # StartOfBlock) THEN Fail(Unreadable) END;
    SYSTEM.PUT(Control, Card + Words);
    end := address + BlockBytes;
    REPEAT SYSTEM.PUT(address, Exchange(-1)); INC(address, 4) UNTIL address = end;
    SYSTEM.PUT(Control, Card); Skip(2)  (* the checksum *)
  END Read;

  PROCEDURE LoadCore;
    VAR step, source, address, end: INTEGER;
  BEGIN
    step := StartCard(); LED(Loading);
    source := CoreBlock * step; address := 0;
    REPEAT
      Read(source, address); INC(source, step); INC(address, BlockBytes);
      end := Word(CoreEndWord);
      IF (end <= 0) OR (end > UsualStack - 8000H) THEN Fail(NoCore) END
    UNTIL address >= end;
    Deselect
  END LoadCore;

  (* The heap ends below the screen, and the stack starts where the heap does. *)
  PROCEDURE DivideMemory;
    VAR screen, stack: INTEGER;
  BEGIN
    IF Word(UsualScreen) = Moved THEN screen := Word(UsualScreen + 12); stack := screen DIV 2
    ELSE screen := UsualScreen; stack := UsualStack
    END;
    SYSTEM.PUT(MemoryLimitWord, screen - 16); SYSTEM.PUT(StackOriginWord, stack)
  END DivideMemory;

BEGIN
  (* The report of an abort shows the link register, so that is kept over the calls of Word. *)
  SYSTEM.LDREG(Spare, SYSTEM.REG(Link));
  (* A reset keeps registers and memory, and Oberon takes it as an abort. SDRAM may keep the mark through a power-up,
     but registers start as zero. A program from the serial line sets R12 too, but overwrites the mark. *)
  IF (SYSTEM.REG(ModuleTable) # ModuleTableOrigin) OR (Word(MarkWord) # Loaded) THEN
    SYSTEM.LDREG(ModuleTable, 0); SYSTEM.LDREG(Stack, UsualStack);
    LED(Starting); TestMemory; LoadCore; DivideMemory; SYSTEM.PUT(MarkWord, Loaded)
  END;
  LED(Started);
  SYSTEM.LDREG(Stack, Word(StackOriginWord)); SYSTEM.LDREG(ModuleTable, ModuleTableOrigin);
  SYSTEM.LDREG(Link, SYSTEM.REG(Spare))
END DiskBoot.
