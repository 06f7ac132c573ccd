//! Variables: declaring them, giving them values, choosing a part of one, and observing them.

use super::types::Type;
use super::{Generator, Trap, number};
use crate::draft::{optional, replaceable, tied};

/// A variable, or a part of one.
#[derive(Clone)]
pub struct Variable {
    pub name: String,
    pub of: Type,
    pub is_writable: bool,
    pub is_exported: bool,
    /// Whether it is a VAR parameter, whose record may be an extension.
    pub is_reference: bool,
}

impl Variable {
    pub fn new(name: String, of: Type, is_writable: bool) -> Self {
        Self { name, of, is_writable, is_exported: false, is_reference: false }
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Use {
    Read,
    Write,
}

pub type Wanted<'a> = &'a dyn Fn(&Generator, &Type) -> bool;

impl Generator<'_> {
    /// A new variable with a value, for all to use.
    pub fn declare(&mut self, of: Type) -> Variable {
        let is_global = self.scopes.len() == 1;
        let (name, is_exported) =
            (self.name(if is_global { "g" } else { "v" }), is_global && self.dice.percent(35));
        let path = if is_global { format!("{}.{name}", self.module) } else { name.clone() };
        let declaration = format!("{name}{}: {};\n", if is_exported { "*" } else { "" }, self.spell(&of));
        let setup = self.initialize(&path, &of, &name);
        self.scope().declarations += &tied(&name, declaration);
        self.scope().setup += &tied(&name, setup + "\n");
        self.variables.push(Variable { is_exported, ..Variable::new(path, of, true) });
        self.variables.last().unwrap().clone()
    }

    /// A new variable that only its maker knows, and sets.
    pub fn temporary(&mut self, prefix: &str, of: &Type) -> String {
        let name = self.name(prefix);
        let declaration = tied(&name, format!("{name}: {};\n", self.spell(of)));
        self.scope().declarations += &declaration;
        name
    }

    /// `salt` is the variable's name, or within an array the counter that makes its elements differ.
    fn initialize(&mut self, path: &str, of: &Type, salt: &str) -> String {
        let dice = self.dice;
        let known = dice.any(self.variables.iter().filter(|it| it.of == Type::Integer));
        let mut integer = match known.filter(|_| dice.percent(60)) {
            Some(known) => replaceable(format!("({} + {})", known.name, dice.between(0, 9)), "1"),
            None if *of == Type::Integer => number(self.dice.constant()),
            None => format!("(zero + {})", number(self.dice.constant())),
        };
        if salt.starts_with('i') {
            integer = format!("({salt} * {} + {integer})", number(self.dice.constant()));
        }
        let value = match of {
            Type::Integer => integer,
            Type::Byte => format!("{integer} MOD 256"),
            Type::Char => format!("CHR({integer} MOD 128)"),
            Type::Boolean => format!("ODD({integer})"),
            Type::Real => format!("FLT({integer} MOD 1000) / 8.0"),
            Type::Set => format!("{{{integer} MOD 32, {}..{}}}", dice.between(0, 9), dice.between(9, 20)),
            Type::Text(length) => self.string(length.unwrap() - 1),
            Type::Procedure(signature) => dice.pick(&self.signatures[*signature].members),
            Type::Array(length, element) => {
                let index = self.temporary("i", &Type::Integer);
                let each = self.initialize(&format!("{path}[{index}]"), element, &index);
                return format!("FOR {index} := 0 TO {} DO {each} END;", length.unwrap() - 1);
            }
            Type::Record(record) => {
                let fields = self.records[*record].fields.clone().into_iter();
                let fields =
                    fields.map(|(field, of)| self.initialize(&format!("{path}.{field}"), &of, salt) + " ");
                return format!("{}{path}.next := NIL;", String::from_iter(fields));
            }
            Type::Pointer(record) => {
                let field = &self.records[*record].fields[0].0.clone();
                return format!("{} {path}.{field} := {integer};", self.allocate(path, *record));
            }
        };
        format!("{path} := {value};")
    }

    /// Points a variable at a new record of its type or an extension.
    pub fn allocate(&mut self, path: &str, record: usize) -> String {
        match self.extension(record) {
            same if same == record => format!("NEW({path});"),
            extension => {
                let fresh = self.temporary("new", &Type::Pointer(extension));
                format!("NEW({fresh}); {path} := {fresh};")
            }
        }
    }

    /// Folds an INTEGER into the checksum.
    pub fn fold(&mut self, value: &str) -> String {
        format!("{0} := ROR({0}, 27) + {value};", self.scope().checksum)
    }

    /// Folds all that a variable holds into the checksum.
    pub fn observe(&mut self, path: &str, of: &Type) -> String {
        self.observe_parts(path, of) + "\n"
    }

    fn observe_parts(&mut self, path: &str, of: &Type) -> String {
        match of {
            Type::Integer | Type::Byte => self.fold(path),
            Type::Char | Type::Boolean | Type::Real | Type::Set => self.fold(&format!("ORD({path})")),
            Type::Procedure(_) => self.fold(&format!("ORD({path} = NIL)")),
            Type::Text(length) => self.observe_parts(path, &Type::array(*length, Type::Char)),
            Type::Array(_, element) => {
                let index = self.temporary("i", &Type::Integer);
                let each = self.observe_parts(&format!("{path}[{index}]"), element);
                self.scope().spend(8);
                format!("FOR {index} := 0 TO LEN({path}) - 1 DO {each} END;")
            }
            Type::Record(record) | Type::Pointer(record) => {
                let fields = self.records[*record].fields.clone().into_iter();
                fields
                    .map(|(field, of)| optional(self.observe_parts(&format!("{path}.{field}"), &of)))
                    .collect()
            }
        }
    }

    /// A variable, or a part of one, of exactly this type.
    pub fn place(&mut self, of: &Type, purpose: Use, depth: usize) -> String {
        self.place_or_new(&|_, it| it == of, of, purpose, depth).name
    }

    /// One of a few INTEGERs that both callers and callees favour, so that aliases do occur.
    pub fn favourite(&self) -> Option<String> {
        let first = |cell: &dyn Fn(&Variable) -> Option<String>| {
            self.variables.iter().filter(|it| it.is_writable).find_map(cell)
        };
        let cells = [
            first(&|it| self.first_integer(it).filter(|_| it.of == Type::Integer)),
            first(&|it| self.first_integer(it).filter(|_| it.of.is_structured())),
            first(&|it| self.first_integer(it).filter(|_| matches!(it.of, Type::Pointer(_)))),
        ];
        self.dice.any(cells.into_iter().flatten())
    }

    pub fn first_integer(&self, Variable { name, of, .. }: &Variable) -> Option<String> {
        match of {
            Type::Integer => Some(name.clone()),
            Type::Array(_, element) if **element == Type::Integer => Some(format!("{name}[0]")),
            Type::Record(it) | Type::Pointer(it) => Some(format!("{name}.{}", self.records[*it].fields[0].0)),
            _ => None,
        }
    }

    /// If there is none of a wanted type, one that fits `model` is declared.
    pub fn place_or_new(&mut self, wanted: Wanted, model: &Type, purpose: Use, depth: usize) -> Variable {
        self.find(wanted, purpose, depth).unwrap_or_else(|| self.declare(self.closed(model)))
    }

    /// `depth` limits the expressions in its indices.
    pub fn find(&mut self, wanted: Wanted, purpose: Use, depth: usize) -> Option<Variable> {
        let dice = self.dice;
        let usable = |it: &&Variable| self.holds(&it.of, it.is_writable, wanted, purpose);
        let usable = Vec::from_iter(self.variables.iter().filter(usable));
        // The latest are favoured: they are the locals, and a variable used often gives passes more to do.
        let recent = usable.len().saturating_sub(dice.weighted(&[(3, 99), (2, 6), (2, 3)]));
        let mut place = (*dice.any(&usable[recent..])?).clone();
        loop {
            let Variable { name, of, is_writable, .. } = &place;
            let is_writable = *is_writable || matches!(of, Type::Pointer(_));
            let parts =
                self.parts(of).into_iter().filter(|(_, it)| self.holds(it, is_writable, wanted, purpose));
            let is_found = wanted(self, of) && (place.is_writable || purpose == Use::Read);
            let Some((field, part)) = dice.any(parts).filter(|_| !is_found || dice.percent(30)) else {
                return Some(place);
            };
            let name = match of {
                Type::Text(length) if purpose == Use::Write => {
                    let room = length.map_or(format!("(LEN({name}) - 1)"), |it| (it - 1).to_string());
                    format!("{name}[{} MOD {room}]", self.integer(0))
                }
                Type::Text(length) | Type::Array(length, _) => {
                    format!("{name}[{}]", self.index(name, *length, depth))
                }
                Type::Pointer(_) if field.is_empty() => format!("{name}^"),
                _ => format!("{name}.{field}"),
            };
            place = Variable::new(name, part, is_writable);
        }
    }

    /// What one selector leads to, with the field's name if it is a field.
    fn parts(&self, of: &Type) -> Vec<(String, Type)> {
        match of {
            Type::Text(_) => vec![(String::new(), Type::Char)],
            Type::Array(_, element) => vec![(String::new(), (**element).clone())],
            Type::Record(record) => self.records[*record].fields.clone(),
            Type::Pointer(record) => vec![(String::new(), Type::Record(*record))],
            _ => Vec::new(),
        }
    }

    fn holds(&self, of: &Type, is_writable: bool, wanted: Wanted, purpose: Use) -> bool {
        let inner_is_writable = is_writable || matches!(of, Type::Pointer(_));
        wanted(self, of) && (is_writable || purpose == Use::Read)
            || self.parts(of).iter().any(|(_, part)| self.holds(part, inner_is_writable, wanted, purpose))
    }

    pub fn index(&mut self, array: &str, length: Option<i32>, depth: usize) -> String {
        let dice = self.dice;
        let slip = if self.risks(Trap::Index) { dice.pick(&[-1, 1]) } else { 0 };
        let bound = length.map_or_else(|| length_of(array), |it| it.to_string());
        let counted = self.counters.iter().filter_map(|it| it.index(dice, &bound, length, slip));
        match (dice.any(counted), length) {
            (Some(index), _) if dice.percent(85) => index,
            (_, Some(length)) if dice.percent(45) => dice.between(0, length - 1).to_string(),
            (_, None) if dice.percent(30) => {
                dice.pick(&[slip.abs().to_string(), format!("{bound} - {}", 1 - slip)])
            }
            _ => {
                let plain = dice.any(self.variables.iter().filter(|it| it.of == Type::Integer));
                let value = match depth {
                    0 => plain.map_or("zero".into(), |it| replaceable(&it.name, "0")),
                    _ => self.integer(depth - 1),
                };
                match slip {
                    0 => format!("{value} MOD {bound}"),
                    1 => format!("{value} MOD ({bound} + 1)"),
                    _ => format!("{value} MOD {bound} - 1"),
                }
            }
        }
    }
}

/// The length of an open array. It is a parameter or a row of one, and all rows are as long.
pub fn length_of(array: &str) -> String {
    array.split_once('[').map_or(format!("LEN({array})"), |(matrix, _)| format!("LEN({matrix}[0])"))
}
