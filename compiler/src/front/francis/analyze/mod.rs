//! The book's syntax analyzer, less the parsing: checks names and types, fills the tables and makes quadruples.

mod expressions;
mod statements;

use super::ast::{self, Class, Declaration};
use super::lexer::Kind;
use super::quadruple::{Formula, Quadruple, Step, Translation, Unit};
use super::tables::Tables;
use crate::front::Report;
use crate::front::scope::Scopes;
use crate::front::storage::Storage;
use crate::front::tokens::Name;
use crate::{Diagnostic, Span};
use rustc_hash::FxHashMap;

/// The result is whole only if nothing has been reported.
pub fn analyze<'a>(units: &[ast::Unit<'a>], tables: Tables<'a>, report: &mut Report<'a>) -> Translation<'a> {
    let mut analyzer = Analyzer {
        units,
        tables,
        quadruples: vec![],
        formulas: vec![],
        subroutines: Scopes::new(),
        locals: Scopes::new(),
        placed: FxHashMap::default(),
        jumps: vec![],
        report,
    };
    // A call may come before the subroutine.
    for (index, unit) in units.iter().enumerate() {
        analyzer.subroutines.introduce(unit.name, index, analyzer.report);
    }
    let units = units.iter().filter_map(|unit| analyzer.unit(unit)).collect();
    Translation {
        tables: analyzer.tables,
        quadruples: analyzer.quadruples,
        units,
        formulas: analyzer.formulas,
    }
}

struct Analyzer<'a, 'r> {
    units: &'r [ast::Unit<'a>],
    tables: Tables<'a>,
    quadruples: Vec<Quadruple>,
    formulas: Vec<Formula>,
    /// Indices into `units`. Only `CALL` sees these names.
    subroutines: Scopes<'a, usize>,
    /// Rows of table 5.
    locals: Scopes<'a, usize>,
    /// Where each label stands before a statement.
    placed: FxHashMap<usize, Span>,
    /// The quadruples of the unit's `GTO`s, each with its label, until all labels are placed.
    jumps: Vec<(usize, usize)>,
    report: &'r mut Report<'a>,
}

impl<'a> Analyzer<'a, '_> {
    fn unit(&mut self, unit: &ast::Unit<'a>) -> Option<Unit> {
        let (start, mut storage) = (self.quadruples.len(), Storage::default());
        self.locals.open();
        self.locals.forget_undeclared();
        let parameters: Vec<_> = unit.parameters.iter().filter_map(|it| self.declare(it, true)).collect();
        for declaration in &unit.declarations {
            if let Some(row) = self.declare(declaration, false) {
                let bytes = (self.tables.length(row) as u64).saturating_mul(4);
                storage.reserve(bytes, declaration.name.span, self.report);
            }
        }
        unit.statements.iter().for_each(|statement| self.statement(statement));
        self.resolve_jumps();
        for unused in self.locals.close().into_iter().skip(parameters.len()).filter(|binding| !binding.used) {
            let what = if self.class(unused.meaning) == Class::Label { "label" } else { "variable" };
            self.report
                .add(Diagnostic::warning(unused.span, format!("{what} `{}` is never used", unused.name)));
        }
        let name = (!unit.name.text.is_empty()).then(|| self.tables.row_at(unit.name.span))?;
        self.tables.identifiers[name].class = Class::Subroutine;
        self.tables.identifiers[name].pointer = Some(start);
        Some(Unit { name, parameters, quadruples: start..self.quadruples.len(), span: unit.name.span })
    }

    fn declare(&mut self, declaration: &Declaration<'a>, is_parameter: bool) -> Option<usize> {
        let Declaration { name, class, ref sizes } = *declaration;
        let row = (!name.text.is_empty()).then(|| self.tables.row_at(name.span))?;
        self.locals.introduce(name, row, self.report).then_some(())?;
        if let Some(&(_, span)) = sizes.iter().find(|&&(size, _)| size == 0) {
            self.report.error(span, "a dimension needs at least one element");
        }
        let mut pointer = None;
        if let Class::Array(type_) = class {
            let sizes =
                if is_parameter { vec![0] } else { sizes.iter().map(|&(it, _)| it as usize).collect() };
            pointer = Some(self.tables.inform([type_ as usize, sizes.len()].into_iter().chain(sizes)));
        }
        let identifier = &mut self.tables.identifiers[row];
        (identifier.class, identifier.is_parameter, identifier.pointer) = (class, is_parameter, pointer);
        self.emit(Step::Declare(row), name.span);
        Some(row)
    }

    fn resolve_jumps(&mut self) {
        for (jump, label) in std::mem::take(&mut self.jumps) {
            let (Quadruple { step, span }, label) =
                (&mut self.quadruples[jump], &mut self.tables.identifiers[label]);
            if label.pointer.is_none() {
                self.report.error(*span, format!("no statement has the label `{}`", label.name));
            }
            // Once it has a pointer, a missing label is not reported again.
            *step = Step::GoTo(*label.pointer.get_or_insert(jump));
        }
    }

    /// Appends a quadruple, and gives its index.
    fn emit(&mut self, step: Step, span: Span) -> usize {
        self.quadruples.push(Quadruple { step, span });
        self.quadruples.len() - 1
    }

    fn class(&self, row: usize) -> Class {
        self.tables.identifiers[row].class
    }

    /// The row of a name whose class is known.
    fn look_up(&mut self, name: Name<'a>) -> Option<usize> {
        if let Some(&row) = self.locals.look_up(name.text).map(|binding| &binding.meaning) {
            return Some(row).filter(|&row| self.class(row) != Class::Unknown);
        }
        let mut error = self.locals.undeclared::<Kind>(name, self.report)?;
        let declares = |unit: &ast::Unit| unit.declarations.iter().any(|other| other.name.text == name.text);
        if self.subroutines.look_up(name.text).is_some() {
            error = error.with_note("the name of a subroutine can only follow `CALL`");
        } else if self.units.iter().any(declares) {
            error = error.with_note("names are local to the program or subroutine that declares them");
        }
        self.report.add(error);
        None
    }

    /// Reports that a name is not the `wanted` kind of thing.
    fn misused<Nothing>(&mut self, name: Name, row: usize, wanted: &str) -> Option<Nothing> {
        let found = self.class(row).describe();
        self.report.error(name.span, format!("expected {wanted}, but `{}` is {found}", name.text));
        None
    }
}
