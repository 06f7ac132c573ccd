//! The symbol table, made of the scopes that the checker has closed.

use rustc_hash::{FxHashMap, FxHashSet};

use super::{Checker, Entity};
use crate::front::Report;
use crate::front::oberon::typed::{Role, Variable};
use crate::front::oberon::types::{Parameter, TypeId};
use crate::front::oberon::{ast, lower, notation};
use crate::front::scope::Binding;
use crate::front::symbols::{Class, Home, Symbol, Table, shortened};
use crate::{Language, Span, SymbolFiles};

pub fn symbols<'a>(
    syntax: &ast::Module<'a>,
    language: Language,
    files: SymbolFiles<'a>,
    report: &mut Report<'a>,
) -> Table {
    let mut checker = Checker::new(syntax, language, files, report);
    checker.module(syntax);
    let exports = checker.module.exports.iter().map(|export| export.name).collect();
    let mut lister =
        Lister { checker: &checker, exports, records: FxHashMap::default(), table: Table::default() };
    let name = syntax.heading.name;
    let scope = lister.table.open("module", Some(name.text), name.span, None);
    lister.scope(scope, name.span);
    lister.table
}

struct Lister<'a, 'r, 'c> {
    checker: &'c Checker<'a, 'r>,
    exports: FxHashSet<&'a str>,
    /// The scope of each record that has been listed.
    records: FxHashMap<TypeId, usize>,
    table: Table,
}

impl Lister<'_, '_, '_> {
    fn scope(&mut self, scope: usize, owner: Span) {
        let (checker, types) = (self.checker, &self.checker.module.types);
        for &Binding { name, span, ref meaning, .. } in checker.closed.get(&owner).into_iter().flatten() {
            let exported = scope == 0 && self.exports.contains(name);
            let symbol = |class| Symbol { exported, ..Symbol::new(name, span, class) };
            let valued = |class, value: &str| Symbol { value: Some(shortened(value)), ..symbol(class) };
            match *meaning {
                Entity::System => self.table.add(scope, valued(Class::Module, "SYSTEM")),
                Entity::Module(id) => {
                    self.table.add(scope, valued(Class::Module, checker.importer.interfaces[id.0].name))
                }
                Entity::Constant { type_, value, .. } => {
                    let constant = valued(Class::Constant, &notation::constant(types, type_, value));
                    self.table.add(scope, constant.of_type(&notation::type_(types, type_, false), None));
                }
                Entity::String(ref bytes) => {
                    self.table.add(
                        scope,
                        valued(Class::Constant, &notation::string(bytes)).of_type("string", None),
                    );
                }
                Entity::Type(type_) => self.typed(scope, symbol(Class::Type), type_, types[type_].size),
                Entity::Variable(id) => {
                    let variable = &checker.module.variables[id.0];
                    let (class, size) = self.storage(variable);
                    self.typed(scope, symbol(class), variable.type_, size);
                }
                Entity::Procedure { type_, .. } => {
                    let procedure =
                        symbol(Class::Procedure).of_type(&notation::type_(types, type_, false), None);
                    let inner = self.table.add_with_scope(scope, procedure, "procedure");
                    self.scope(inner, span);
                }
                Entity::ImportedVariable(..) | Entity::Builtin(_) | Entity::Io(_) | Entity::Error => {}
            }
        }
    }

    /// A variable's class and size. An array or a record is never passed by value.
    fn storage(&self, &Variable { type_, role, is_global, .. }: &Variable) -> (Class, u32) {
        let (types, is_var) = (&self.checker.module.types, role == Role::VarParameter);
        let class = match role {
            Role::Exported | Role::Private if is_global => Class::Global,
            Role::Exported | Role::Private => Class::Local,
            Role::ValueParameter if !types.is_structured(type_) => Class::Parameter,
            _ => return (Class::Reference, 4 * lower::words(types, Parameter { is_var, type_ }) as u32),
        };
        (class, types[type_].size)
    }

    /// Adds a symbol, and the fields of the record that its declaration spells out.
    fn typed(&mut self, scope: usize, symbol: Symbol, type_: TypeId, size: u32) {
        let types = &self.checker.module.types;
        let is_named_here = symbol.class == Class::Type
            && types[type_].home.is_none()
            && types[type_].name == Some(&symbol.name);
        let symbol = symbol.of_type(&notation::type_(types, type_, is_named_here), size);
        let parts =
            std::iter::successors(Some(type_), |&id| types.target(id).or(types.array(id).map(|it| it.0)));
        let mut spelled = parts.take_while(|&id| types[id].name.is_none() || id == type_ && is_named_here);
        let Some((id, record)) = spelled.find_map(|id| Some((id, types.record(id)?))) else {
            return self.table.add(scope, symbol);
        };
        if let Some(&listed) = self.records.get(&id) {
            return self.table.add(scope, Symbol { scope: Some(listed), ..symbol });
        }
        let inner = self.table.add_with_scope(scope, symbol, "record");
        self.records.insert(id, inner);
        for field in &record.fields {
            let symbol = Symbol::new(field.name, field.span.unwrap_or_default(), Class::Field);
            let symbol =
                Symbol { exported: field.exported, home: Some(Home::Record(field.offset)), ..symbol };
            self.typed(inner, symbol, field.type_, types[field.type_].size);
        }
    }
}
