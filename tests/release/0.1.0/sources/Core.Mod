(* An inner core that draws one word, and then polls the mouse as an idle Oberon does. *)
MODULE Core;
  IMPORT SYSTEM;
  CONST Screen = 0E7F00H; Mouse = -40;
  VAR state: INTEGER;
BEGIN SYSTEM.PUT(Screen, 35435352H); REPEAT SYSTEM.GET(Mouse, state) UNTIL FALSE
END Core.
