//! Where the parser has found no name, no later message quotes an empty one.

use risc5_compiler::{Language, Source, analyze};

/// Every name of one letter is left out in turn. The other mistakes are there to be reported with such a name.
const PROGRAMS: [(Language, &str); 4] = [
    (
        Language::Oberon,
        "MODULE M ; IMPORT S := SYSTEM ; CONST c = 1 ; TYPE R = RECORD f : CHAR END ; VAR v : R ;
         PROCEDURE F ( a : R ) : CHAR ; PROCEDURE G * ; RETURN 1 END G ; BEGIN a . f := S . x END F ;
         PROCEDURE H ; END ; PROCEDURE I ; BEGIN PROCEDURE J ; END J ; END M .",
    ),
    (
        Language::CMinus,
        "void v ; int f ( void b ) { return ; } void g ( void ) { return 1 ; } int k ( void ) { }
         int h ( void ) { if ( 1 ) return 1 ; } void main ( void ) { f ( ) ; }",
    ),
    (
        Language::Francis,
        "PROGRAM P ; VARIABLE REAL : X ; LABEL L ; CALL S ( X ) ; GTO L ; INPUT X ; ENP ;
         SUBROUTINE S ( INTEGER : U ) ; U = 1 ; ENS ;",
    ),
    (Language::StraightLine, "a := b ; print ( ( c := a , d ) ) ;"),
];

#[test]
fn no_message_has_an_empty_name() {
    for (language, text) in PROGRAMS {
        let words = Vec::from_iter(text.split_whitespace());
        let is_name = |&index: &usize| matches!(words[index].as_bytes(), [it] if it.is_ascii_alphabetic());
        for index in (0..words.len()).filter(is_name) {
            for instead in ["", "1", "if", "IF"] {
                let mut words = words.clone();
                words[index] = instead;
                // A line with a syntax error gets no second message, so each word has its own.
                let source = Source::decode("a", words.join("\n").as_bytes());
                for error in analyze(&source, language, &|_| None).unwrap_err() {
                    let message = error.message;
                    assert!(!message.contains("``") && !message.contains("END `"), "{message}: {words:?}");
                }
            }
        }
    }
}
