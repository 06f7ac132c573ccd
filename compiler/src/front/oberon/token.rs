//! The tokens of Oberon.

use crate::front::tokens::{self, kinds};

pub type Token = tokens::Token<Kind>;

kinds! {
    words {
        Array "ARRAY" Begin "BEGIN" By "BY" Case "CASE" Const "CONST" Div "DIV" Do "DO" Else "ELSE"
        Elsif "ELSIF" End "END" False "FALSE" For "FOR" If "IF" Import "IMPORT" In "IN" Is "IS" Mod "MOD"
        Module "MODULE" Nil "NIL" Of "OF" Or "OR" Pointer "POINTER" Procedure "PROCEDURE" Record "RECORD"
        Repeat "REPEAT" Return "RETURN" Then "THEN" To "TO" True "TRUE" Type "TYPE" Until "UNTIL"
        Var "VAR" While "WHILE"
    }
    symbols {
        Plus "+" Minus "-" Star "*" Slash "/" Tilde "~" Ampersand "&" Period "." Comma "," Semicolon ";"
        Bar "|" LeftParen "(" RightParen ")" LeftBracket "[" RightBracket "]" LeftBrace "{" RightBrace "}"
        Becomes ":=" Caret "^" Equal "=" Unequal "#" Less "<" LessEqual "<=" Greater ">" GreaterEqual ">="
        Range ".." Colon ":"
    }
    others {
        Integer "a number" Real "a number" Character "a character" String "a string"
        HexString "a string"
    }
}
