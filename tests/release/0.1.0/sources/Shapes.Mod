(* Exports one of each thing that a symbol file can hold. *)
MODULE Shapes;
  CONST Sides* = 4; Half* = 0.5; Letter* = "s"; Title* = "shapes"; Odd* = {1, 3}; Yes* = TRUE;
  TYPE
    Shape* = POINTER TO ShapeDesc;
    Measure* = PROCEDURE (shape: Shape): INTEGER;
    ShapeDesc* = RECORD next: Shape; name*: ARRAY 8 OF CHAR; area*: Measure END;
    Square* = POINTER TO SquareDesc;
    SquareDesc* = RECORD (ShapeDesc) side*: INTEGER; shade*: BYTE END;
    Grid* = ARRAY 2, 3 OF INTEGER;
  VAR count*: INTEGER; last*: Shape;

  PROCEDURE Add*(shape: Shape; name: ARRAY OF CHAR; area: Measure);
  BEGIN shape.name := name; shape.area := area; shape.next := last; last := shape; INC(count)
  END Add;

  PROCEDURE SquareArea*(shape: Shape): INTEGER;
    RETURN shape(Square).side * shape(Square).side
  END SquareArea;

  PROCEDURE Total*(): INTEGER;
    VAR shape: Shape; total: INTEGER;
  BEGIN total := 0; shape := last;
    WHILE shape # NIL DO INC(total, shape.area(shape)); shape := shape.next END
    RETURN total
  END Total;

  PROCEDURE Put*(VAR grid: Grid; row, value: INTEGER);
  BEGIN grid[row, 2] := value
  END Put;
END Shapes.
