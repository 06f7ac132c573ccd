//! The tokens of Oberon.

use crate::front::tokens::{self, TokenKind};

pub type Token = tokens::Token<Kind>;

/// Declares each kind of token once, with its spelling or description.
macro_rules! kinds {
    (
        words { $($word:ident $word_text:literal)* }
        symbols { $($symbol:ident $symbol_text:literal)* }
        others { $($other:ident $description:literal)* }
    ) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub enum Kind { $($word,)* $($symbol,)* $($other,)* }

        impl Kind {
            /// The reserved word with this spelling.
            pub fn keyword(text: &str) -> Option<Kind> {
                match text { $($word_text => Some(Kind::$word),)* _ => None }
            }

            /// The operator or delimiter with this spelling.
            pub fn symbol(text: &str) -> Option<Kind> {
                match text { $($symbol_text => Some(Kind::$symbol),)* _ => None }
            }
        }

        impl TokenKind for Kind {
            const END_OF_FILE: Kind = Kind::EndOfFile;
            const INVALID: Kind = Kind::Invalid;

            fn describe(self) -> &'static str {
                match self {
                    $(Kind::$word => concat!("`", $word_text, "`"),)*
                    $(Kind::$symbol => concat!("`", $symbol_text, "`"),)*
                    $(Kind::$other => $description,)*
                }
            }
        }
    };
}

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
        Identifier "a name" Integer "a number" Real "a number" Character "a character" String "a string"
        HexString "a string" Invalid "something unreadable" EndOfFile "the end of the file"
    }
}
