//! The book's tables, in the forms that all languages share.

use super::ast::Class as Meaning;
use super::lexer::{self, Kind};
use super::quadruple::Step;
use super::tables::{Entry, Tables};
use crate::front::symbols::{Class, Symbol, Table};
use crate::front::{Lexeme, Report};
use crate::{Diagnostic, Source, Span};

/// The tokens, each with its pair.
pub fn lexemes(source: &Source) -> Result<Vec<Lexeme>, Vec<Diagnostic>> {
    let ((tables, tokens), _) = Report::run(source, |report| {
        let tokens = lexer::tokenize(report);
        (Tables::placed(&tokens, report), tokens)
    })?;
    let mut lexemes = Lexeme::all(&tokens);
    for (lexeme, token) in lexemes.iter_mut().zip(&tokens).filter(|(_, it)| it.kind != Kind::EndOfFile) {
        lexeme.pair = Some(tables.pair(Entry::of(token.kind).unwrap_or_else(|| tables.entry_at(token.span))));
    }
    Ok(lexemes)
}

/// Only the names of the units are global.
pub fn symbols(source: &Source) -> Result<Table, Vec<Diagnostic>> {
    let (translation, _) = Report::run(source, super::quadruples)?;
    let (tables, mut table) = (&translation.tables, Table::default());
    let global = table.open("global", None, Span::default(), None);
    for (index, unit) in translation.units.iter().enumerate() {
        let parameters = Vec::from_iter(unit.parameters.iter().map(|&row| type_of(tables, row))).join(", ");
        let type_ = if index == 0 { "PROGRAM".into() } else { format!("SUBROUTINE({parameters})") };
        let symbol = Symbol::new(tables.identifiers[unit.name].name, unit.span, Class::Procedure);
        let scope = table.add_with_scope(global, symbol.of_type(&type_, None), "procedure");
        for quadruple in &translation.quadruples[unit.quadruples.clone()] {
            if let Step::Declare(row) = quadruple.step {
                table.add(scope, declared(tables, row, quadruple.span, index == 0));
            }
        }
    }
    Ok(table)
}

fn declared(tables: &Tables, row: usize, span: Span, is_in_main: bool) -> Symbol {
    let identifier = &tables.identifiers[row];
    let (class, words) = match identifier.class {
        Meaning::Label => return Symbol::new(identifier.name, span, Class::Label),
        Meaning::Array(_) if identifier.is_parameter => (Class::Reference, 2),
        _ if identifier.is_parameter => (Class::Reference, 1),
        Meaning::Array(_) if is_in_main => (Class::Global, tables.length(row)),
        _ => (Class::Local, tables.length(row)),
    };
    Symbol::new(identifier.name, span, class).of_type(&type_of(tables, row), 4 * words as u32)
}

/// Like `REAL` or `REAL(2,3)`.
fn type_of(tables: &Tables, row: usize) -> String {
    let (identifier, element) = (&tables.identifiers[row], tables.type_of(Entry::Identifier(row)).name());
    match identifier.class {
        Meaning::Array(_) if identifier.is_parameter => format!("{element}()"),
        Meaning::Array(_) => {
            format!("{element}({})", Vec::from_iter(tables.sizes(row).iter().map(usize::to_string)).join(","))
        }
        _ => element.into(),
    }
}
