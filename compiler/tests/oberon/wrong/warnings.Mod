MODULE M;
  IMPORT Lib;
  TYPE Name = ARRAY 8 OF CHAR;
  VAR idle, shown*: INTEGER; b: BYTE; name: Name;

  PROCEDURE Fixed(name: Name); END Fixed;

  PROCEDURE Open(text: ARRAY OF CHAR);
    VAR spare: INTEGER;
  BEGIN Fixed(text)
  END Open;

BEGIN b := 256; name := "two
 row"
END M.
