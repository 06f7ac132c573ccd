(* Allocates 100 MB, and holds about 100 KB at a time from globals, locals and registers. *)
MODULE Churn;
  IMPORT Out;

  CONST
    rounds = 1024;
    cells = 500;  (* of 32 bytes, in each of two lists *)
    pages = 70;   (* of 1 KB *)
    words = 250;

  TYPE
    List = POINTER TO Cell;
    Cell = RECORD value: INTEGER; next: List END;
    Page = POINTER TO RECORD word: ARRAY words OF INTEGER END;

  VAR book: ARRAY pages OF Page; sum: INTEGER;

  PROCEDURE Fold(value: INTEGER);
  BEGIN sum := ROR(sum, 1) + value
  END Fold;

  PROCEDURE Make(seed: INTEGER): List;
    VAR list, cell: List; i: INTEGER;
  BEGIN
    list := NIL;
    FOR i := 1 TO cells DO
      NEW(cell); ASSERT((cell.value = 0) & (cell.next = NIL));
      cell.value := seed + i; cell.next := list; list := cell
    END
    RETURN list
  END Make;

  PROCEDURE NewPage(): Page;
    VAR page: Page;
  BEGIN NEW(page); ASSERT((page.word[0] = 0) & (page.word[words - 1] = 0))
    RETURN page
  END NewPage;

  (* Nothing but the address of a word in its middle keeps the page alive. *)
  PROCEDURE Hold(VAR word: INTEGER; VAR page: Page; round: INTEGER);
    VAR i: INTEGER;
  BEGIN
    page := NIL; word := round;
    FOR i := 0 TO pages - 1 DO
      IF book[i] # NIL THEN Fold(book[i].word[words - 1]) END;
      book[i] := NewPage(); book[i].word[0] := -1; book[i].word[words - 1] := round * i
    END;
    Fold(word)
  END Hold;

  (* The first list is only a temporary while the second is made. *)
  PROCEDURE Use(first, second: List; round: INTEGER);
    VAR page: Page;
  BEGIN
    page := NewPage(); Hold(page.word[100], page, round);
    WHILE first # NIL DO Fold(first.value - 2 * second.value); first := first.next; second := second.next END
  END Use;

  PROCEDURE Run*;
    VAR round: INTEGER;
  BEGIN
    FOR round := 1 TO rounds DO Use(Make(round), Make(3 * round), round) END;
    Out.Int(sum, 0)
  END Run;

END Churn.
