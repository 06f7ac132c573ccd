//! What the compiler says of wrong programs. A snapshot shows each message under the line that it names.

use insta::assert_snapshot;
use risc5_compiler::Language;

use crate::annotate::annotate;
use crate::{compile_all, compile_with, errors, source};

const LIBRARY: &str =
    "MODULE Lib; TYPE R* = RECORD shown*, hidden: INTEGER END; VAR count*: INTEGER; END Lib.";

fn annotated(text: &str, language: Language) -> String {
    let result = compile_with(text, language, &compile_all(&[LIBRARY]));
    annotate(&source(text), &result.map_or_else(|errors| errors, |unit| unit.warnings))
}

/// Each file under `wrong/` holds one class of mistakes.
macro_rules! classes {
    ($($class:ident: $language:ident,)*) => {$(
        #[test]
        fn $class() {
            let text = include_str!(concat!("wrong/", stringify!($class), ".Mod"));
            assert_snapshot!(annotated(text, Language::$language));
        }
    )*};
}

classes! {
    characters: Oberon,
    recovery: Oberon,
    keywords: Oberon,
    names: Oberon,
    declarations: Oberon,
    expressions: Oberon,
    statements: Oberon,
    warnings: Oberon,
    subset: Oberon0,
}

#[test]
fn human_form_shows_the_earlier_declaration() {
    let text = "MODULE M;\n  VAR a: INTEGER;\n\ta: REAL;\nBEGIN a := 1.5\nEND M.";
    let errors = compile_with(text, Language::Oberon, &[]).unwrap_err();
    assert_snapshot!(errors.iter().map(|error| error.human(&source(text), false)).collect::<String>());
    assert!(errors[0].human(&source(text), true).contains('\u{1B}'));
}

#[test]
fn files_that_end_early_or_are_no_source_get_one_error() {
    for text in [
        "",
        "\u{7F}ELF\0\0",
        "MODULE",
        "MODULE M; (* (* *)",
        "MODULE M; BEGIN IF TRUE THEN",
        "MODULE M; END M",
    ] {
        assert_eq!(errors(text).lines().count(), 1, "{text}: {}", errors(text));
    }
}

#[test]
fn a_module_cannot_have_the_name_of_the_one_behind_its_output() {
    assert_eq!(
        errors("MODULE IO; BEGIN WriteInt(1, 2); WriteLn END IO."),
        "Test.Mod:1:18: error: `WriteInt` comes from the runtime's module `IO`, so this module needs another name\n"
    );
}
