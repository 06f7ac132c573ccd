(* Operations on strings, after the Oakwood guidelines. Positions count from 0.
   A result that is too long for its array is cut short, and always ends with 0X. *)
MODULE Strings;

  PROCEDURE Min(a, b: INTEGER): INTEGER;
  BEGIN
    IF b < a THEN a := b END
    RETURN a
  END Min;

  PROCEDURE Length*(s: ARRAY OF CHAR): INTEGER;
    VAR length: INTEGER;
  BEGIN
    length := 0;
    WHILE (length < LEN(s)) & (s[length] # 0X) DO INC(length) END
    RETURN length
  END Length;

  (* Puts source in the place of up to count characters from position. source may be destination itself. *)
  PROCEDURE Splice(source: ARRAY OF CHAR; position, count: INTEGER; VAR destination: ARRAY OF CHAR);
    VAR length, room, added, tail, i: INTEGER;
  BEGIN
    ASSERT(position >= 0);  (* the position is negative *)
    room := LEN(destination) - 1; length := Min(Length(destination), room);
    position := Min(position, length); count := Min(count, length - position);
    added := Min(Length(source), room - position);
    tail := Min(length - position - count, room - position - added);
    IF added > count THEN
      FOR i := tail - 1 TO 0 BY -1 DO destination[position + added + i] := destination[position + count + i] END
    ELSE
      FOR i := 0 TO tail - 1 DO destination[position + added + i] := destination[position + count + i] END
    END;
    FOR i := added - 1 TO 0 BY -1 DO destination[position + i] := source[i] END;
    destination[position + added + tail] := 0X
  END Splice;

  PROCEDURE Insert*(source: ARRAY OF CHAR; position: INTEGER; VAR destination: ARRAY OF CHAR);
  BEGIN Splice(source, position, 0, destination)
  END Insert;

  PROCEDURE Append*(extra: ARRAY OF CHAR; VAR destination: ARRAY OF CHAR);
  BEGIN Splice(extra, LEN(destination), 0, destination)
  END Append;

  PROCEDURE Delete*(VAR s: ARRAY OF CHAR; position, count: INTEGER);
  BEGIN
    IF count > 0 THEN Splice("", position, count, s) END
  END Delete;

  (* Overwrites destination from position on. *)
  PROCEDURE Replace*(source: ARRAY OF CHAR; position: INTEGER; VAR destination: ARRAY OF CHAR);
  BEGIN Splice(source, position, Length(source), destination)
  END Replace;

  (* Copies up to count characters from position on. *)
  PROCEDURE Extract*(source: ARRAY OF CHAR; position, count: INTEGER; VAR destination: ARRAY OF CHAR);
    VAR i: INTEGER;
  BEGIN
    ASSERT(position >= 0);  (* the position is negative *)
    count := Min(Min(count, Length(source) - position), LEN(destination) - 1); i := 0;
    WHILE i < count DO destination[i] := source[position + i]; INC(i) END;
    destination[i] := 0X
  END Extract;

  (* Where pattern first occurs in s at or after position, or -1. *)
  PROCEDURE Pos*(pattern, s: ARRAY OF CHAR; position: INTEGER): INTEGER;
    VAR length, last, matched: INTEGER;
  BEGIN
    ASSERT(position >= 0);  (* the position is negative *)
    length := Length(pattern); last := Length(s) - length; matched := 0;
    WHILE (position <= last) & (matched < length) DO
      IF s[position + matched] = pattern[matched] THEN INC(matched) ELSE INC(position); matched := 0 END
    END;
    IF position > last THEN position := -1 END
    RETURN position
  END Pos;

  (* Turns a to z into capitals. *)
  PROCEDURE Cap*(VAR s: ARRAY OF CHAR);
    VAR i, length: INTEGER;
  BEGIN
    length := Length(s);
    FOR i := 0 TO length - 1 DO
      IF ("a" <= s[i]) & (s[i] <= "z") THEN s[i] := CHR(ORD(s[i]) - ORD("a") + ORD("A")) END
    END
  END Cap;

END Strings.
