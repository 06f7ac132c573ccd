//! The symbol table of any language: its scopes, and the class, type, size and place of each name.
//!
//! A front end lists the names, and says which are global and which local. [`Table::locate`] then asks the
//! back end where each lies, so that the table cannot disagree with the code.

use crate::backend::Places;
use crate::{Diagnostic, Span, limits};

/// Scopes, each before those inside it.
#[derive(Default)]
pub struct Table {
    /// The first is the outermost.
    pub scopes: Vec<Scope>,
}

/// Names that are declared together.
pub struct Scope {
    /// `module`, `global`, `procedure`, `block` or `record`.
    pub kind: &'static str,
    /// That of the symbol which opens it. A block and the global scope have none.
    pub name: Option<String>,
    /// Where it starts.
    pub span: Span,
    /// The scope around it.
    pub parent: Option<usize>,
    /// How many scopes are around it.
    pub level: usize,
    /// In the order of their declaration.
    pub symbols: Vec<Symbol>,
    /// The next free offset of sequential allocation.
    end: u32,
}

/// A declared name.
pub struct Symbol {
    /// As it is written.
    pub name: String,
    /// Of the declaration.
    pub span: Span,
    /// What it stands for.
    pub class: Class,
    /// In the language's own notation.
    pub type_: Option<String>,
    /// The bytes of a type, or those that the name itself takes.
    pub size: Option<u32>,
    /// Of a constant; for an import, the module's own name.
    pub value: Option<String>,
    /// Whether other modules see it.
    pub exported: bool,
    /// Where the code for RISC5 keeps it.
    pub home: Option<Home>,
    /// Its offset if the variables of its scope lay one after another, as in the textbooks.
    pub sequential: Option<u32>,
    /// The scope of a procedure's names or of a record's fields.
    pub scope: Option<usize>,
}

/// What a name stands for.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Class {
    /// An import.
    Module,
    /// A named value.
    Constant,
    /// A named type.
    Type,
    /// A variable in the module's data.
    Global,
    /// A variable of one call.
    Local,
    /// A parameter that holds its argument's value.
    Parameter,
    /// A parameter that holds its argument's address.
    Reference,
    /// A part of a record.
    Field,
    /// Also a function, a subroutine or a main program.
    Procedure,
    /// The target of a jump.
    Label,
}

/// Where a variable or a field lies. An offset is in bytes.
#[derive(Clone, Copy)]
pub enum Home {
    /// From the start of the module's data.
    Data(u32),
    /// From the stack pointer, while the procedure has its frame.
    Frame(u32),
    /// From the start of the record.
    Record(u32),
    /// It has no memory of its own.
    Registers,
}

impl Class {
    /// As listings have it.
    pub fn name(self) -> &'static str {
        match self {
            Class::Module => "module",
            Class::Constant => "constant",
            Class::Type => "type",
            Class::Global | Class::Local => "variable",
            Class::Parameter => "parameter",
            Class::Reference => "reference",
            Class::Field => "field",
            Class::Procedure => "procedure",
            Class::Label => "label",
        }
    }
}

impl Symbol {
    pub(super) fn new(name: &str, span: Span, class: Class) -> Symbol {
        let (type_, size, value, home, sequential, scope) = Default::default();
        Symbol {
            name: name.into(),
            span,
            class,
            type_,
            size,
            value,
            exported: false,
            home,
            sequential,
            scope,
        }
    }

    pub(super) fn of_type(self, type_: &str, size: impl Into<Option<u32>>) -> Symbol {
        Symbol { type_: Some(shortened(type_)), size: size.into(), ..self }
    }
}

/// Many names may share one long type or string, so the table keeps only its start.
pub(super) fn shortened(text: &str) -> String {
    match text.char_indices().nth(limits::SHOWN_TYPE) {
        Some((end, _)) => format!("{}...", &text[..end]),
        None => text.into(),
    }
}

impl Table {
    /// Adds an empty scope. A block's variables follow those of the scope around it.
    pub(super) fn open(
        &mut self,
        kind: &'static str,
        name: Option<&str>,
        span: Span,
        parent: Option<usize>,
    ) -> usize {
        let outer = parent.map(|parent| &self.scopes[parent]);
        let level = outer.map_or(0, |outer| outer.level + 1);
        let end = outer.filter(|_| kind == "block").map_or(0, |outer| outer.end);
        self.scopes.push(Scope {
            kind,
            name: name.map(String::from),
            span,
            parent,
            level,
            symbols: vec![],
            end,
        });
        self.scopes.len() - 1
    }

    /// Adds a symbol together with the scope that it opens, and gives that.
    pub(super) fn add_with_scope(&mut self, scope: usize, symbol: Symbol, kind: &'static str) -> usize {
        let inner = self.open(kind, Some(&symbol.name), symbol.span, Some(scope));
        self.add(scope, Symbol { scope: Some(inner), ..symbol });
        inner
    }

    pub(super) fn add(&mut self, scope: usize, mut symbol: Symbol) {
        let scope = &mut self.scopes[scope];
        if let (Class::Global | Class::Local | Class::Parameter | Class::Reference, Some(size)) =
            (symbol.class, symbol.size)
        {
            // Only variables of one byte share a word. A parameter takes a whole one.
            let bytes = if symbol.class == Class::Parameter { 4 } else { size };
            let start = if bytes == 1 { scope.end } else { scope.end.next_multiple_of(4) };
            (symbol.sequential, scope.end) = (Some(start), start + bytes);
        }
        scope.symbols.push(symbol);
    }

    pub(crate) fn check_size(&self) -> Result<(), Diagnostic> {
        let limit = limits::SHOWN_SYMBOLS;
        self.scopes.iter().flat_map(|scope| &scope.symbols).nth(limit).map_or(Ok(()), |symbol| {
            let message = format!("the file declares more names than the limit of {limit} that are shown");
            Err(Diagnostic::error(symbol.span, message))
        })
    }

    /// Gives each variable and parameter its home.
    pub(crate) fn locate(&mut self, places: &Places) {
        for symbol in self.scopes.iter_mut().flat_map(|scope| &mut scope.symbols) {
            symbol.home = match symbol.class {
                Class::Global => places.global(&symbol.name).map(Home::Data),
                Class::Local | Class::Parameter | Class::Reference => {
                    Some(places.slot(symbol.span.start).map_or(Home::Registers, Home::Frame))
                }
                _ => symbol.home,
            };
        }
    }
}
