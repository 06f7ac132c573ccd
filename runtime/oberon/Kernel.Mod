(* How a program starts and ends. The linker's start-up code calls these procedures by their
   entry numbers, so their order matters. *)
MODULE Kernel;
  IMPORT SYSTEM, Serial;

  CONST
    imageEnd = 16; stackOrigin = 24;  (* addresses of words that the linker fills in *)
    maxCalls = 1024;  (* keeps a trap's message under a second at 115,200 baud *)

  PROCEDURE Word(address: INTEGER): INTEGER;
    VAR word: INTEGER;
  BEGIN SYSTEM.GET(address, word)
    RETURN word
  END Word;

  (* RISC5 cannot halt. *)
  PROCEDURE Idle;
  BEGIN REPEAT UNTIL FALSE
  END Idle;

  (* Interrupts go off first, since a handler's output would garble the message. *)
  PROCEDURE Announce(message: INTEGER);
  BEGIN SYSTEM.LDPSR(0); Serial.Signal(message)
  END Announce;

  (* Compares the image with the checksum in its last word. *)
  PROCEDURE Verify*;
    VAR address, last, sum: INTEGER;
  BEGIN
    last := Word(imageEnd) - 4; address := 0; sum := 0;
    WHILE address < last DO sum := ROR(sum, 1) + Word(address); INC(address, 4) END;
    IF sum # Word(last) THEN Announce(Serial.damaged); Idle END
  END Verify;

  PROCEDURE Exit*;
  BEGIN Announce(Serial.end); Idle
  END Exit;

  (* Whether the word points just behind a branch-and-link. *)
  PROCEDURE IsReturnAddress(word: INTEGER): BOOLEAN;
    RETURN (word > 0) & (word < Word(imageEnd)) & (word MOD 4 = 0)
      & ({28, 30, 31} - SYSTEM.VAL(SET, Word(word - 4)) = {})
  END IsReturnAddress;

  (* Reports the trap before the address link. Of the stack, the host needs only the return addresses. *)
  PROCEDURE Trap*(link, stack, register13: INTEGER);
    VAR calls, origin: INTEGER;
  BEGIN
    Announce(Serial.trap);
    Serial.SendWord(link); Serial.SendWord(stack); Serial.SendWord(register13);
    IF stack < Word(imageEnd) THEN stack := Word(imageEnd) END;  (* a huge frame has overshot *)
    calls := 0; origin := Word(stackOrigin);
    WHILE (stack < origin) & (calls < maxCalls) DO
      IF IsReturnAddress(Word(stack)) THEN
        Serial.SendWord(stack); Serial.SendWord(Word(stack)); INC(calls)
      END;
      INC(stack, 4)
    END;
    Serial.SendWord(0); Idle
  END Trap;

END Kernel.
