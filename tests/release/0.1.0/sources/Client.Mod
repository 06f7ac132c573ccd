(* Extends an imported record, and keeps records alive over many collections. *)
MODULE Client;
  IMPORT Shapes, IO, Out;
  TYPE Cube = POINTER TO RECORD (Shapes.SquareDesc) filler: ARRAY 250 OF INTEGER END;
  VAR square: Shapes.Square; cube: Cube; grid: Shapes.Grid; i: INTEGER;

  PROCEDURE CubeArea(shape: Shapes.Shape): INTEGER;
    RETURN 6 * Shapes.SquareArea(shape)
  END CubeArea;

  PROCEDURE Put*;
    VAR row: INTEGER;
  BEGIN IO.OpenInput; IO.ReadInt(row); Shapes.Put(grid, row, 7); Out.Int(grid[1, 2], 0); Out.Ln
  END Put;

  PROCEDURE Down(depth: INTEGER): INTEGER;
    RETURN Down(depth + 1) DIV 3 + depth
  END Down;

  PROCEDURE Recurse*;
  BEGIN i := Down(0)
  END Recurse;

BEGIN
  NEW(square); square.side := Shapes.Sides; Shapes.Add(square, "square", Shapes.SquareArea);
  NEW(cube); cube.side := 2; Shapes.Add(cube, "cube", CubeArea);
  FOR i := 1 TO 2000 DO NEW(cube) END;
  Out.String(Shapes.Title); Out.Char(Shapes.Letter); Out.Int(Shapes.count, 2); Out.Int(Shapes.Total(), 3);
  IF (Shapes.last IS Cube) & ~(square IS Cube) & (3 IN Shapes.Odd) & Shapes.Yes THEN
    Out.Char(" "); Out.String(Shapes.last.name); Out.Int(FLOOR(10.0 * Shapes.Half), 2)
  END;
  Out.Ln
END Client.
