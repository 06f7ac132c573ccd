(* NEW, and a mark-and-sweep collector.

   The heap grows from the end of the image towards the stack. It is a row of blocks, each a multiple
   of 32 bytes, with a header of two words:

     in use   the type descriptor's address   0, or while collecting the next block to scan
     free     minus the size                  the next free run, or 0

   Globals and records say where their pointers are. The stack does not, so there any word that points
   into a block keeps it alive. No register is live across NEW. *)
MODULE Heap;
  IMPORT SYSTEM, Kernel;

  CONST
    imageEnd = 16; lastModule = 20; stackOrigin = 24; stackLimit = 28;  (* words that the linker fills in *)
    nextModule = 32; modulePointers = 72;  (* offsets in a module's descriptor *)
    typePointers = 16;                     (* offset in a type descriptor *)
    grain = 32; header = 8;
    noBlock = 1;  (* ends the list of blocks to scan, and is not 0, so that it marks too *)
    isStressed = FALSE;  (* the compiler's tests set it, to collect at every NEW and spoil what is freed *)

  VAR
    next, limit: INTEGER;  (* the run that is being given out *)
    runs: INTEGER;         (* the free runs after it, by address *)
    first, top: INTEGER;   (* the heap's bounds *)
    starts: INTEGER;       (* a bit for each grain: a block starts here; valid only while collecting *)
    margin: INTEGER;       (* from the heap's top to the stack limit *)
    unscanned: INTEGER;    (* the marked blocks whose pointers are still to follow *)

  PROCEDURE Word(address: INTEGER): INTEGER;
    VAR word: INTEGER;
  BEGIN SYSTEM.GET(address, word)
    RETURN word
  END Word;

  PROCEDURE Size(block: INTEGER): INTEGER;
    VAR size: INTEGER;
  BEGIN
    size := Word(block);
    IF size < 0 THEN size := -size ELSE size := Word(size) END
    RETURN size
  END Size;

  (* Making this index for each collection spares NEW from keeping it. *)
  PROCEDURE IndexBlocks;
    VAR block, row, unit: INTEGER;
  BEGIN
    FOR row := 0 TO (top - first) DIV (32 * grain) DO SYSTEM.PUT(starts + 4 * row, 0) END;
    block := first;
    WHILE block < top DO
      unit := (block - first) DIV grain; row := starts + unit DIV 32 * 4;
      SYSTEM.PUT(row, Word(row) + LSL(1, unit MOD 32));
      INC(block, Size(block))
    END
  END IndexBlocks;

  PROCEDURE BlockAround(address: INTEGER): INTEGER;
    VAR unit, row, bits: INTEGER;
  BEGIN
    unit := (address - first) DIV grain; row := starts + unit DIV 32 * 4;
    bits := LSL(Word(row), 31 - unit MOD 32);  (* the unit's bit is the sign *)
    WHILE bits = 0 DO unit := unit DIV 32 * 32 - 1; DEC(row, 4); bits := Word(row) END;
    WHILE bits > 0 DO bits := LSL(bits, 1); DEC(unit) END
    RETURN first + unit * grain
  END BlockAround;

  PROCEDURE Mark(pointer: INTEGER);
    VAR block: INTEGER;
  BEGIN
    DEC(pointer, 4);  (* optimized loops keep pointers to just past a record's end *)
    IF (pointer >= first) & (pointer < top) THEN
      block := BlockAround(pointer);
      IF (Word(block) > 0) & (Word(block + 4) = 0) THEN
        SYSTEM.PUT(block + 4, unscanned); unscanned := block
      END
    END
  END Mark;

  PROCEDURE MarkRoots(stack: INTEGER);
    VAR module, entry: INTEGER;
  BEGIN
    WHILE stack < Word(stackOrigin) DO
      Mark(Word(stack));
      IF Word(stack) MOD grain = 0 THEN Mark(Word(stack) + header) END;  (* it may be the address of a tag *)
      INC(stack, 4)
    END;
    module := Word(lastModule);
    WHILE module # 0 DO
      entry := Word(module + modulePointers);
      WHILE Word(entry) # 0 DO Mark(Word(Word(entry))); INC(entry, 4) END;
      module := Word(module + nextModule)
    END
  END MarkRoots;

  (* Marks what the marked blocks lead to, and returns the size of them all.
     The work list runs through their headers, so that a long chain takes no stack. *)
  PROCEDURE MarkReachable(): INTEGER;
    VAR block, entry, live: INTEGER;
  BEGIN
    live := 0;
    WHILE unscanned # noBlock DO
      block := unscanned; unscanned := Word(block + 4);
      INC(live, Size(block));
      entry := Word(block) + typePointers;
      WHILE Word(entry) >= 0 DO Mark(Word(block + header + Word(entry))); INC(entry, 4) END
    END
    RETURN live
  END MarkReachable;

  PROCEDURE IsMarked(block: INTEGER): BOOLEAN;
    RETURN (Word(block) > 0) & (Word(block + 4) # 0)
  END IsMarked;

  PROCEDURE Spoil(block: INTEGER);
    VAR address: INTEGER;
  BEGIN
    IF Word(block) > 0 THEN
      FOR address := block + header TO block + Size(block) - 4 BY 4 DO SYSTEM.PUT(address, 5EADBEEFH) END
    END
  END Spoil;

  (* Joins the unmarked blocks into free runs, and unmarks the others. *)
  PROCEDURE Sweep;
    VAR block, run, link: INTEGER;
  BEGIN
    block := first; link := SYSTEM.ADR(runs);
    WHILE block < top DO
      IF IsMarked(block) THEN
        SYSTEM.PUT(block + 4, 0); INC(block, Size(block))
      ELSE
        run := block;
        REPEAT
          IF isStressed THEN Spoil(block) END;
          INC(block, Size(block))
        UNTIL (block = top) OR IsMarked(block);
        SYSTEM.PUT(run, run - block); SYSTEM.PUT(link, run); link := run + 4
      END
    END;
    SYSTEM.PUT(link, 0)
  END Sweep;

  (* Raises the top towards wanted. The heap takes at least a quarter of the free memory, and
     leaves the stack an eighth, or what it uses now. *)
  PROCEDURE Grow(wanted, stack: INTEGER);
    VAR room: INTEGER;
  BEGIN
    room := Word(stackOrigin) - first;
    IF wanted < first + room DIV 4 THEN wanted := first + room DIV 4 END;
    IF wanted > first + room - room DIV 8 THEN wanted := first + room - room DIV 8 END;
    IF wanted > stack - 2 * margin THEN wanted := stack - 2 * margin END;
    wanted := wanted DIV grain * grain;
    IF wanted > top THEN
      SYSTEM.PUT(top, top - wanted); top := wanted;
      SYSTEM.PUT(stackLimit, top + margin)
    END
  END Grow;

  (* The variable that NEW sets may lie in a block that nothing else points to. *)
  PROCEDURE Collect(variable, stack, growth: INTEGER);
    VAR wanted: INTEGER;
  BEGIN
    wanted := first;
    IF top > first THEN
      IndexBlocks; unscanned := noBlock;
      Mark(variable); MarkRoots(stack);
      wanted := first + 2 * MarkReachable()
    END;
    IF wanted < top + growth THEN wanted := top + growth END;
    Grow(wanted, stack); Sweep
  END Collect;

  (* Moves on to the next run that holds size bytes. Those passed over wait for the next sweep. *)
  PROCEDURE FindRun(size: INTEGER): BOOLEAN;
  BEGIN
    IF next < limit THEN SYSTEM.PUT(next, next - limit); next := limit END;
    WHILE (runs # 0) & (Size(runs) < size) DO runs := Word(runs + 4) END;
    IF runs # 0 THEN next := runs; limit := next + Size(next); runs := Word(next + 4) END
    RETURN next < limit
  END FindRun;

  PROCEDURE Refill(variable, size, link, stack: INTEGER);
  BEGIN
    IF isStressed THEN runs := 0 END;
    IF ~FindRun(size) THEN
      Collect(variable, stack, 0);
      IF ~FindRun(size) THEN
        Collect(variable, stack, size);
        IF ~FindRun(size) THEN Kernel.Trap(link, stack, 0) END
      END
    END;
    IF isStressed & (next + size < limit) THEN  (* leaves nothing for the next NEW *)
      SYSTEM.PUT(next + size, next + size - limit); limit := next + size
    END
  END Refill;

  (* Entry 1, which the trap vector jumps to. link and stack are the caller's R15 and SP. *)
  PROCEDURE New*(variable, tag, link, stack: INTEGER);
    VAR size, block, rest: INTEGER;
  BEGIN
    size := Word(tag);
    IF size > limit - next THEN Refill(variable, size, link, stack) END;
    block := next; rest := block + size; next := rest;
    REPEAT
      DEC(rest, grain);
      SYSTEM.PUT(rest, 0); SYSTEM.PUT(rest + 4, 0); SYSTEM.PUT(rest + 8, 0); SYSTEM.PUT(rest + 12, 0);
      SYSTEM.PUT(rest + 16, 0); SYSTEM.PUT(rest + 20, 0); SYSTEM.PUT(rest + 24, 0); SYSTEM.PUT(rest + 28, 0)
    UNTIL rest = block;
    SYSTEM.PUT(block, tag); SYSTEM.PUT(variable, block + header)
  END New;

BEGIN
  starts := Word(imageEnd); margin := Word(stackLimit) - starts;
  first := (starts + (Word(stackOrigin) - starts) DIV (8 * grain)) DIV grain * grain + 2 * grain;
  top := first
END Heap.
