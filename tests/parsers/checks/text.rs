//! The parsers of text.

use std::collections::HashMap;
use std::path::Path;
use std::sync::LazyLock;

use risc5_compiler::{Diagnostic, Language, Source, SymbolFiles, View, backend, opt};
use risc5_ebnf::{Analysis, Grammar, Method, Parser};
use risc5_isa::{assemble, disassemble};
use risc5_rsc::Module;

use super::files;

pub fn oberon(bytes: &[u8]) -> bool {
    let (is_subset, is_oberon) = (program(bytes, Language::Oberon0), program(bytes, Language::Oberon));
    assert!(is_oberon || !is_subset, "Oberon includes Oberon-0");
    is_oberon
}

pub fn francis(bytes: &[u8]) -> bool {
    let source = Source::decode("Input", bytes);
    for view in [View::Tables, View::Quadruples, View::Polish] {
        shown(&source, risc5_compiler::show_francis(&source, view));
    }
    shown(&source, risc5_accumulator::listing(&source));
    program(bytes, Language::Francis)
}

pub fn program(bytes: &[u8], language: Language) -> bool {
    let source = Source::decode("Input", bytes);
    shown(&source, risc5_compiler::show_tokens(&source, language));
    shown(&source, risc5_compiler::show_ast(&source, language).map(|tree| tree.to_string()));
    shown(&source, risc5_compiler::header(&source, language)).is_some()
        && compile(&source, language, &runtime_symbols).is_some()
}

/// Goes all the way to an object, which must read back equal. In a build with assertions the optimizer verifies
/// the IR after each pass.
pub fn compile(source: &Source, language: Language, imports: SymbolFiles) -> Option<Module> {
    let unit = shown(source, risc5_compiler::analyze(source, language, imports))?;
    show(source, &unit.warnings);
    shown(source, risc5_compiler::show_symbols(source, language, imports).map(|table| table.scopes.len()));
    let [plain, optimized] = [opt::Level::None, opt::Level::Full].map(|level| {
        let mut ir = unit.ir.clone();
        opt::optimize(&mut ir, level);
        let object = shown(source, backend::generate(&ir, source).map_err(|error| vec![error]))?;
        assert_eq!(Module::read(&object.write()).as_ref(), Ok(&object));
        object.fixups().unwrap();
        Some(object)
    });
    plain.and(optimized)
}

pub fn runtime_symbols(name: &str) -> Option<&'static [u8]> {
    static SYMBOLS: LazyLock<HashMap<&str, Vec<u8>>> = LazyLock::new(|| {
        let mut symbols = HashMap::<_, Vec<u8>>::new();
        for module in risc5_runtime::MODULES {
            let source = Source::decode(module.name, module.source.as_bytes());
            let imports = |name: &str| symbols.get(name).map(Vec::as_slice);
            let unit = risc5_compiler::analyze(&source, Language::Oberon, &imports).unwrap();
            symbols.insert(module.name, unit.symbols);
        }
        symbols
    });
    SYMBOLS.get(name).map(Vec::as_slice)
}

/// The input is a grammar, and after a form feed a text to parse by it.
pub fn grammar(bytes: &[u8]) -> bool {
    let mut parts = bytes.splitn(2, |&byte| byte == 0x0C);
    let [source, input] = [(); 2].map(|()| Source::decode("Input", parts.next().unwrap_or_default()));
    let Some(grammar) = shown(&source, Grammar::read(&source)) else { return false };
    assert!(risc5_ebnf::diagram(&grammar).contains("</svg>"));
    let analysis = Analysis::new(&grammar);
    assert!(!analysis.sets().is_empty());
    show(&source, &analysis.check());
    show(&source, &grammar.doubts);
    show(&source, &analysis.ll_table().1);
    // The larger tables and charts take longer than the fuzzer allows.
    let is_small = source.text().len() <= 1500 && input.text().len() <= 400;
    if is_small {
        show(&source, &analysis.lr_table().1);
    }
    let methods = if is_small { &[Method::Ll, Method::Lr, Method::Earley][..] } else { &[Method::Ll] };
    let accepts = |method: &&Method| {
        let Some(parser) = shown(&source, Parser::new(&analysis, **method, true)) else { return false };
        let parsed = parser.parse(&input, is_small);
        show(&input, parsed.ambiguity.map(|it| it.1).as_slice());
        shown(if parsed.blames_grammar { &source } else { &input }, parsed.tree.map_err(|error| vec![error]))
            .is_some()
    };
    methods.iter().filter(accepts).count() > 0
}

