(* risc5 run Hello.Mod *)
MODULE Hello;
  IMPORT Out;
BEGIN
  Out.String("Hello, RISC5!"); Out.Ln
END Hello.
