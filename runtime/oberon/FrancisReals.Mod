(* What FRANCIS programs need for their REALs. The compiler knows these procedures by their order. *)
MODULE FrancisReals;
  IMPORT In, Out, Math;

  PROCEDURE Read*(VAR x: REAL);
  BEGIN
    In.Real(x);
    ASSERT(In.Done)  (* expected a number on standard input *)
  END Read;

  PROCEDURE Write*(x: REAL);
  BEGIN Out.Real(x, 0)
  END Write;

  PROCEDURE Power*(base, exponent: REAL): REAL;
    RETURN Math.power(base, exponent)
  END Power;

END FrancisReals.