pub fn grammars(root: &Path) -> Vec<Vec<u8>> {
    let read = |path: &str| std::fs::read(root.join(path)).unwrap();
    let pairs = [
        ("ebnf", "grammars/straight-line.ebnf"),
        ("straight-line", "examples/Root.slp"),
        ("c-minus", "examples/Sieve.cm"),
        ("francis", "examples/Pascal.fra"),
        ("oberon07", "examples/Hello.Mod"),
    ];
    let small = [
        "E → TE′\nE' → +TE' | ε\nT → (E) | id | aS₁\nS₁ → ab | bε\x0C(id + aab) + ab",
        "<E> ::= <E> + <E> | ( <E> ) | <N>\n<N> ::= 0 | ... | 9\x0C1 + (2 + 3) + 4",
        "list = item, {',', item}; item = 2 * 'a' | ['b'], 'c' | '(', list, ')';\x0Caa, (c, bc)",
        "S ::= S ',' word | word?\nword ::= [a-z] [a-z0-9]* | '\"' [^\"]+ '\"'\x0Cx1, \"a b\", y",
        "S = A | B \"x\". A = B | \"a\". B = A | ∅.\x0Cax",
    ];
    let large = pairs.map(|(name, text)| [read(&format!("grammars/{name}.ebnf")), read(text)].join(&0x0C));
    large.into_iter().chain(small.map(Vec::from)).collect()
}

pub fn assembly(bytes: &[u8]) -> bool {
    let source = Source::decode("Input", bytes);
    match assemble(source.text()) {
        Ok(assembly) => {
            assert_eq!(assemble(&listing(&assembly.words)).unwrap().words, assembly.words);
            true
        }
        Err(error) => {
            assert!((1..=source.line(error.line as u32).chars().count() + 1).contains(&error.column));
            false
        }
    }
}

pub fn listings(root: &Path) -> Vec<Vec<u8>> {
    let labels = "start: MOV R0, table ; its address\nloop: again: LDB R1, [R0-0x10]\n BNE loop\n BL start\n\
        MHI R2, 0xFFFF\n MOV R3, H\n MOV R3, NZCV\n STI\n RTI CLI\n B -1\ntable: .word -table\n";
    let objects = files(root, "rsc").into_iter().map(|bytes| Module::read(&bytes).unwrap().code);
    let listings = objects.map(|code| listing(&code[..code.len().min(40)]));
    listings.chain([labels.into()]).map(String::into_bytes).collect()
}

fn listing(words: &[u32]) -> String {
    words.iter().map(|&word| disassemble(word) + "\n").collect()
}

/// A refusal must have a message.
fn shown<T>(source: &Source, result: Result<T, Vec<Diagnostic>>) -> Option<T> {
    if let Err(errors) = &result {
        assert!(!errors.is_empty());
        show(source, errors);
    }
    result.ok()
}

/// A message must have a place in the text.
fn show(source: &Source, diagnostics: &[Diagnostic]) {
    for diagnostic in diagnostics {
        assert!(source.text().get(diagnostic.span.range()).is_some(), "{diagnostic:?}");
        assert!(
            diagnostic
                .human(source, false)
                .contains(&risc5_compiler::diagnostic::harmless::line(&diagnostic.message)),
            "{diagnostic:?}"
        );
    }
}
