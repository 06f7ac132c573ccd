(* Symbolic differentiation, with a tree of extended records and the type CASE.
   The collector frees the nodes that each step leaves behind.

     risc5 run Derivative.Mod *)
MODULE Derivative;
  IMPORT Out;

  TYPE
    Node = POINTER TO NodeDesc;
    NodeDesc = RECORD END;
    Variable = POINTER TO RECORD (NodeDesc) END;
    Number = POINTER TO RECORD (NodeDesc) value: INTEGER END;
    Operation = POINTER TO RECORD (NodeDesc) operator: CHAR; left, right: Node END;

  VAR x: Variable; f: Node; order: INTEGER;

  PROCEDURE Constant(value: INTEGER): Node;
    VAR number: Number;
  BEGIN NEW(number); number.value := value
    RETURN number
  END Constant;

  PROCEDURE Is(node: Node; value: INTEGER): BOOLEAN;
    RETURN (node IS Number) & (node(Number).value = value)
  END Is;

  (* left + right or left * right, simplified as a compiler would. *)
  PROCEDURE Combine(left: Node; operator: CHAR; right: Node): Node;
    VAR result: Node; operation: Operation; neutral: INTEGER;
  BEGIN
    neutral := ORD(operator = "*");
    IF Is(left, neutral) THEN result := right
    ELSIF Is(right, neutral) THEN result := left
    ELSIF Is(left, 0) OR Is(right, 0) THEN result := Constant(0)
    ELSIF (operator = "+") & (left IS Number) & (right IS Number) THEN
      result := Constant(left(Number).value + right(Number).value)
    ELSE
      NEW(operation); operation.operator := operator; operation.left := left; operation.right := right;
      result := operation
    END
    RETURN result
  END Combine;

  PROCEDURE Derive(node: Node): Node;
    VAR result, left, right: Node;
  BEGIN
    CASE node OF
      Variable: result := Constant(1)
    | Number: result := Constant(0)
    | Operation:
        left := Derive(node.left); right := Derive(node.right);
        IF node.operator = "*" THEN
          left := Combine(left, "*", node.right); right := Combine(node.left, "*", right)
        END;
        result := Combine(left, "+", right)
    END
    RETURN result
  END Derive;

  PROCEDURE Write(node: Node; inProduct: BOOLEAN);
    VAR isProduct: BOOLEAN;
  BEGIN
    CASE node OF
      Variable: Out.Char("x")
    | Number: Out.Int(node.value, 0)
    | Operation:
        isProduct := node.operator = "*";
        IF inProduct & ~isProduct THEN Out.Char("(") END;
        Write(node.left, isProduct); Out.Char(node.operator); Write(node.right, isProduct);
        IF inProduct & ~isProduct THEN Out.Char(")") END
    END
  END Write;

BEGIN
  NEW(x);
  f := Combine(Combine(x, "*", x), "*", Combine(x, "+", Constant(5)));
  FOR order := 0 TO 3 DO Write(f, FALSE); Out.Ln; f := Derive(f) END
END Derivative.
