//! Declarations of constants, variables and procedures, and what they export.

use super::{Checker, Entity, Folding, MODULE_DEPTH};
use crate::front::oberon::ast::{self, Declaration, Definition};
use crate::front::oberon::interface::{Export, ExportKind, LAST_ENTRY};
use crate::front::oberon::typed::{
    Callee, Entry, Expression, ExpressionKind, Procedure, ProcedureId, Role, Variable, VariableId,
};
use crate::front::oberon::types::{ERROR, NOTHING, TypeId};
use crate::front::storage::Storage;
use crate::{Diagnostic, Span};

impl<'a> Checker<'a, '_> {
    /// Checks the declarations of the scope that has just been opened, and gives its variables.
    pub(super) fn declarations(&mut self, declarations: &[Declaration<'a>]) -> Vec<VariableId> {
        let coming = declarations.iter().filter_map(|declaration| match declaration {
            Declaration::Type(definition, _) => Some((definition.name.text, vec![])),
            _ => None,
        });
        let outer_coming = std::mem::replace(&mut self.coming_types, coming.collect());
        let (mut variables, mut storage) = (vec![], Storage::default());
        for declaration in declarations {
            match declaration {
                Declaration::Constant(definition, value) => self.constant_declaration(*definition, value),
                Declaration::Type(definition, type_) => self.type_declaration(*definition, type_),
                Declaration::Procedure(procedure) => self.procedure(procedure),
                Declaration::Variables(group) => {
                    let type_ = self.type_(&group.of);
                    let bytes = self.module.types[type_].size.next_multiple_of(4).into();
                    for &definition in &group.names {
                        variables.push(self.variable_declaration(definition, type_));
                        storage.reserve(bytes, definition.name.span, self.report);
                    }
                }
            }
        }
        self.coming_types = outer_coming;
        variables
    }

    fn constant_declaration(&mut self, definition: Definition<'a>, syntax: &ast::Expression<'a>) {
        let folding = if definition.exported { Folding::ForExport } else { Folding::AsRun };
        let Expression { kind, type_, span } = self.folded(folding, |this| this.expression(syntax));
        let (entity, export) = match kind {
            _ if type_ == ERROR => return self.declare(definition.name, Entity::Error),
            // A symbol file would take a constant of a procedure type for a procedure.
            ExpressionKind::Constant(value) if self.module.types.signature(type_).is_none() => {
                // A module with errors gets no key, and none of them is to be reported twice.
                let for_key = match folding == Folding::AsRun && !self.report.has_errors() {
                    true => self.folded(Folding::ForKey, |this| this.expression(syntax)).as_constant(),
                    false => None,
                };
                (
                    Entity::Constant { type_, value, for_key: for_key.unwrap_or(value) },
                    ExportKind::Constant(value),
                )
            }
            ExpressionKind::String(text) => (Entity::String(text.clone()), ExportKind::String(text)),
            _ => {
                self.not_constant(span);
                return self.declare(definition.name, Entity::Error);
            }
        };
        self.declare(definition.name, entity);
        if self.is_exported(definition) {
            self.export(definition, type_, export);
        }
    }

    pub(super) fn folded<T>(&mut self, folding: Folding, check: impl FnOnce(&mut Self) -> T) -> T {
        let outer = std::mem::replace(&mut self.folding, folding);
        let result = check(self);
        self.folding = outer;
        result
    }

    fn variable_declaration(&mut self, definition: Definition<'a>, type_: TypeId) -> VariableId {
        let exported = self.is_exported(definition);
        let id = self.variable(definition, type_, if exported { Role::Exported } else { Role::Private });
        if exported {
            let entry = self.entry(definition, Entry::Variable(id));
            self.export(definition, type_, ExportKind::Variable(entry));
        }
        id
    }

    fn variable(&mut self, Definition { name, .. }: Definition<'a>, type_: TypeId, role: Role) -> VariableId {
        let id = VariableId(self.module.variables.len());
        let is_global = self.scopes.depth() == MODULE_DEPTH;
        self.module.variables.push(Variable { name, type_, role, is_global });
        self.declare(name, Entity::Variable(id));
        id
    }

    fn procedure(&mut self, syntax: &ast::Procedure<'a>) {
        let &ast::Procedure { definition, interrupt, .. } = syntax;
        let name = definition.name;
        let signature = self.signature(&syntax.signature);
        let type_ = self.module.types.add_procedure(signature.clone());
        let id = ProcedureId(self.module.procedures.len());
        let end = syntax.block.end.start;
        let heading = Procedure {
            name,
            type_,
            interrupt,
            variables: vec![],
            body: vec![],
            result: None,
            end,
            reads_flags: false,
        };
        self.module.procedures.push(heading);

        let nested = self.scopes.depth() > MODULE_DEPTH;
        self.declare(name, Entity::Procedure { type_, callee: Callee::Local(id), nested });
        if self.is_exported(definition) {
            let entry = self.entry(definition, Entry::Procedure(id));
            self.export(definition, type_, ExportKind::Procedure(entry));
        }
        let is_plain = signature.parameters.is_empty() && signature.result == NOTHING;
        if interrupt && !is_plain {
            self.report.error(name.span, "an interrupt procedure has no parameters and no result");
        } else if is_plain && !interrupt && !nested && (definition.exported || self.all_are_commands) {
            self.require_loadable(name, "a command");
            self.module.commands.push(id);
        }

        self.scopes.open();
        self.scopes.forget_undeclared();
        let definitions = syntax.signature.sections.iter().flat_map(|section| &section.group.names);
        let mut variables = vec![];
        for (&definition, parameter) in definitions.zip(&signature.parameters) {
            let role = if parameter.is_var { Role::VarParameter } else { Role::ValueParameter };
            variables.push(self.variable(definition, parameter.type_, role));
        }
        variables.append(&mut self.declarations(&syntax.block.declarations));
        let body = self.statements(&syntax.block.body);
        let result = self.result(syntax, signature.result);
        self.close_scope(name);
        let procedure = &mut self.module.procedures[id.0];
        (procedure.variables, procedure.body, procedure.result) = (variables, body, result);
        // The module's body comes last, so until then its flag serves each procedure in turn.
        procedure.reads_flags = std::mem::take(&mut self.module.body_reads_flags);
    }

    fn result(&mut self, syntax: &ast::Procedure<'a>, wanted: TypeId) -> Option<Expression<'a>> {
        let name = syntax.definition.name;
        match (&syntax.block.result, wanted) {
            (None, NOTHING | ERROR) => {}
            (None, _) if syntax.block.has_stray_return => {}
            (None, _) => {
                let message = format!(
                    "{} must end with RETURN and a value of type {}",
                    name.quoted_or("this procedure"),
                    self.describe(wanted)
                );
                self.report.add(
                    Diagnostic::error(syntax.block.end, message)
                        .with_label(name.span, "a function procedure"),
                );
            }
            (Some(result), NOTHING) => {
                let error = Diagnostic::error(
                    result.span,
                    format!("{} cannot return a value", name.quoted_or("this procedure")),
                );
                self.report.add(error.with_label(name.span, "declared without a result type"));
            }
            (Some(result), _) => {
                let value = self.expression(result);
                let value = self.convert(value, wanted);
                return Some(self.narrow(value, wanted));
            }
        }
        None
    }

    /// Whether a name has an export mark, which only the module's own scope allows.
    pub(super) fn is_exported(&mut self, definition: Definition) -> bool {
        let is_global = self.scopes.depth() == MODULE_DEPTH;
        if definition.exported && !is_global {
            let message = format!(
                "{} is local to a procedure and cannot be exported",
                definition.name.quoted_or("this")
            );
            self.report.error(definition.name.span, message);
        }
        definition.exported && is_global
    }

    pub(super) fn export(&mut self, definition: Definition<'a>, type_: TypeId, kind: ExportKind) {
        self.module.exports.push(Export { name: definition.name.text, type_, kind });
    }

    /// Gives something exported the next entry number.
    pub(super) fn entry(&mut self, definition: Definition, entry: Entry) -> u32 {
        self.module.entries.push(entry);
        let number = self.module.entries.len() as u32;
        if number == LAST_ENTRY + 1 {
            let message =
                format!("an object file can export only {LAST_ENTRY} variables, procedures and record types");
            self.report.error(definition.name.span, message);
        }
        number
    }

    pub(super) fn not_constant(&mut self, span: Span) {
        self.report.error(
            span,
            format!("expected a constant, but {} is not known until the program runs", self.quote(span)),
        );
    }
}
