(* Reads lines of a function's name and the bits of two arguments, and writes the bits of each result. *)
MODULE Functions;
  IMPORT SYSTEM, In, Math, Out;

  VAR name: ARRAY 12 OF CHAR; a, b: INTEGER;

  PROCEDURE Apply(x, y: REAL): REAL;
  BEGIN
    IF name = "sqrt" THEN x := Math.sqrt(x)
    ELSIF name = "exp" THEN x := Math.exp(x)
    ELSIF name = "ln" THEN x := Math.ln(x)
    ELSIF name = "log" THEN x := Math.log(x, y)
    ELSIF name = "power" THEN x := Math.power(x, y)
    ELSIF name = "round" THEN x := Math.round(x)
    ELSIF name = "sin" THEN x := Math.sin(x)
    ELSIF name = "cos" THEN x := Math.cos(x)
    ELSIF name = "tan" THEN x := Math.tan(x)
    ELSIF name = "arcsin" THEN x := Math.arcsin(x)
    ELSIF name = "arccos" THEN x := Math.arccos(x)
    ELSIF name = "arctan" THEN x := Math.arctan(x)
    ELSIF name = "arctan2" THEN x := Math.arctan2(x, y)
    ELSIF name = "sinh" THEN x := Math.sinh(x)
    ELSIF name = "cosh" THEN x := Math.cosh(x)
    ELSIF name = "tanh" THEN x := Math.tanh(x)
    ELSIF name = "arcsinh" THEN x := Math.arcsinh(x)
    ELSIF name = "arccosh" THEN x := Math.arccosh(x)
    ELSE ASSERT(name = "arctanh"); x := Math.arctanh(x)
    END
    RETURN x
  END Apply;

BEGIN
  In.Name(name);
  WHILE In.Done DO
    In.Int(a); In.Int(b);
    Out.Int(ORD(Apply(SYSTEM.VAL(REAL, a), SYSTEM.VAL(REAL, b))), 0); Out.Ln;
    In.Name(name)
  END
END Functions.
