//! Type declarations and the types that they spell.

use super::{Checker, Entity, Folding, MODULE_DEPTH};
use crate::front::oberon::ast::{self, Definition, QualifiedName, TypeKind};
use crate::front::oberon::interface::ExportKind;
use crate::front::oberon::typed::Entry;
use crate::front::oberon::types::{ERROR, Field, Form, NOTHING, Parameter, Signature, TypeId};
use crate::front::scope::duplicate;
use crate::{Diagnostic, Span};

impl<'a> Checker<'a, '_> {
    pub(super) fn type_declaration(&mut self, definition: Definition<'a>, syntax: &ast::Type<'a>) {
        // A record or pointer type is declared before its parts are checked, since they may mention it.
        let (id, is_new) = match &syntax.kind {
            TypeKind::Record { .. } => (self.module.types.add_record(), true),
            TypeKind::Pointer(_) => (self.module.types.add_pointer(), true),
            kind => (self.type_(syntax), !matches!(kind, TypeKind::Named(_))),
        };
        if is_new && id != ERROR {
            self.module.types[id].name = Some(definition.name.text);
        }
        self.declare(definition.name, Entity::Type(id));
        for (pointer, span) in self.coming_types.remove(definition.name.text).unwrap_or_default() {
            self.bind_pointer(pointer, id, span);
        }
        self.fill(id, syntax);

        if self.scopes.depth() == MODULE_DEPTH && self.module.types.target(id).is_some() {
            self.module.pointer_types.push((self.module.exports.len(), id));
        }
        if self.is_exported(definition) {
            if self.module.types.record(id).is_some() {
                let entry = self.entry(definition, Entry::Descriptor(id));
                if is_new {
                    self.module.types.record_mut(id).entry = entry;
                }
            }
            self.export(definition, id, ExportKind::Type);
        }
    }

    pub(super) fn type_(&mut self, syntax: &ast::Type<'a>) -> TypeId {
        let id = match &syntax.kind {
            TypeKind::Named(name) => self.type_named(name),
            TypeKind::Array(length, element) => {
                let length = self.array_length(length);
                let array = self.array_type(element, Some(length.unwrap_or(0)), syntax.span);
                if length.is_some() { array } else { ERROR }
            }
            TypeKind::OpenArray(element) => self.array_type(element, None, syntax.span),
            TypeKind::Record { .. } => self.module.types.add_record(),
            TypeKind::Pointer(_) => self.module.types.add_pointer(),
            TypeKind::Procedure(signature) => {
                self.scopes.open();
                for definition in signature.sections.iter().flat_map(|section| &section.group.names) {
                    self.declare(definition.name, Entity::Error);
                }
                self.scopes.close();
                let signature = self.signature(signature);
                self.module.types.add_procedure(signature)
            }
            TypeKind::Error => ERROR,
        };
        self.fill(id, syntax);
        id
    }

    /// Gives a new record its fields, or a new pointer its record.
    fn fill(&mut self, id: TypeId, syntax: &ast::Type<'a>) {
        match &syntax.kind {
            TypeKind::Record { base, fields } => self.record(id, base.as_ref(), fields, syntax.span),
            TypeKind::Pointer(target) => {
                if let TypeKind::Named(QualifiedName { module: None, name }) = target.kind
                    && let Some(waiting) = self.coming_types.get_mut(name.text)
                {
                    waiting.push((id, name.span));
                } else {
                    let record = self.type_(target);
                    self.bind_pointer(id, record, target.span);
                }
            }
            _ => {}
        }
    }

    fn bind_pointer(&mut self, pointer: TypeId, target: TypeId, span: Span) {
        if self.module.types.record(target).is_some() {
            self.module.types[pointer].form = Form::Pointer(target);
        } else if target != ERROR {
            self.report.error(
                span,
                format!("a pointer must point to a record, and this is {}", self.describe(target)),
            );
        }
    }

    fn array_length(&mut self, syntax: &ast::Expression<'a>) -> Option<u32> {
        let length = self.folded(Folding::ForKey, |this| this.integer_constant(syntax))?;
        self.accept(
            syntax.span,
            length.try_into().map_err(|_| format!("an array cannot have {length} elements")),
        )
    }

    fn array_type(&mut self, element: &ast::Type<'a>, length: Option<u32>, span: Span) -> TypeId {
        let element = self.type_(element);
        if element == ERROR {
            return ERROR;
        }
        let array = self.module.types.add_array(element, length);
        self.accept(span, array).unwrap_or(ERROR)
    }

    /// Lays a record out as Wirth's compiler does: in order, and aligned to a word unless a field is one byte.
    fn record(
        &mut self,
        id: TypeId,
        base: Option<&QualifiedName<'a>>,
        groups: &[ast::Group<'a>],
        span: Span,
    ) {
        self.module.types.record_mut(id).span = Some(span);
        let mut size = 0;
        if let Some(name) = base {
            let base = self.type_named(name);
            let base = self.module.types.target(base).unwrap_or(base);
            let extended = if base == ERROR { Ok(()) } else { self.module.types.extend(id, base) };
            self.accept(name.span(), extended);
            size = u64::from(self.module.types[base].size);
        }
        for group in groups {
            let type_ = self.type_(&group.of);
            let storable = self.module.types.require_storable(type_);
            let type_ = self.accept(group.of.span, storable).map_or(ERROR, |()| type_);
            let field_size = u64::from(self.module.types[type_].size);
            if field_size > 1 {
                size = size.next_multiple_of(4);
            }
            for &definition in group.names.iter().filter(|definition| !definition.name.text.is_empty()) {
                let ast::Name { text: name, span } = definition.name;
                if let Some(earlier) = self.module.types.field(id, name) {
                    let inherited =
                        || Diagnostic::error(span, format!("the base type already has a field `{name}`"));
                    self.report
                        .add(earlier.span.map_or_else(inherited, |earlier| duplicate(name, span, earlier)));
                    continue;
                }
                let exported = self.is_exported(definition);
                self.module
                    .types
                    .add_field(id, Field { name, span: Some(span), exported, type_, offset: size as u32 });
                size += field_size;
            }
        }
        let completed = self.module.types.complete(id, size);
        self.accept(span, completed);
    }

    pub(super) fn signature(&mut self, syntax: &ast::Signature<'a>) -> Signature {
        let mut parameters = vec![];
        for &ast::ParameterSection { is_var, ref group } in &syntax.sections {
            let type_ = self.type_(&group.of);
            for definition in &group.names {
                if definition.exported {
                    self.report.error(definition.name.span, "a parameter cannot be exported");
                }
                parameters.push(Parameter { is_var, type_ });
            }
        }
        let mut result = NOTHING;
        if let Some(name) = &syntax.result {
            result = self.type_named(name);
            if self.module.types.is_structured(result) {
                let error =
                    Diagnostic::error(name.span(), "a function procedure cannot return an array or a record");
                self.report.add(error.with_note("use a VAR parameter, or return a pointer"));
                result = ERROR;
            }
        }
        Signature { parameters, result }
    }
}
