//! Printing a module at one stage of its compilation.

mod assembly;
mod graph;
mod json;
mod object;
mod page;
mod symbols;

use std::path::Path;
use std::sync::Arc;

use risc5_compiler::diagnostic::harmless;
use risc5_compiler::ir::{self, Symbol};
use risc5_compiler::{Diagnostic, Language, Source, View, lexemes, opt, show_ast, show_francis, show_tokens};

use self::assembly::Assembly;
use self::object::Tables;
use crate::build::{Finder, Module, Modules, Need, on_large_stack};
use crate::files::{self, Contents};
use crate::{Error, Message, Options, Target};

/// A form that a module takes on its way to an object.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Stage {
    /// What the lexer makes of the text.
    Tokens,
    /// The syntax tree.
    Ast,
    /// The syntax tree, as a graph for Graphviz.
    AstGraph,
    /// The numbered tables of a FRANCIS program.
    Tables,
    /// The quadruples of a FRANCIS program.
    Quadruples,
    /// A FRANCIS program as its book's assembly for a machine with one register.
    Accumulator,
    /// The intermediate representation: after the first run of the pass with this name, or after all.
    Ir(Option<String>),
    /// The same, as a graph for Graphviz.
    IrGraph(Option<String>),
    /// The instructions, with the lines of source that they come from.
    Assembly,
    /// Every part of the object file.
    Object,
    /// An HTML page with source, IR and machine code side by side.
    Page,
    /// The steps from each assignment and condition of a FRANCIS program to its quadruples.
    Polish,
    /// The symbol table: scopes, types, sizes and offsets.
    Symbols,
    /// The tokens, as JSON.
    TokensJson,
    /// The syntax tree, as JSON.
    AstJson,
    /// The symbol table, as JSON.
    SymbolsJson,
}

/// The names of the optimizer's passes, for [`Stage::Ir`].
pub fn pass_names() -> Vec<&'static str> {
    opt::pass_names()
}

/// A source file as it is at a stage. [`Stage::Assembly`] and [`Stage::Object`] can be shown of an `.rsc` file too.
pub fn show(stage: &Stage, path: &Path, options: &Options) -> Result<String, Error> {
    text_of(stage, path, &options.for_file(path)?).map(harmless::lines)
}

fn text_of(stage: &Stage, path: &Path, options: &Options) -> Result<String, Error> {
    let (language, bytes) = match (Contents::read(path, options.language)?, stage) {
        (Contents::Source(language, bytes), _) => (language, bytes),
        (Contents::Object(object), Stage::Assembly | Stage::Object) => {
            let file = object.debug.as_ref().map(|debug| Path::new(&debug.source)).filter(|it| it.is_file());
            let source = file.and_then(|file| Some(Source::decode(file, &files::read(file).ok()?)));
            return listing(stage, path, &object, source.as_ref(), None, &|_, _| None);
        }
        (Contents::Object(_), _) => {
            return Err(Error::input(path, "of an object only asm and object can be shown"));
        }
        (Contents::Image(_), _) => {
            return Err(Error::input(path, "an image has no stages; `readelf -a` lists it"));
        }
    };
    let front_end = |step: &(dyn Fn(&Source) -> Result<String, Vec<Diagnostic>> + Sync)| {
        let source = Arc::new(Source::decode(path, &bytes).with(options.switches()));
        on_large_stack(|| step(&source)).map_err(|errors| Error::Source(Message::compiler(&source, errors)))
    };
    match stage {
        _ if options.hash_names && language != Language::Francis => Err(Error::input(
            path,
            format!("--hash is only for FRANCIS, and this file is read as {language}"),
        )),
        Stage::Assembly if options.target == Target::Accumulator => {
            text_of(&Stage::Accumulator, path, options)
        }
        Stage::Tokens => front_end(&|source| show_tokens(source, language)),
        Stage::TokensJson => {
            front_end(&|source| Ok(json::tokens(source, language, &lexemes(source, language)?)))
        }
        Stage::AstJson => front_end(&|source| Ok(json::tree(language, &show_ast(source, language)?))),
        Stage::Ast => front_end(&|source| Ok(show_ast(source, language)?.to_string())),
        Stage::AstGraph => front_end(&|source| Ok(graph::tree(&show_ast(source, language)?))),
        Stage::Tables | Stage::Quadruples | Stage::Polish | Stage::Accumulator
            if language != Language::Francis =>
        {
            Err(Error::input(
                path,
                format!("only FRANCIS has this stage, and this file is read as {language}"),
            ))
        }
        Stage::Tables => front_end(&|source| show_francis(source, View::Tables)),
        Stage::Quadruples => front_end(&|source| show_francis(source, View::Quadruples)),
        Stage::Polish => front_end(&|source| show_francis(source, View::Polish)),
        Stage::Accumulator => front_end(&risc5_accumulator::listing),
        _ => {
            let file = (path.into(), Contents::Source(language, bytes));
            let mut modules = Finder::new(Need::Interfaces).files(vec![file], options)?;
            modules.analyze()?;
            show_compiled(stage, path, modules, options)
        }
    }
}

fn show_compiled(
    stage: &Stage,
    path: &Path,
    mut modules: Modules,
    options: &Options,
) -> Result<String, Error> {
    let is_shown = |module: &Module| module.path == path;
    if let Stage::Symbols | Stage::SymbolsJson = stage {
        return symbols::show(&modules, *stage == Stage::SymbolsJson, options);
    }
    if let Stage::Ir(after) | Stage::IrGraph(after) = stage {
        if let Some(pass) = after.as_deref().filter(|pass| !pass_names().contains(pass)) {
            return Err(Error::input(path, format!("there is no pass named {pass}")));
        }
        let mut ir =
            modules.list.pop().and_then(|module| module.ir).expect("the source is last, and analyzed");
        on_large_stack(|| opt::optimize_until(&mut ir, options.level(), after.as_deref()));
        return Ok(if matches!(stage, Stage::Ir(_)) { ir.to_string() } else { graph::control_flow(&ir) });
    }
    if options.target != Target::Risc5 && *stage == Stage::Assembly {
        return modules.listing(options);
    }

    modules.optimize(options, is_shown);
    let (module, object) = modules.generate(options, is_shown)?.pop().expect("a source has an object");
    let exported_name = |import: &str, entry: usize| {
        let ir = modules.imported(module, import)?.ir.as_ref()?;
        match *ir.entries.get(entry.checked_sub(1)?)? {
            Symbol::Function(id) => Some(ir.functions[id].name.clone()),
            Symbol::Global(id) => Some(ir.globals[id].name.clone()),
            _ => None,
        }
    };
    listing(stage, path, &object, module.source().map(Arc::as_ref), module.ir.as_ref(), &exported_name)
}

fn listing(
    stage: &Stage,
    path: &Path,
    object: &risc5_rsc::Module,
    source: Option<&Source>,
    ir: Option<&ir::Module>,
    exported_name: &dyn Fn(&str, usize) -> Option<String>,
) -> Result<String, Error> {
    let fixups = object.fixups().map_err(|cause| Error::input(path, cause))?;
    let assembly = Assembly::new(object, &fixups, source, exported_name);
    Ok(match stage {
        Stage::Object => format!("{}{assembly:#}", Tables(object)),
        Stage::Page if let Some((source, ir)) = source.zip(ir) => page::page(source, ir, &assembly),
        _ => assembly.to_string(),
    })
}
