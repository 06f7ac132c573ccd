//! Resolves names and checks types, and so turns the syntax tree into the typed tree.
//!
//! Whatever is wrong gets the type [`ERROR`], of which nothing more is said. The typed tree of a module with
//! errors is never lowered.

mod builtins;
mod calls;
mod compatibility;
mod declarations;
mod designators;
mod expressions;
mod names;
mod statements;
mod symbols;
mod type_case;
mod type_declarations;

use std::rc::Rc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::ast::{self, Name};
use super::interface::{ExportKind, External, ModuleId};
use super::predeclared::{self, Builtin, Io};
use super::symbol_file::Importer;
use super::typed::{Callee, Expression, ExpressionKind, Module, VariableId};
use super::types::{ERROR, TypeId, Types};
use crate::front::Report;
use crate::front::scope::{Binding, Scopes};
use crate::{Diagnostic, Language, Span, SymbolFiles};
pub use symbols::symbols;
use type_case::{Loan, Narrowed};

/// The depth of a module's own scope. The predeclared names lie outside it.
const MODULE_DEPTH: usize = 1;
/// Oberon's loader keeps the names of modules and commands in 32 bytes, with a closing 0X.
const LONGEST_LOADER_NAME: usize = 31;

pub fn check<'a>(
    syntax: &ast::Module<'a>,
    language: Language,
    files: SymbolFiles<'a>,
    report: &mut Report<'a>,
) -> Module<'a> {
    let mut checker = Checker::new(syntax, language, files, report);
    checker.module(syntax);
    checker.bind_io();
    Module { interfaces: checker.importer.interfaces, ..checker.module }
}

/// The modules behind the predeclared procedures that a module calls, each with its first use.
pub fn io_modules<'a>(
    syntax: &ast::Module<'a>,
    language: Language,
    report: &mut Report<'a>,
) -> impl Iterator<Item = (&'static str, Span)> + use<> {
    let mut checker = Checker::new(syntax, language, &|_| None, report);
    checker.module(syntax);
    let mut seen = FxHashSet::default();
    checker
        .io_uses()
        .into_iter()
        .map(|(_, name, span)| (name, span))
        .filter(move |(name, _)| seen.insert(*name))
}

/// What a name stands for.
#[derive(Clone)]
enum Entity {
    Constant {
        type_: TypeId,
        value: i32,
        /// What it stands for where the key may depend on it.
        for_key: i32,
    },
    String(Rc<[u8]>),
    Type(TypeId),
    Variable(VariableId),
    ImportedVariable(TypeId, External),
    Procedure {
        type_: TypeId,
        callee: Callee,
        nested: bool,
    },
    Builtin(Builtin),
    Io(Io),
    Module(ModuleId),
    System,
    Error,
}

impl Entity {
    fn describe(&self) -> &'static str {
        match self {
            Entity::Constant { .. } | Entity::String(_) => "a constant",
            Entity::Type(_) => "a type",
            Entity::Variable(_) | Entity::ImportedVariable(..) => "a variable",
            Entity::Procedure { .. } => "a procedure",
            Entity::Builtin(_) | Entity::Io(_) => "a predeclared procedure",
            Entity::Module(_) | Entity::System => "a module",
            Entity::Error => "unknown",
        }
    }
}

/// How REAL constants are computed. A module's key must be the one that Wirth's compiler gives it.
#[derive(Clone, Copy, PartialEq)]
enum Folding {
    AsRun,
    /// For what may reach the interface: negation gives zero a sign too.
    ForKey,
    /// Likewise, and literals are rounded as by that compiler.
    ForExport,
}

struct Checker<'a, 'r> {
    module: Module<'a>,
    language: Language,
    report: &'r mut Report<'a>,
    importer: Importer<'a>,
    scopes: Scopes<'a, Entity>,
    /// The names of each scope that has ended, by the place of its procedure's or module's name.
    closed: FxHashMap<Span, Vec<Binding<'a, Entity>>>,
    /// The types that the current scope has yet to declare, and the pointers that wait for each.
    coming_types: FxHashMap<&'a str, Vec<(TypeId, Span)>>,
    /// The types of variables within the arms of a CASE on their type.
    narrowed: FxHashMap<VariableId, Narrowed>,
    /// How many things so far may have changed a pointer under another name.
    disturbances: u32,
    /// The locals that the calls in the current statement pass for VAR parameters.
    loans: Vec<Loan>,
    /// The first call of each of Oberon-0's procedures.
    io_calls: Vec<(Io, Span)>,
    /// Whether procedures need no export mark to be commands, as in the 2005 edition of Oberon-0.
    all_are_commands: bool,
    folding: Folding,
}

impl<'a, 'r> Checker<'a, 'r> {
    fn new(
        syntax: &ast::Module<'a>,
        language: Language,
        files: SymbolFiles<'a>,
        report: &'r mut Report<'a>,
    ) -> Self {
        let module = Module {
            name: syntax.heading.name,
            standalone: syntax.heading.standalone,
            types: Types::new(),
            interfaces: vec![],
            imports: vec![],
            io: FxHashMap::default(),
            variables: vec![],
            globals: vec![],
            procedures: vec![],
            body: vec![],
            end: syntax.block.end.start,
            exports: vec![],
            pointer_types: vec![],
            entries: vec![],
            commands: vec![],
            puns: Vec::new(),
            forges_pointers: false,
            body_reads_flags: false,
        };
        Checker {
            module,
            language,
            report,
            importer: Importer::new(files),
            scopes: Scopes::new(),
            closed: FxHashMap::default(),
            coming_types: FxHashMap::default(),
            narrowed: FxHashMap::default(),
            disturbances: 0,
            loans: vec![],
            io_calls: vec![],
            all_are_commands: syntax.heading.sees_io() && !syntax.has_export_marks,
            folding: Folding::AsRun,
        }
    }

