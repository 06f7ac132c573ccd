//! Declaring names and looking them up, in scopes and in imported modules.

use super::{Checker, Entity, MODULE_DEPTH};
use crate::front::oberon::ast::{Name, QualifiedName};
use crate::front::oberon::interface::{ExportKind, External, ModuleId};
use crate::front::oberon::not_in_oberon0;
use crate::front::oberon::predeclared::{self, Io};
use crate::front::oberon::token::Kind;
use crate::front::oberon::typed::{Callee, Role};
use crate::front::oberon::types::{ERROR, TypeId};
use crate::front::scope::suggestion;
use crate::{Diagnostic, Language, Span};

impl<'a> Checker<'a, '_> {
    pub(super) fn declare(&mut self, name: Name<'a>, entity: Entity) {
        self.scopes.introduce(name, entity, self.report);
    }

    pub(super) fn close_scope(&mut self, owner: Name) {
        let bindings = self.scopes.close();
        for binding in bindings.iter().filter(|binding| !binding.used) {
            let what = match binding.meaning {
                Entity::Variable(id) if self.module.variables[id.0].role == Role::Private => "variable",
                Entity::Module(_) | Entity::System => "imported module",
                _ => continue,
            };
            self.report
                .add(Diagnostic::warning(binding.span, format!("{what} `{}` is never used", binding.name)));
        }
        self.closed.insert(owner.span, bindings);
    }

    pub(super) fn look_up(&mut self, Name { text, span }: Name<'a>) -> Entity {
        let current_depth = self.scopes.depth();
        let Some(binding) = self.scopes.look_up(text) else {
            if let Some(error) = self.scopes.undeclared::<Kind>(Name { text, span }, self.report) {
                self.report.add(self.explain_undeclared(text, error));
            }
            return Entity::Error;
        };
        match binding.meaning {
            Entity::Variable(_) if binding.depth != MODULE_DEPTH && binding.depth != current_depth => {
                let error = Diagnostic::error(
                    span,
                    format!("`{text}` is a variable of an enclosing procedure"),
                )
                .with_label(binding.span, "declared here")
                .with_note(
                    "a procedure reaches only its own variables and global ones: pass it as a parameter",
                );
                self.report.add(error);
                Entity::Error
            }
            Entity::Type(_) | Entity::Builtin(_)
                if self.language == Language::Oberon0
                    && binding.depth == 0
                    && text != "Switch"
                    && !predeclared::IN_OBERON0.contains(&text) =>
            {
                self.report.add(not_in_oberon0(span, &format!("`{text}`")));
                Entity::Error
            }
            _ => binding.meaning.clone(),
        }
    }

    fn explain_undeclared(&self, text: &str, error: Diagnostic) -> Diagnostic {
        match text {
            "LOOP" | "EXIT" | "WITH" | "HALT" | "MAX" | "MIN" | "CAP" | "ASH" | "ENTIER" | "SHORT"
            | "LONG" | "COPY" | "SHORTINT" => {
                error.with_note("earlier versions of Oberon have it, but Oberon-07 does not")
            }
            _ if self.coming_types.contains_key(text) => {
                error.with_note("only after POINTER TO can a type be used before its declaration")
            }
            _ if Io::ALL.iter().any(|io| io.name() == text) => error
                .with_note("Oberon-0's input and output are predeclared only in a module without imports"),
            _ => error,
        }
    }

    /// What `module` exports as `name`. Nothing if it is no module.
    pub(super) fn member(&mut self, module: &Entity, Name { text, span }: Name<'a>) -> Option<Entity> {
        let (module_name, advice) = match *module {
            Entity::System => match predeclared::SYSTEM.iter().find(|(name, _)| *name == text) {
                Some(&(_, builtin)) => return Some(Entity::Builtin(builtin)),
                None => ("SYSTEM", suggestion(text, predeclared::SYSTEM.map(|(name, _)| name))),
            },
            Entity::Module(module) => {
                let interface = &self.importer.interfaces[module.0];
                match interface.exports.get(text) {
                    Some(export) => {
                        return Some(self.imported(module, export.type_, export.kind.clone(), span));
                    }
                    None if self.report.is_silent(span) => return Some(Entity::Error),
                    None => (interface.name, suggestion(text, interface.exports.keys().copied())),
                }
            }
            _ => return None,
        };
        if !text.is_empty() {
            self.report.error(span, format!("module `{module_name}` exports no `{text}`{advice}"));
        }
        Some(Entity::Error)
    }

    fn imported(&mut self, module: ModuleId, type_: TypeId, kind: ExportKind, span: Span) -> Entity {
        match kind {
            ExportKind::Constant(value) => Entity::Constant { type_, value, for_key: value },
            ExportKind::String(text) => Entity::String(text),
            ExportKind::Type => Entity::Type(type_),
            ExportKind::Variable(entry) => Entity::ImportedVariable(type_, External { module, entry }),
            ExportKind::Procedure(entry) => Entity::Procedure {
                type_,
                callee: Callee::Imported(External { module, entry }),
                nested: false,
            },
            ExportKind::LostString => {
                let error = Diagnostic::error(span, "the symbol file lacks the text of this string constant");
                self.report.add(error.with_note("Wirth's compiler leaves it out: compile its module again"));
                Entity::Error
            }
        }
    }

    pub(super) fn type_named(&mut self, name: &QualifiedName<'a>) -> TypeId {
        let entity = match name.module {
            None => self.look_up(name.name),
            Some(module) => {
                let entity = self.look_up(module);
                self.member(&entity, name.name).unwrap_or_else(|| {
                    self.misused(module.span, &entity, "a module");
                    Entity::Error
                })
            }
        };
        self.as_type(entity, name.span())
    }

    pub(super) fn as_type(&mut self, entity: Entity, span: Span) -> TypeId {
        if let Entity::Type(type_) = entity {
            return type_;
        }
        self.misused(span, &entity, "a type");
        ERROR
    }

    /// Reports that the name at `span` is not the `wanted` kind of thing.
    pub(super) fn misused(&mut self, span: Span, entity: &Entity, wanted: &str) {
        if !matches!(entity, Entity::Error) {
            let message = format!("expected {wanted}, but {} is {}", self.quote(span), entity.describe());
            self.report.error(span, message);
        }
    }
}
