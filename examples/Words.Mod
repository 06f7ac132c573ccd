(* Counts the words of its input in a binary search tree, and lists them in order.

     echo "to be or not to be" | risc5 run Words.Mod *)
MODULE Words;
  IMPORT In, Out, Strings;

  TYPE
    Word = ARRAY 40 OF CHAR;
    Tree = POINTER TO Node;
    Node = RECORD word: Word; count: INTEGER; left, right: Tree END;

  VAR root: Tree; word: Word;

  PROCEDURE Count(VAR tree: Tree; word: Word);
  BEGIN
    IF tree = NIL THEN NEW(tree); tree.word := word; tree.count := 1
    ELSIF word < tree.word THEN Count(tree.left, word)
    ELSIF word > tree.word THEN Count(tree.right, word)
    ELSE INC(tree.count)
    END
  END Count;

  PROCEDURE List(tree: Tree);
  BEGIN
    IF tree # NIL THEN
      List(tree.left);
      Out.Int(tree.count, 4); Out.Char(" "); Out.String(tree.word); Out.Ln;
      List(tree.right)
    END
  END List;

BEGIN
  In.Name(word);
  WHILE In.Done DO Strings.Cap(word); Count(root, word); In.Name(word) END;
  List(root)
END Words.
