//! A recursive-descent parser for Oberon-07.
//!
//! It always gives a tree. A missing token is taken as read, and text that fits no rule is skipped up to a
//! keyword or semicolon, so that one run reports all independent errors.

mod declarations;
mod expressions;
mod statements;

use super::ast::{Block, Heading, Import, Module, Name, QualifiedName};
use super::lexer;
use super::token::{Kind, Token};
use crate::front::Report;
use crate::front::parser::{Parse, parse_repairing_keywords};
use crate::front::tokens::TokenStream;
use crate::{Diagnostic, Language, Span};

/// Parses a whole file.
pub fn parse<'a>(report: &mut Report<'a>, language: Language) -> Module<'a> {
    let mut tokens = lexer::tokenize(report, |_| false);
    let stands_as_name = |before, after| {
        use Kind::*;
        matches!(before, Procedure | Module | Import | Period)
            || matches!(after, Colon | Comma | Becomes | Equal | Star | Period | LeftBracket | Caret)
    };
    parse_repairing_keywords(&mut tokens, report, stands_as_name, |tokens, report| {
        Parser::new(tokens, report, language).module()
    })
}

/// Parses a file up to the end of its imports, and reads no further.
pub fn parse_heading<'a>(report: &mut Report<'a>, language: Language) -> Heading<'a> {
    let tokens = lexer::tokenize(report, |kind| starts_block_part(kind) || kind == Kind::End);
    let mut parser = Parser::new(&tokens, report, language);
    let heading = parser.heading();
    if !starts_block_part(parser.tokens.kind()) && !parser.tokens.at(Kind::End) {
        parser.tokens.expected("a declaration");
    }
    heading
}

fn starts_block_part(kind: Kind) -> bool {
    matches!(kind, Kind::Const | Kind::Type | Kind::Var | Kind::Procedure | Kind::Begin)
}

struct Parser<'a, 'r> {
    tokens: TokenStream<'a, 'r, Kind>,
    language: Language,
    /// The name of the innermost procedure, or of the module.
    block_name: &'a str,
    has_export_marks: bool,
    has_stray_return: bool,
}

impl<'a, 'r> Parse<'a, 'r, Kind> for Parser<'a, 'r> {
    fn stream(&mut self) -> &mut TokenStream<'a, 'r, Kind> {
        &mut self.tokens
    }
}

impl<'a, 'r> Parser<'a, 'r> {
    fn new(tokens: &'r [Token], report: &'r mut Report<'a>, language: Language) -> Self {
        let tokens = TokenStream::new(tokens, report);
        Parser { tokens, language, block_name: "", has_export_marks: false, has_stray_return: false }
    }

    /// module = heading block ".".
    fn module(mut self) -> Module<'a> {
        let heading = self.heading();
        let block = self.block(heading.name);
        if let Some(result) = &block.result {
            self.tokens.report.error(result.span, "a module's body cannot return a value");
        }
        self.tokens.expect(Kind::Period);
        Module { heading, block, has_export_marks: self.has_export_marks }
    }

    /// heading = MODULE ["*"] ident ";" [IMPORT import {"," import} ";"].
    fn heading(&mut self) -> Heading<'a> {
        self.tokens.expect(Kind::Module);
        let standalone = self.eat_extension(Kind::Star, "stand-alone modules");
        let name = self.name();
        self.tokens.expect(Kind::Semicolon);
        let mut imports = vec![];
        if self.eat_extension(Kind::Import, "imports") {
            imports = self.comma_list(|kind| kind == Kind::Identifier, Self::import);
            self.tokens.expect(Kind::Semicolon);
        }
        Heading { name, standalone, imports }
    }

    /// import = ident [":=" ident].
    fn import(&mut self) -> Import<'a> {
        let alias = self.name();
        Import { alias, module: if self.tokens.eat(Kind::Becomes) { self.name() } else { alias } }
    }

    /// block = DeclarationSequence [BEGIN StatementSequence] [RETURN expression] END ident.
    fn block(&mut self, name: Name<'a>) -> Block<'a> {
        let outer_name = std::mem::replace(&mut self.block_name, name.text);
        let declarations = self.declarations();
        if !self.tokens.eat(Kind::Begin) && !matches!(self.tokens.kind(), Kind::Return | Kind::End) {
            self.tokens.expected("`BEGIN`");
        }
        let mut block =
            Block { declarations, body: vec![], result: None, has_stray_return: false, end: Span::default() };
        loop {
            block.body.append(&mut self.statements(true));
            if self.eat_extension(Kind::Return, "function procedures") {
                block.result = Some(self.expression());
                if self.tokens.at(Kind::Semicolon) {
                    self.tokens.error(Diagnostic::error(self.tokens.span(), "no `;` may follow the result"));
                    self.tokens.advance();
                }
            }
            block.end = self.tokens.span();
            if self.block_end(name) {
                break;
            }
        }
        block.has_stray_return = std::mem::take(&mut self.has_stray_return);
        self.block_name = outer_name;
        block
    }

    /// Reads `END ident`. Says no if more of the body follows, after a token that it has reported and skipped.
    fn block_end(&mut self, name: Name<'a>) -> bool {
        let [first, second, third, fourth, fifth] =
            [0, 1, 2, 3, 4].map(|ahead| self.tokens.ahead(ahead).kind);
        let closing = if name.text.is_empty() { "`END`".into() } else { format!("`END {}`", name.text) };
        if starts_block_part(first) || first == Kind::EndOfFile {
            self.tokens.expected(&closing);
            return true;
        }
        if first == Kind::End && second == Kind::Identifier {
            self.tokens.advance();
            let found = self.name();
            if found.text != name.text && !name.text.is_empty() {
                let error =
                    Diagnostic::error(found.span, format!("expected {closing}, found `END {}`", found.text));
                self.tokens.report.add(error.with_label(name.span, "this is the name to repeat"));
            }
            return true;
        }
        let ends_module = (third, fourth, fifth) == (Kind::End, Kind::Identifier, Kind::Period);
        let lacks_name = first == Kind::End
            && (matches!(second, Kind::Period | Kind::EndOfFile)
                || second == Kind::Semicolon && (starts_block_part(third) || ends_module));
        let span = self.tokens.span();
        if lacks_name && name.text.is_empty() {
            self.tokens.advance();
            return true;
        }
        let message = match self.tokens.text(span) {
            _ if lacks_name => format!("expected {closing}: the name is repeated here"),
            word => format!("this `{word}` belongs to no statement"),
        };
        self.tokens.error(Diagnostic::error(span, message));
        self.tokens.advance();
        lacks_name
    }

    fn name(&mut self) -> Name<'a> {
        self.tokens.name_before(|next| matches!(next, Kind::Colon | Kind::Comma | Kind::Equal))
    }

    /// qualident = [ident "."] ident.
    fn qualified_name(&mut self) -> QualifiedName<'a> {
        let name = self.name();
        if self.tokens.eat(Kind::Period) {
            QualifiedName { module: Some(name), name: self.name() }
        } else {
            QualifiedName { module: None, name }
        }
    }

    /// Notes that the current token belongs to a `feature` that Oberon-0 lacks.
    fn extension(&mut self, feature: &str) {
        if self.language == Language::Oberon0 {
            self.tokens.report.syntax_error(super::not_in_oberon0(self.tokens.span(), feature));
        }
    }

    /// Reads a `kind` if it is there, as the start of a `feature` that Oberon-0 lacks.
    fn eat_extension(&mut self, kind: Kind, feature: &str) -> bool {
        if self.tokens.at(kind) {
            self.extension(feature);
        }
        self.tokens.eat(kind)
    }
}
