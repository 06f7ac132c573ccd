//! Declarations and types.

use super::{Parse, Parser, starts_block_part};
use crate::Diagnostic;
use crate::front::oberon::ast::{
    Declaration, Definition, Group, ParameterSection, Procedure, Signature, Type, TypeKind,
};
use crate::front::oberon::token::Kind;

const SECTIONS: [Kind; 4] = [Kind::Const, Kind::Type, Kind::Var, Kind::Procedure];

impl<'a> Parser<'a, '_> {
    /// DeclarationSequence = [CONST {ConstDeclaration ";"}] [TYPE {TypeDeclaration ";"}]
    ///     [VAR {VariableDeclaration ";"}] {ProcedureDeclaration ";"}.
    pub(super) fn declarations(&mut self) -> Vec<Declaration<'a>> {
        let mut declarations = vec![];
        let mut earliest_allowed = 0;
        loop {
            let section = self.tokens.kind();
            let Some(rank) = SECTIONS.iter().position(|&other| other == section) else {
                if matches!(section, Kind::Begin | Kind::Return | Kind::End | Kind::EndOfFile)
                    || self.at_statement()
                {
                    return declarations;
                }
                if self.tokens.at(Kind::Identifier) {
                    self.tokens.expected("`CONST`, `TYPE` or `VAR`");
                    self.section(Kind::Var, &mut declarations);
                } else {
                    self.tokens.expected("a declaration or `BEGIN`");
                    self.tokens.synchronize(|kind| starts_block_part(kind) || kind == Kind::End);
                }
                continue;
            };
            if rank < earliest_allowed {
                let span = self.tokens.span();
                let message = format!("this `{}` section is out of order", self.tokens.text(span));
                let note = "CONST, TYPE and VAR come once each and in this order, before the procedures";
                self.tokens.report.add(Diagnostic::error(span, message).with_note(note));
            }
            earliest_allowed = (rank + 1).min(SECTIONS.len() - 1);
            self.tokens.advance();
            if section == Kind::Procedure {
                declarations.push(Declaration::Procedure(self.nested(Self::procedure)));
                self.tokens.expect(Kind::Semicolon);
            } else {
                self.section(section, &mut declarations);
            }
        }
    }

    /// Whether a statement starts here, where a declaration might: then `BEGIN` is missing.
    fn at_statement(&self) -> bool {
        use Kind::*;
        match (self.tokens.kind(), self.tokens.ahead(1).kind) {
            (Identifier, next) => {
                matches!(next, Becomes | LeftParen | LeftBracket | Period | Semicolon | End)
            }
            (first, _) => matches!(first, If | While | Repeat | For | Case),
        }
    }

    /// ConstDeclaration = identdef "=" expression.
    /// TypeDeclaration = identdef "=" type.
    /// VariableDeclaration = IdentList ":" type.
    fn section(&mut self, section: Kind, declarations: &mut Vec<Declaration<'a>>) {
        while self.tokens.at(Kind::Identifier) && (section != Kind::Var || !self.at_statement()) {
            declarations.push(match section {
                Kind::Const => Declaration::Constant(self.defined_as(), self.expression()),
                Kind::Type => Declaration::Type(self.defined_as(), self.type_()),
                _ => Declaration::Variables(self.group(Self::type_)),
            });
            if !self.tokens.expect(Kind::Semicolon) && !self.tokens.at(Kind::Identifier) {
                self.tokens.synchronize(|kind| {
                    starts_block_part(kind) || matches!(kind, Kind::Semicolon | Kind::End)
                });
                self.tokens.eat(Kind::Semicolon);
            }
        }
    }

    /// identdef "=".
    fn defined_as(&mut self) -> Definition<'a> {
        let definition = self.definition();
        if !self.tokens.expect(Kind::Equal) && matches!(self.tokens.kind(), Kind::Becomes | Kind::Colon) {
            self.tokens.advance();
        }
        definition
    }

    /// identdef = ident ["*"].
    fn definition(&mut self) -> Definition<'a> {
        let name = self.name();
        let exported = self.eat_extension(Kind::Star, "export marks, except on procedures");
        self.has_export_marks |= exported;
        Definition { name, exported }
    }

    /// IdentList ":" type, where IdentList = identdef {"," identdef}.
    fn group(&mut self, type_: fn(&mut Self) -> Type<'a>) -> Group<'a> {
        let mut names = vec![self.definition()];
        loop {
            let lacks_comma = self.tokens.at(Kind::Identifier)
                && matches!(self.tokens.ahead(1).kind, Kind::Comma | Kind::Colon | Kind::Star);
            if !self.tokens.at(Kind::Comma) && !lacks_comma {
                break;
            }
            self.tokens.expect(Kind::Comma);
            names.push(self.definition());
        }
        if !self.tokens.expect(Kind::Colon) && matches!(self.tokens.kind(), Kind::Becomes | Kind::Equal) {
            self.tokens.advance();
        }
        Group { names, of: type_(self) }
    }

    /// ProcedureDeclaration = PROCEDURE ["*"] identdef [FormalParameters] ";" block.
    fn procedure(&mut self) -> Procedure<'a> {
        let interrupt = self.eat_extension(Kind::Star, "interrupt procedures");
        let definition = Definition { name: self.name(), exported: self.tokens.eat(Kind::Star) };
        self.has_export_marks |= definition.exported;
        let signature = self.signature();
        self.tokens.expect(Kind::Semicolon);
        Procedure { definition, interrupt, signature, block: self.block(definition.name) }
    }

    /// FormalParameters = "(" [FPSection {";" FPSection}] ")" [":" qualident].
    fn signature(&mut self) -> Signature<'a> {
        let mut signature = Signature::default();
        if self.tokens.eat(Kind::LeftParen) {
            while !self.tokens.at(Kind::RightParen) || !signature.sections.is_empty() {
                signature.sections.push(self.parameter_section());
                if !matches!(self.tokens.kind(), Kind::Semicolon | Kind::Comma | Kind::Var | Kind::Identifier)
                {
                    break;
                }
                if !self.tokens.expect(Kind::Semicolon) {
                    self.tokens.eat(Kind::Comma);
                }
            }
            self.tokens.expect(Kind::RightParen);
        } else if self.tokens.at(Kind::Colon) {
            self.tokens.expected("`()` before the result type");
        }
        if self.eat_extension(Kind::Colon, "function procedures") {
            signature.result = Some(self.qualified_name());
        }
        signature
    }

    /// FPSection = [VAR] ident {"," ident} ":" FormalType.
    fn parameter_section(&mut self) -> ParameterSection<'a> {
        ParameterSection { is_var: self.tokens.eat(Kind::Var), group: self.group(Self::formal_type) }
    }

    /// FormalType = {ARRAY OF} type.
    fn formal_type(&mut self) -> Type<'a> {
        if (self.tokens.kind(), self.tokens.ahead(1).kind) != (Kind::Array, Kind::Of) {
            return self.type_();
        }
        self.extension("open arrays");
        let start = self.tokens.advance();
        self.tokens.advance();
        let kind = TypeKind::OpenArray(Box::new(self.nested(Self::formal_type)));
        Type { kind, span: self.tokens.span_from(start) }
    }

    /// type = qualident | ArrayType | RecordType | POINTER TO type | PROCEDURE [FormalParameters].
    fn type_(&mut self) -> Type<'a> {
        let start = self.tokens.span();
        let kind = self.nested(|parser| {
            if parser.tokens.at(Kind::Identifier) {
                TypeKind::Named(parser.qualified_name())
            } else if parser.tokens.eat(Kind::Array) {
                parser.array_type()
            } else if parser.tokens.eat(Kind::Record) {
                parser.record_type()
            } else if parser.eat_extension(Kind::Pointer, "pointers") {
                parser.tokens.expect(Kind::To);
                TypeKind::Pointer(Box::new(parser.type_()))
            } else if parser.eat_extension(Kind::Procedure, "procedure types") {
                TypeKind::Procedure(parser.signature())
            } else {
                parser.tokens.expected("a type");
                TypeKind::Error
            }
        });
        Type { kind, span: self.tokens.span_from(start) }
    }

    /// ArrayType = ARRAY length {"," length} OF type.
    fn array_type(&mut self) -> TypeKind<'a> {
        if self.tokens.at(Kind::Of) {
            let error = self.tokens.expectation("the array's length");
            self.tokens.error(error.with_note("only a parameter can be an open array"));
        }
        let length = self.expression();
        let start = self.tokens.span();
        let element = if self.eat_extension(Kind::Comma, "lists of lengths") {
            Type { kind: self.nested(Self::array_type), span: self.tokens.span_from(start) }
        } else {
            self.tokens.expect(Kind::Of);
            self.type_()
        };
        TypeKind::Array(Box::new(length), Box::new(element))
    }

    /// RecordType = RECORD ["(" qualident ")"] [FieldList] {";" [FieldList]} END.
    /// FieldList = IdentList ":" type.
    fn record_type(&mut self) -> TypeKind<'a> {
        let mut base = None;
        if self.eat_extension(Kind::LeftParen, "record extension") {
            base = Some(self.qualified_name());
            self.tokens.expect(Kind::RightParen);
        }
        let mut fields = vec![];
        // `name =` starts the next type declaration, so this record lacks its END.
        let at_field =
            |parser: &Self| parser.tokens.at(Kind::Identifier) && parser.tokens.ahead(1).kind != Kind::Equal;
        loop {
            if at_field(self) {
                fields.push(self.group(Self::type_));
            }
            if at_field(self) {
                self.tokens.expected("`;`");
            } else if !self.tokens.eat(Kind::Semicolon) {
                break;
            }
        }
        self.tokens.expect(Kind::End);
        TypeKind::Record { base, fields }
    }
}
