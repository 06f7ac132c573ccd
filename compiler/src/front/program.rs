//! What the languages without modules share: a module's name, input and output, and integer arithmetic.

use super::Report;
use crate::ir::{
    self, Access, Binary, Builder, Callee, Contents, Function, Imported, Part, Symbol, Value, Width,
};
use crate::{Diagnostic, Header, ModuleName, Source, Span, SymbolFiles, Unit};

/// Oberon's loader keeps this many characters of a module's name.
const LONGEST_MODULE_NAME: usize = 31;

/// A procedure of the runtime: its module, and its entry number there.
pub type Procedure = (&'static str, u8);

pub const READ_INTEGER: Procedure = ("IO2005", 1);
const WRITE_BLANK_AND_INTEGER: Procedure = ("IO2005", 2);
pub const WRITE_LINE_END: Procedure = ("IO2005", 4);
const WRITE_INTEGER: Procedure = ("IO", 5);
pub const READ_REAL: Procedure = ("FrancisReals", 1);
pub const WRITE_REAL: Procedure = ("FrancisReals", 2);
pub const REAL_POWER: Procedure = ("FrancisReals", 3);

/// A variable that is no part of an array.
pub const VARIABLE: Access = Access::to(Part::Variable, Width::Word);

/// A front end for whole programs. It gives IR if it has reported no error.
pub type Translate = fn(&mut Report) -> Option<ir::Module>;

/// Only the translation tells which modules of the runtime a program needs.
pub fn header(source: &Source, translate: Translate) -> Result<Header, Vec<Diagnostic>> {
    let (ir, _) = Report::run(source, translate)?;
    let ir = ir.expect("a program without errors has been translated");
    let named = |name| ModuleName { name, span: Span::default() };
    Ok(Header { module: named(ir.name), imports: ir.imports.into_iter().map(|it| named(it.name)).collect() })
}

pub fn analyze(source: &Source, translate: Translate, files: SymbolFiles) -> Result<Unit, Vec<Diagnostic>> {
    let (ir, warnings) = Report::run(source, translate)?;
    let mut ir = ir.expect("a program without errors has been translated");
    for import in &mut ir.imports {
        let missing = || format!("the runtime's module {} is missing", import.name);
        import.key = (files(&import.name).and_then(super::oberon::key))
            .ok_or_else(|| vec![Diagnostic::error(Span::default(), missing())])?;
    }
    Ok(Unit { ir, symbols: vec![], warnings })
}

/// The module that a program becomes.
pub struct Program {
    pub ir: ir::Module,
    /// Where the runtime puts what it reads, so that no address of the program's own escapes to it.
    input: Option<Symbol>,
}

impl Program {
    /// Makes a module's name of any text. It must differ from the imports even where file names ignore case.
    pub fn new(name: &str) -> Program {
        let mut name: String = name.chars().filter(char::is_ascii_alphanumeric).collect();
        let is_taken =
            [READ_INTEGER, WRITE_INTEGER, READ_REAL].iter().any(|it| it.0.eq_ignore_ascii_case(&name));
        if is_taken || !name.starts_with(|first: char| first.is_ascii_alphabetic()) {
            name.insert_str(0, "Program");
        }
        name.truncate(LONGEST_MODULE_NAME);
        Program { ir: ir::Module { name, ..<_>::default() }, input: None }
    }

    pub fn named_after(source: &Source) -> Program {
        Program::new(&source.path().file_stem().unwrap_or_default().to_string_lossy())
    }

    pub fn variable(&mut self, name: &str, size: u32) -> Symbol {
        self.ir.add_global(name, Contents::Variable { size, pointers: vec![] })
    }

    pub fn call(&mut self, code: &mut Builder, (name, entry): Procedure, arguments: &[Value]) -> Value {
        let imports = &mut self.ir.imports;
        let module = imports.iter().position(|import| import.name == name).unwrap_or_else(|| {
            imports.push(ir::Import { name: name.into(), key: 0 });
            imports.len() - 1
        });
        code.call(Callee::Imported(Imported { module: module as u8, entry }), arguments)
    }

    /// The word that a procedure reads.
    pub fn read(&mut self, code: &mut Builder, procedure: Procedure) -> Value {
        let input = self.input.unwrap_or_else(|| self.variable("_input", 4));
        self.input = Some(input);
        let address = code.address(input);
        self.call(code, procedure, &[address]);
        code.load(VARIABLE, address)
    }

    /// Writes a line of integers with one blank between them, and none before.
    pub fn write_line(&mut self, code: &mut Builder, integers: &[Value]) {
        let no_width = code.constant(0);
        for (index, &integer) in integers.iter().enumerate() {
            match index {
                0 => self.call(code, WRITE_INTEGER, &[integer, no_width]),
                _ => self.call(code, WRITE_BLANK_AND_INTEGER, &[integer]),
            };
        }
        self.call(code, WRITE_LINE_END, &[]);
    }

    pub fn finish(mut self, body: Function) -> ir::Module {
        self.ir.body = Some(self.ir.functions.push(body));
        self.ir
    }
}

/// The address of a new variable in the frame that starts as `value`.
pub fn local(code: &mut Builder, name: &str, access: Access, value: Value) -> Value {
    let address = code.slot(name, 4);
    code.store(access, address, value);
    address
}

/// Wrapping arithmetic, in which [`Binary::Divide`] rounds toward zero. Warns of what the constants show.
pub fn arithmetic(
    code: &mut Builder,
    report: &mut Report,
    operator: Binary,
    [left, right]: [Value; 2],
    span: Span,
) -> Value {
    code.at(span.start);
    let exact =
        match (code.as_constant(left).map(i64::from), operator, code.as_constant(right).map(i64::from)) {
            (_, Binary::Divide, Some(0)) => {
                report.add(Diagnostic::warning(span, "this divides by zero, and so traps"));
                return code.truncating_divide(left, right);
            }
            (Some(a), Binary::Add, Some(b)) => a + b,
            (Some(a), Binary::Subtract, Some(b)) => a - b,
            (Some(a), Binary::Multiply, Some(b)) => a * b,
            (Some(a), Binary::Divide, Some(b)) => a / b,
            (_, Binary::Divide, _) => return code.truncating_divide(left, right),
            _ => return code.binary(operator, left, right),
        };
    let wrapped = exact as i32;
    if i64::from(wrapped) != exact {
        report.add(Diagnostic::warning(
            span,
            format!("{exact} does not fit in 32 bits, and becomes {wrapped}"),
        ));
    }
    code.constant(wrapped)
}

/// The error for a call with the wrong number of arguments.
pub fn wrong_argument_count(name: &str, span: Span, wanted: usize, found: usize) -> Diagnostic {
    let plural = if wanted == 1 { "" } else { "s" };
    Diagnostic::error(span, format!("`{name}` takes {wanted} argument{plural}, but gets {found}"))
}
