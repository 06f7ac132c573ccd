//! A hierarchy of small records, which may span modules.
//!
//! All extend the first, most of them directly, so that siblings have different fields at one offset.
//! Each comes with a function that makes one.

use std::mem::{replace, take};

use super::habits::Habit;
use super::variables::Type;
use super::{Generator, Scope};
use crate::compare::ALARM;
use crate::draft::{optional, tied};

/// A type descriptor has room for three levels of extension.
const LONGEST_LINEAGE: usize = 4;

#[derive(Clone)]
pub struct Record {
    /// It has none if it is anonymous, or hidden in another module.
    pub name: Option<String>,
    is_exported: bool,
    pub pointer: String,
    constructor: String,

    /// Itself, then its base, and so on.
    pub lineage: Vec<usize>,
    /// With those of its base.
    pub fields: Vec<(String, Type)>,
}

impl Generator<'_> {
    /// Declares the module's records, and returns their functions.
    pub fn declare_records(&mut self, spans_modules: bool) -> String {
        self.records.iter_mut().filter(|it| !it.is_exported).for_each(|it| it.name = None);
        let first = self.records.len();
        for _ in 0..if spans_modules { self.dice.between(1, 2) } else { self.dice.pick(&[2, 3, 3, 3, 3, 4]) }
        {
            self.declare_record(spans_modules);
        }

        let mark = if spans_modules || self.dice.percent(50) { "*" } else { "" };
        String::from_iter((first..self.records.len()).map(|it| self.constructor(it, mark)))
            + &self.declare_digest()
    }

    fn declare_record(&mut self, spans_modules: bool) {
        let (dice, name, index) = (self.dice, self.name("R"), self.records.len());
        let has_room = self.records.last().is_some_and(|it| it.lineage.len() < LONGEST_LINEAGE);
        let is_chained = has_room && dice.percent(if spans_modules { 70 } else { 15 });
        let base = (index > 0).then(|| self.records[if is_chained { index - 1 } else { 0 }].clone());
        let (is_named, is_exported) = dice.pick(&[(true, true), (true, false), (false, false)]);
        let qualified = |prefix: &str| format!("{}{prefix}{name}", self.module);
        self.records.push(Record {
            name: is_named.then(|| qualified("")),
            is_exported,
            pointer: qualified("To"),
            constructor: qualified("New"),

            lineage: [index].into_iter().chain(base.iter().flat_map(|it| it.lineage.clone())).collect(),
            fields: base.as_ref().map_or(Vec::new(), |it| it.fields.clone()),
        });

        let mut text = format!("To{name}* = POINTER TO ");
        if is_named {
            text += &format!("{name}; {name}{} = ", if is_exported { "*" } else { "" });
        }
        text += "RECORD ";
        if let Some(base) = &base {
            text +=
                &format!("({}) ", base.name.as_ref().filter(|_| dice.percent(50)).unwrap_or(&base.pointer));
        }
        for _ in 0..dice.pick(if base.is_some() { &[1, 1, 1, 2] } else { &[0, 0, 1] }) {
            let (field, of) = (self.name("f"), self.field_type());
            text += &tied(&field, format!("{field}*: {}; ", self.spell(&of)));
            self.records[index].fields.push((field, of));
        }
        self.types += &tied(&name, text + "END;\n");
    }

    fn field_type(&self) -> Type {
        let dice = self.dice;
        if self.tends(Habit::Links) {
            // Constructors would not end if a record could not do without another of its own type.
            let record = dice.below(self.records.len());
            Type::Pointer { record, may_be_nil: record + 1 == self.records.len() || dice.percent(25) }
        } else if self.tends(Habit::Tables) {
            Type::array(dice.pick(&[2, 4, 10, 12, 12, 16]), self.basic_type())
        } else {
            self.basic_type()
        }
    }

    fn constructor(&mut self, record: usize, mark: &str) -> String {
        let Record { pointer, constructor, .. } = self.records[record].clone();
        let (name, outer) = (constructor.replace(&self.module, ""), take(&mut self.scope));
        let setup = self.initialize_fields("new", record, true);
        let locals = replace(&mut self.scope, outer).declarations;
        optional(format!(
            "PROCEDURE {name}{mark}(): {pointer};\nVAR new: {pointer};\n{locals}BEGIN\nNEW(new);\n{setup}\
             RETURN new\nEND {name};\n"
        ))
    }

    fn declare_digest(&mut self) -> String {
        let name = self.name("Digest");
        self.digest.clone_from(&name);
        let outer = replace(&mut self.scope, Scope { checksum: "check".into(), ..Scope::default() });
        let mut body = String::new();
        for Record { pointer, lineage, mut fields, .. } in self.records.clone() {
            let own = fields.split_off(lineage.get(1).map_or(0, |&base| self.records[base].fields.len()));
            let folds = self.observe_fields(&format!("old({pointer})"), own);
            body += &optional(format!("IF old IS {pointer} THEN\n{folds}END;\n"));
        }
        let (root, locals) = (&self.records[0].pointer, replace(&mut self.scope, outer).declarations);
        optional(format!(
            "PROCEDURE {name}(old: {root}): INTEGER;\nVAR check: INTEGER;\n{locals}BEGIN\ncheck := 0;\n\
             IF old # NIL THEN\n{body}END;\nRETURN check\nEND {name};\n"
        ))
    }

    /// A constructor calls only earlier ones. It can leave a field as NEW made it.
    pub fn initialize_fields(&mut self, path: &str, record: usize, is_new: bool) -> String {
        let mut text = String::new();
        for (field, of) in self.records[record].fields.clone() {
            let path = format!("{path}.{field}");
            text += &match of {
                Type::Pointer { record: target, .. } if is_new && target == record => String::new(),
                Type::Pointer { record: target, .. } if is_new => {
                    optional(format!("{path} := {}();\n", self.records[target].constructor))
                }
                _ if is_new => optional(self.initialize(&path, &of)),
                _ => tied(&field, self.initialize(&path, &of)),
            };
        }
        text
    }

    pub fn observe_fields(&mut self, path: &str, fields: Vec<(String, Type)>) -> String {
        let mut text = String::new();
        for (field, of) in fields {
            let path = format!("{path}.{field}");
            text += &optional(match of {
                Type::Pointer { .. } => self.fold(&format!("ORD({path} = NIL)")),
                _ => self.observe(&path, &of),
            });
        }
        text
    }

    /// A call that makes a record of this type or an extension.
    pub fn construct(&mut self, base: usize) -> String {
        self.scope.spend(10);
        format!("{}()", self.records[self.view(base, true)].constructor)
    }

    pub fn extends(&self, record: usize, base: usize) -> bool {
        self.records[record].lineage.contains(&base)
    }

    /// One of a record's extensions, or now and then the record itself.
    pub fn view(&self, base: usize, by_pointer: bool) -> usize {
        let is_known = |it: usize| self.extends(it, base) && (by_pointer || self.records[it].name.is_some());
        let extension = self.dice.any((base + 1..self.records.len()).filter(|&it| is_known(it)));
        extension.filter(|_| self.records[base].fields.is_empty() || self.dice.percent(75)).unwrap_or(base)
    }

    /// Tests each record against each type. The front end alone decides these, so the answers are checked.
    pub fn check_hierarchy(&mut self) -> String {
        let probe = self.temporary("probe", &Type::Pointer { record: 0, may_be_nil: false });
        let mut text = String::new();
        for (record, Record { constructor, .. }) in self.records.iter().enumerate() {
            let tests = self.records.iter().enumerate().map(|(base, Record { pointer, .. })| {
                let not = if self.extends(record, base) { "~" } else { "" };
                optional(format!("IF {not}({probe} IS {pointer}) THEN Out.Char(\"{ALARM}\") END;\n"))
            });
            text += &optional(format!("{probe} := {constructor}();\n{}", String::from_iter(tests)));
        }
        text
    }
}
