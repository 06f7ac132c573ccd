(* Calls every procedure of every runtime module that a program can import. *)
MODULE Library;
  IMPORT Out, In, Math, Strings, IO, IO2005, FrancisReals;
  VAR i: INTEGER; x: REAL; ch: CHAR; s: ARRAY 16 OF CHAR;

  PROCEDURE Show(x: REAL);
  BEGIN Out.Int(FLOOR(x * 1000.0 + 0.5), 6)
  END Show;

BEGIN
  Out.Open; In.Open;
  In.Char(ch); Out.Char(ch); In.Int(i); Out.Int(i, 3); In.LongInt(i); Out.Int(i, 3);
  In.Real(x); Out.Real(x, 14); In.LongReal(x); Out.LongReal(x, 14);
  In.String(s); Out.String(s); In.Name(s); Out.String(s); Out.Int(ORD(In.Done), 2); Out.Ln;

  IO2005.Read(i); IO2005.Write(i); IO2005.WriteHex(i); IO2005.WriteLn;
  FrancisReals.Read(x); FrancisReals.Write(FrancisReals.Power(x, 2.0));
  IO.OpenInput; IO.WriteInt(IO.Class(), 2); IO.ReadInt(i); IO.Write("."); IO.WriteLn;

  s := "bd"; Strings.Insert("c", 1, s); Strings.Append("efg", s); Strings.Delete(s, 0, 1);
  Strings.Replace("x", 1, s); Strings.Extract(s, 0, 4, s); Strings.Cap(s);
  Out.String(s); Out.Int(Strings.Length(s), 2); Out.Int(Strings.Pos("E", s, 0), 2); Out.Ln;

  x := 0.5;
  Show(Math.pi); Show(Math.e); Show(Math.sqrt(x)); Show(Math.exp(x)); Show(Math.ln(x));
  Show(Math.log(x, 2.0)); Show(Math.round(x)); Show(Math.power(x, 3.0)); Out.Ln;
  Show(Math.sin(x)); Show(Math.cos(x)); Show(Math.tan(x)); Show(Math.arcsin(x)); Show(Math.arccos(x));
  Show(Math.arctan(x)); Show(Math.arctan2(x, -1.0)); Out.Ln;
  Show(Math.sinh(x)); Show(Math.cosh(x)); Show(Math.tanh(x)); Show(Math.arcsinh(x));
  Show(Math.arccosh(2.0)); Show(Math.arctanh(x)); Out.Ln
END Library.
