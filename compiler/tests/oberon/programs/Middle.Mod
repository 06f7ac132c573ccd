MODULE Middle;
  IMPORT Base;
  TYPE Leaf* = POINTER TO LeafDesc;
    LeafDesc* = RECORD (Base.NodeDesc) copy: Base.NodeDesc; secret*: Base.Secret END;
  VAR first*: Base.Node;

  PROCEDURE Use*(VAR n: Base.NodeDesc; s: Base.Secret);
  END Use;
END Middle.