    fn module(&mut self, syntax: &ast::Module<'a>) {
        if self.report.is_abandoned() {
            return;
        }
        self.predeclare(syntax.heading.sees_io());
        self.require_loadable(syntax.heading.name, "a module");
        self.scopes.open();
        for import in &syntax.heading.imports {
            let entity = self.import(import.module);
            self.declare(import.alias, entity);
        }
        self.module.globals = self.declarations(&syntax.block.declarations);
        self.scopes.forget_undeclared();
        self.module.body = self.statements(&syntax.block.body);
        self.close_scope(syntax.heading.name);
    }

    fn predeclare(&mut self, with_io: bool) {
        let types = predeclared::TYPES.map(|(name, type_)| (name, Entity::Type(type_)));
        let procedures = predeclared::PROCEDURES.map(|(name, builtin)| (name, Entity::Builtin(builtin)));
        let io = Io::ALL.map(|io| (io.name(), Entity::Io(io))).into_iter();
        let io = io.chain([("Switch", Entity::Builtin(Builtin::Switch))]).filter(|_| with_io);
        for (text, entity) in types.into_iter().chain(procedures).chain(io) {
            self.declare(Name { text, span: Span::default() }, entity);
        }
    }

    fn import(&mut self, name: Name<'a>) -> Entity {
        let imported = match name.text {
            "" => return Entity::Error,
            "SYSTEM" => return Entity::System,
            _ if self.module.standalone => Err("a stand-alone module can import only SYSTEM".to_owned()),
            text if text == self.module.name.text => Err(format!("module `{text}` cannot import itself")),
            text => self.importer.import(text, &mut self.module.types),
        };
        self.accept(name.span, imported).map_or(Entity::Error, |module| {
            self.module.imports.push((module, name.span));
            Entity::Module(module)
        })
    }

    /// The predeclared procedures that are called, each with its module and its first use.
    fn io_uses(&self) -> Vec<(Io, &'static str, Span)> {
        let used = || self.io_calls.iter().map(|&(io, _)| io);
        self.io_calls.iter().map(|&(io, span)| (io, io.module(used()), span)).collect()
    }

    /// Imports the modules behind Oberon-0's procedures, and finds each procedure there.
    fn bind_io(&mut self) {
        let mut modules = FxHashMap::default();
        for (io, text, span) in self.io_uses() {
            let Entity::Module(module) =
                *modules.entry(text).or_insert_with(|| self.import_for(io, Name { text, span }))
            else {
                continue;
            };
            let (name, wanted) = (io.exported_name(), self.module.types.add_procedure(io.signature()));
            match self.importer.interfaces[module.0]
                .exports
                .get(name)
                .map(|export| (export.type_, &export.kind))
            {
                Some((type_, &ExportKind::Procedure(entry))) if self.module.types.same(type_, wanted) => {
                    self.module.io.insert(io, External { module, entry });
                }
                _ => {
                    let (user, wanted) = (io.name(), self.describe(wanted));
                    self.report.error(
                        span,
                        format!("`{user}` needs module `{text}` to export `{name}` as {wanted}"),
                    );
                }
            }
        }
    }

    /// Imports the module that holds `io`. An object could not tell that from itself if they had one name.
    fn import_for(&mut self, io: Io, module: Name<'a>) -> Entity {
        if module.text != self.module.name.text {
            return self.import(module);
        }
        let message = format!(
            "`{}` comes from the runtime's module `{}`, so this module needs another name",
            io.name(),
            module.text
        );
        self.report
            .add(Diagnostic::error(module.span, message).with_label(self.module.name.span, "rename it"));
        Entity::Error
    }

    fn require_loadable(&mut self, name: Name, what: &str) {
        if name.text.len() > LONGEST_LOADER_NAME {
            self.report
                .error(name.span, format!("the name of {what} has at most {LONGEST_LOADER_NAME} characters"));
        }
    }

    /// Reports a message that comes as an error.
    fn accept<Value>(&mut self, span: Span, result: Result<Value, String>) -> Option<Value> {
        result.map_err(|message| self.report.error(span, message)).ok()
    }

    /// Reports an error, and gives the expression that stands for it.
    fn wrong(&mut self, span: Span, message: impl Into<String>) -> Expression<'a> {
        self.report.error(span, message);
        invalid(span)
    }

    fn text(&self, span: Span) -> &'a str {
        &self.report.source().text()[span.range()]
    }

    /// A piece of the source as a message shows it.
    fn quote(&self, span: Span) -> String {
        match self.text(span) {
            text if text.len() > 60 || text.contains('\n') => "this".to_owned(),
            text => format!("`{text}`"),
        }
    }

    fn describe(&self, type_: TypeId) -> String {
        self.module.types.describe(type_)
    }
}

fn constant<'a>(value: i32, type_: TypeId, span: Span) -> Expression<'a> {
    Expression { kind: ExpressionKind::Constant(value), type_, span }
}

/// Stands for an expression whose error has been reported.
fn invalid<'a>(span: Span) -> Expression<'a> {
    constant(0, ERROR, span)
}
