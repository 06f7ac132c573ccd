MODULE Base;
  CONST count* = -100000; pi* = 3.14159265; mark* = "#"; yes* = TRUE; bits* = {1, 31}; none* = NIL;
  TYPE Node* = POINTER TO NodeDesc;
    Table* = ARRAY 3 OF POINTER TO NodeDesc;
    Secret* = POINTER TO SecretDesc;
    Visit* = PROCEDURE (n: Node; VAR sum: INTEGER; name: ARRAY OF CHAR): BOOLEAN;
    NodeDesc* = RECORD key*, flag: BYTE; table*: Table; hidden: ARRAY 2 OF Node; visit*: Visit END;
    SecretDesc = RECORD (NodeDesc) code*: INTEGER; other: Secret END;
    Number* = INTEGER;
  VAR root*: Node; pair*: RECORD a*, b: Node END;

  PROCEDURE IsSecret*(n: Node): BOOLEAN;
    RETURN n IS Secret
  END IsSecret;
END Base.
