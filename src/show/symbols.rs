//! The symbol table, one scope after another.

use std::fmt::Write;

use risc5_compiler::symbols::{Class, Home, Symbol, Table};
use risc5_compiler::{Source, show_symbols};

use super::json;
use crate::build::{Form, Modules, on_large_stack};
use crate::{Error, Message, Options, Target};

/// That of the last module.
pub(super) fn show(modules: &Modules, as_json: bool, options: &Options) -> Result<String, Error> {
    let module = modules.list.last().expect("the source is last");
    let Form::Source(source, language) = &module.form else { unreachable!("only a source has this stage") };
    if options.target != Target::Risc5 {
        return Err(Error::input(
            &module.path,
            "the symbol table has the offsets of RISC5: leave out --target",
        ));
    }
    let table = on_large_stack(|| show_symbols(source, *language, &|name| modules.symbol_file(module, name)))
        .map_err(|errors| Error::Source(Message::compiler(source, errors)))?;
    Ok(if as_json { json::symbols(source, *language, &table) } else { listing(source, &table) })
}

fn listing(source: &Source, table: &Table) -> String {
    /// One long name does not widen the column.
    const WIDEST: usize = 32;
    let names = table
        .scopes
        .iter()
        .flat_map(|scope| &scope.symbols)
        .map(|it| it.name.len() + usize::from(it.exported));
    let width = names.filter(|&length| length <= WIDEST).fold("name".len(), usize::max);
    let line = |[name, class, size, offset, sequential, type_]: [String; 6]| {
        let line = format!("  {name:width$}  {class:9}  {size:>6}  {offset:11}  {sequential:>10}  {type_}");
        line.trim_end().to_owned() + "\n"
    };
    let mut text = line(["name", "class", "size", "offset", "sequential", "type"].map(String::from));
    for scope in &table.scopes {
        let name = scope.name.as_ref().map_or(String::new(), |name| format!(" {name}"));
        _ = write!(text, "\n{}{name}: level {}", scope.kind, scope.level);
        if scope.parent.is_some() {
            _ = write!(text, ", line {}", source.line_number(scope.span.start));
        }
        text.push('\n');
        text.extend(scope.symbols.iter().map(cells).map(line));
    }
    text
}

fn cells(symbol: &Symbol) -> [String; 6] {
    let number = |number: Option<u32>| number.map_or(String::new(), |it| it.to_string());
    let offset = match symbol.home {
        Some(Home::Data(offset)) => format!("data+{offset}"),
        Some(Home::Frame(offset)) => format!("frame+{offset}"),
        Some(Home::Record(offset)) => format!("record+{offset}"),
        Some(Home::Registers) => "registers".into(),
        None => String::new(),
    };
    let type_ = symbol.type_.clone().unwrap_or_default();
    let meaning = match &symbol.value {
        Some(module) if symbol.class == Class::Module => module.clone(),
        Some(value) => format!("{type_} = {value}"),
        None => type_,
    };
    let name = format!("{}{}", symbol.name, if symbol.exported { "*" } else { "" });
    [name, symbol.class.name().into(), number(symbol.size), offset, number(symbol.sequential), meaning]
}
