(* Elementary functions, after the Oakwood guidelines. Each brings its argument into a small range
   and sums a Taylor series there. RISC5 has no NaN, so an argument outside the domain traps. *)
MODULE Math;
  IMPORT SYSTEM;

  CONST
    pi* = 3.14159265; e* = 2.71828183;
    root2 = 1.41421356; ln2 = 0.693147181;
    (* ln 2 and pi / 2 as sums. The first terms have few bits, so that their multiples are exact. *)
    ln2High = 0.693359375; ln2Low = -2.12194440E-4;
    quarterHigh = 1.5703125; quarterMiddle = 4.83751297E-4; quarterLow = 7.54978995E-8;
    infinity = 7F800000H;
    large = 4096.0;  (* from here on, x * x + 1 rounds to x * x *)

  PROCEDURE WithSignOf(x, magnitude: REAL): REAL;
  BEGIN
    IF x < 0.0 THEN magnitude := -magnitude END
    RETURN magnitude
  END WithSignOf;

  PROCEDURE sqrt*(x: REAL): REAL;
    VAR root: REAL; exponent, i: INTEGER;
  BEGIN
    ASSERT(x >= 0.0);  (* the square root of a negative number *)
    root := 0.0;
    IF x > 0.0 THEN
      UNPK(x, exponent);
      IF ODD(exponent) THEN x := 2.0 * x END;
      root := 0.7 + 0.34 * x;
      FOR i := 1 TO 3 DO root := root + 0.5 * (x / root - root) END;  (* Newton's method *)
      PACK(root, exponent DIV 2)
    END
    RETURN root
  END sqrt;

  (* exp(x) - 1 for ABS(x) <= 0.5 *)
  PROCEDURE ExpSeries(x: REAL): REAL;
    VAR sum: REAL; n: INTEGER;
  BEGIN
    sum := 0.0;
    FOR n := 9 TO 1 BY -1 DO sum := (x + x * sum) / FLT(n) END
    RETURN sum
  END ExpSeries;

  PROCEDURE exp*(x: REAL): REAL;
    VAR n: INTEGER;
  BEGIN
    IF x > 88.72283 THEN x := SYSTEM.VAL(REAL, infinity)
    ELSIF x < -87.33654 THEN x := 0.0
    ELSE
      n := FLOOR(x / ln2 + 0.5);
      x := 1.0 + ExpSeries(x - FLT(n) * ln2High - FLT(n) * ln2Low);
      PACK(x, n)
    END
    RETURN x
  END exp;

  (* x + x * ratio / 3 + x * ratio^2 / 5 + ...: arctanh if ratio is x * x, arctan if it is the negative. *)
  PROCEDURE OddSeries(x, ratio: REAL): REAL;
    VAR sum: REAL; n: INTEGER;
  BEGIN
    sum := 0.0;
    FOR n := 19 TO 3 BY -2 DO sum := ratio * (1.0 / FLT(n) + sum) END
    RETURN x + x * sum
  END OddSeries;

  PROCEDURE ln*(x: REAL): REAL;
    VAR n: INTEGER;
  BEGIN
    ASSERT(x > 0.0);  (* the logarithm of a number that is not positive *)
    UNPK(x, n);
    IF x > root2 THEN x := 0.5 * x; INC(n) END;
    x := (x - 1.0) / (x + 1.0)
    RETURN 2.0 * OddSeries(x, x * x) + FLT(n) * ln2Low + FLT(n) * ln2High
  END ln;

  PROCEDURE log*(x, base: REAL): REAL;
    RETURN ln(x) / ln(base)
  END log;

  (* The nearest whole number. A half goes away from zero. *)
  PROCEDURE round*(x: REAL): REAL;
    VAR whole: REAL;
  BEGIN
    whole := ABS(x);
    IF whole < 8388608.0 THEN  (* larger numbers have no fraction *)
      whole := FLT(FLOOR(whole));
      IF ABS(x) - whole >= 0.5 THEN whole := whole + 1.0 END
    END
    RETURN WithSignOf(x, whole)
  END round;

  (* x to the power y. A whole power is multiplied out, so that power(2.0, 10.0) is exact. *)
  PROCEDURE power*(x, y: REAL): REAL;
    VAR result: REAL; n: INTEGER;
  BEGIN
    IF (y = round(y)) & (ABS(y) < 1.0E9) THEN
      result := 1.0; n := FLOOR(ABS(y));
      WHILE n > 0 DO
        IF ODD(n) THEN result := result * x END;
        x := x * x; n := n DIV 2
      END;
      IF y < 0.0 THEN result := 1.0 / result END
    ELSIF (x = 0.0) & (y > 0.0) THEN result := 0.0
    ELSE
      ASSERT(x > 0.0);  (* a fractional power of a number that is not positive *)
      result := exp(y * ln(x))
    END
    RETURN result
  END power;

  (* sin(x + quarters * pi / 2) *)
  PROCEDURE Sine(x: REAL; quarters: INTEGER): REAL;
    VAR turns, sum: REAL; n: INTEGER;
  BEGIN
    WHILE ABS(x) > 0.8 DO  (* more than once only for a huge x *)
      turns := round(x / (pi / 2.0));
      x := x - turns * quarterHigh - turns * quarterMiddle - turns * quarterLow;
      IF ABS(turns) < 1.0E9 THEN quarters := (quarters + FLOOR(turns)) MOD 4 END
    END;
    sum := 1.0; n := 11 - quarters MOD 2;
    REPEAT sum := 1.0 - sum * x * x / FLT(n * (n - 1)); DEC(n, 2) UNTIL n < 2;
    IF ~ODD(quarters) THEN sum := sum * x END;
    IF quarters >= 2 THEN sum := -sum END
    RETURN sum
  END Sine;

  PROCEDURE sin*(x: REAL): REAL;
    RETURN Sine(x, 0)
  END sin;

  PROCEDURE cos*(x: REAL): REAL;
    RETURN Sine(x, 1)
  END cos;

  PROCEDURE tan*(x: REAL): REAL;
    RETURN sin(x) / cos(x)
  END tan;

  PROCEDURE arctan*(x: REAL): REAL;
    VAR t, angle: REAL;
  BEGIN
    t := ABS(x); angle := 0.0;
    IF t > root2 + 1.0 THEN angle := pi / 2.0; t := -1.0 / t
    ELSIF t > root2 - 1.0 THEN angle := pi / 4.0; t := (t - 1.0) / (t + 1.0)
    END
    RETURN WithSignOf(x, angle + OddSeries(t, -t * t))
  END arctan;

  (* The angle, from -pi to pi, whose tangent is y / x. *)
  PROCEDURE arctan2*(y, x: REAL): REAL;
    VAR angle: REAL;
  BEGIN
    IF ABS(y) > ABS(x) THEN angle := WithSignOf(y, pi / 2.0) - arctan(x / y)
    ELSIF x > 0.0 THEN angle := arctan(y / x)
    ELSIF x < 0.0 THEN angle := arctan(y / x) + WithSignOf(y, pi)
    ELSE angle := 0.0
    END
    RETURN angle
  END arctan2;

  (* The other leg of a right triangle whose hypotenuse is 1. *)
  PROCEDURE Leg(x: REAL): REAL;
  BEGIN
    ASSERT(ABS(x) <= 1.0)  (* the argument is not between -1 and 1 *)
    RETURN sqrt((1.0 - x) * (1.0 + x))
  END Leg;

  PROCEDURE arcsin*(x: REAL): REAL;
    RETURN arctan2(x, Leg(x))
  END arcsin;

  PROCEDURE arccos*(x: REAL): REAL;
    RETURN arctan2(Leg(x), x)
  END arccos;

  PROCEDURE sinh*(x: REAL): REAL;
  BEGIN
    IF ABS(x) <= 0.5 THEN x := 0.5 * (ExpSeries(x) - ExpSeries(-x)) ELSE x := 0.5 * (exp(x) - exp(-x)) END
    RETURN x
  END sinh;

  PROCEDURE cosh*(x: REAL): REAL;
    RETURN 0.5 * (exp(x) + exp(-x))
  END cosh;

  PROCEDURE tanh*(x: REAL): REAL;
  BEGIN
    IF ABS(x) > 10.0 THEN x := WithSignOf(x, 1.0) ELSE x := sinh(x) / cosh(x) END
    RETURN x
  END tanh;

  PROCEDURE arctanh*(x: REAL): REAL;
  BEGIN
    ASSERT(ABS(x) < 1.0);  (* the argument is not strictly between -1 and 1 *)
    IF ABS(x) < 0.4 THEN x := OddSeries(x, x * x) ELSE x := 0.5 * ln((1.0 + x) / (1.0 - x)) END
    RETURN x
  END arctanh;

  PROCEDURE arcsinh*(x: REAL): REAL;
    VAR t: REAL;
  BEGIN
    t := ABS(x);
    IF t > large THEN t := ln(t) + ln2
    ELSIF t > 0.5 THEN t := ln(t + sqrt(t * t + 1.0))
    ELSE t := arctanh(t / sqrt(t * t + 1.0))
    END
    RETURN WithSignOf(x, t)
  END arcsinh;

  PROCEDURE arccosh*(x: REAL): REAL;
  BEGIN
    ASSERT(x >= 1.0);  (* the argument is less than 1 *)
    IF x > large THEN x := ln(x) + ln2 ELSE x := arcsinh(sqrt((x - 1.0) * (x + 1.0))) END
    RETURN x
  END arccosh;

END Math.
