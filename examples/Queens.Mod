(* Places queens so that none attacks another, by backtracking. Three sets hold what is taken.

     risc5 run Queens.Mod
     risc5 show asm Queens.Mod *)
MODULE Queens;
  IMPORT Out;

  CONST size = 6;

  VAR queen: ARRAY size OF INTEGER;  (* the column in each row *)

  PROCEDURE Show;
    VAR row, column: INTEGER;
  BEGIN
    FOR row := 0 TO size - 1 DO
      FOR column := 0 TO size - 1 DO
        IF column = queen[row] THEN Out.String(" Q") ELSE Out.String(" .") END
      END;
      Out.Ln
    END
  END Show;

  (* Whether the rows from this one on can be filled. *)
  PROCEDURE Place(row: INTEGER; columns, rising, falling: SET): BOOLEAN;
    VAR column, up, down: INTEGER; done: BOOLEAN;
  BEGIN
    done := row = size; column := 0;
    WHILE ~done & (column < size) DO
      up := row + column; down := row - column + size;
      IF ~((column IN columns) OR (up IN rising) OR (down IN falling)) THEN
        queen[row] := column;
        done := Place(row + 1, columns + {column}, rising + {up}, falling + {down})
      END;
      INC(column)
    END
    RETURN done
  END Place;

BEGIN
  IF Place(0, {}, {}, {}) THEN Show END
END Queens.
