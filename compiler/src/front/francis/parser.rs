//! A recursive-descent parser for FRANCIS. After an error it goes on behind the next `;`.

use super::ast::{Action, Class, Declaration, Expression, ExpressionKind, Statement, Type, Unit, Variable};
use super::compound::mark_keywords;
use super::lexer::Kind;
use crate::front::Report;
use crate::front::parser::{Parse, parse_repairing_keywords};
use crate::front::tokens::{Name, Token, TokenKind, TokenStream};
use crate::{Diagnostic, Span};

type Parser<'a, 'r> = TokenStream<'a, 'r, Kind>;

pub fn parse<'a>(tokens: &mut [Token<Kind>], report: &mut Report<'a>) -> Vec<Unit<'a>> {
    if !report.is_relaxed() {
        // Only to say what is wrong with them.
        mark_keywords(tokens, report.source());
    }
    let stands_as_name = |before, after| {
        use Kind::*;
        matches!(before, Program | Subroutine | Call | Label | Gto | Colon | Comma) && after != Colon
            || after == Becomes
    };
    parse_repairing_keywords(tokens, report, stands_as_name, |tokens, report| {
        Parser::new(tokens, report).units()
    })
}

fn starts_declaration(kind: Kind) -> bool {
    matches!(kind, Kind::Variable | Kind::Dimension | Kind::Label)
}

fn ends_unit(kind: Kind) -> bool {
    matches!(kind, Kind::Enp | Kind::Ens | Kind::Subroutine | Kind::EndOfFile)
}

fn ends_in_compound(action: &Action) -> bool {
    match action {
        Action::If(_, yes, no) => ends_in_compound(no.as_ref().unwrap_or(yes)),
        _ => matches!(action, Action::Compound(_)),
    }
}

fn is_name(kind: Kind) -> bool {
    kind == Kind::Identifier
}

fn is_name_or_number(kind: Kind) -> bool {
    matches!(kind, Kind::Identifier | Kind::IntegerNumber | Kind::RealNumber)
}

/// The operators, from the loosest to the tightest.
const PRECEDENCE: [fn(Kind) -> bool; 6] = [
    |kind| kind == Kind::Or,
    |kind| kind == Kind::And,
    Kind::is_relation,
    |kind| matches!(kind, Kind::Plus | Kind::Minus),
    |kind| matches!(kind, Kind::Star | Kind::Slash),
    |kind| kind == Kind::Power,
];

impl<'a> Parser<'a, '_> {
    /// source = PROGRAM identifier ";" block ENP ";" {subroutine}.
    fn units(&mut self) -> Vec<Unit<'a>> {
        let mut name = Name { text: "", span: self.span() };
        if self.expect(Kind::Program) {
            name = self.name();
            self.end_instruction();
        }
        let mut units = vec![self.block(name, Kind::Enp)];
        while !self.at(Kind::EndOfFile) {
            if self.eat(Kind::Subroutine) {
                units.push(self.subroutine());
            } else {
                self.error(Diagnostic {
                    span: self.span(),
                    ..self.expectation("`SUBROUTINE` or the end of the file")
                });
                self.synchronize(|kind| kind == Kind::Subroutine);
            }
        }
        units
    }

    /// subroutine = SUBROUTINE identifier "(" group {"," group} ")" ";" block ENS ";".
    /// group = type ":" parameter {"," parameter}.
    /// parameter = identifier ["(" ")"].
    fn subroutine(&mut self) -> Unit<'a> {
        let (name, before) = (self.name(), self.stumbles);
        let (mut parameters, mut group) = (vec![], None);
        if self.expect(Kind::LeftParen) {
            let starts = |kind| matches!(kind, Kind::Identifier | Kind::Integer | Kind::Real | Kind::Boolean);
            parameters = self.comma_list(starts, |this| {
                let has_type = matches!(this.kind(), Kind::Integer | Kind::Real | Kind::Boolean);
                if group.is_none() || has_type || this.ahead(1).kind == Kind::Colon {
                    group = Some(this.type_());
                }
                let (name, is_array) = (this.name(), this.eat(Kind::LeftParen));
                let is_sure = !is_array || this.at(Kind::RightParen);
                if is_array {
                    this.close_parenthesis();
                }
                let class = group.flatten().filter(|_| is_sure).map(if is_array {
                    Class::Array
                } else {
                    Class::Variable
                });
                Declaration { name, class: class.unwrap_or(Class::Unknown), sizes: vec![] }
            });
            self.expect(Kind::RightParen);
        }
        let garbled_parameters = self.stumbles > before;
        self.end_instruction();
        Unit { parameters, garbled_parameters, ..self.block(name, Kind::Ens) }
    }

    /// block = {declaration} {[label] statement ";"} [label]. It reads the `last` keyword too.
    fn block(&mut self, name: Name<'a>, last: Kind) -> Unit<'a> {
        let (mut declarations, mut statements) = (vec![], vec![]);
        let mut has_statements = false;
        loop {
            let first = self.span();
            if starts_declaration(self.kind()) && self.ahead(1).kind != Kind::Becomes {
                if has_statements {
                    self.error_here("a declaration must come before the first statement");
                }
                declarations.extend(self.declaration());
            } else {
                let label = self.label();
                if ends_unit(self.kind()) || self.at_misspelt_end() {
                    statements.push(Statement { label, action: Action::End(last, self.span()) });
                    self.end_unit(last);
                    return Unit {
                        name,
                        parameters: vec![],
                        garbled_parameters: false,
                        declarations,
                        statements,
                    };
                }
                let action = self.statement();
                // An empty one may be what is left of a faulty declaration.
                has_statements |= !matches!(action, Action::Empty);
                statements.push(Statement { label, action });
            }
            self.end_instruction();
            self.leave(first);
        }
    }

    /// Skips an instruction of which nothing could be read.
    fn leave(&mut self, first: Span) {
        if self.span() == first {
            self.synchronize(|kind| kind == Kind::Semicolon || ends_unit(kind));
            self.eat(Kind::Semicolon);
        }
    }

    /// compound = BEG [label] statement {";" [label] statement} END.
    fn compound(&mut self) -> Action<'a> {
        let (opening, mut statements) = (self.advance(), vec![]);
        self.report.unless_relaxed(opening, "FRANCIS has no `BEG ... END`");
        while !self.eat(Kind::End) {
            let first = self.span();
            if ends_unit(self.kind()) {
                self.error(self.expectation("`END`").with_label(opening, "for this `BEG`"));
                break;
            }
            statements.push(Statement { label: self.label(), action: self.statement() });
            if !self.at(Kind::End) {
                self.terminate(Kind::Semicolon, |kind| kind == Kind::End || ends_unit(kind));
                self.leave(first);
            }
        }
        Action::Compound(statements)
    }

    /// The book itself has `END;` in places.
    fn at_misspelt_end(&self) -> bool {
        self.text(self.span()) == "END"
            && self.ahead(1).kind == Kind::Semicolon
            && matches!(self.ahead(2).kind, Kind::Subroutine | Kind::EndOfFile)
    }

    fn end_unit(&mut self, last: Kind) {
        if matches!(self.kind(), Kind::Subroutine | Kind::EndOfFile) {
            return self.expected(last.describe());
        }
        if !self.at(last) {
            self.error(Diagnostic { span: self.span(), ..self.expectation(last.describe()) });
        }
        self.advance();
        self.end_instruction();
    }

    fn end_instruction(&mut self) {
        self.terminate(Kind::Semicolon, ends_unit);
    }

    fn close_parenthesis(&mut self) {
        if !self.expect(Kind::RightParen) && !self.starts_line() {
            self.synchronize(|kind| {
                matches!(kind, Kind::RightParen | Kind::Semicolon | Kind::Then | Kind::Else)
            });
            self.eat(Kind::RightParen);
        }
    }

    fn name(&mut self) -> Name<'a> {
        self.name_before(|next| {
            matches!(next, Kind::Comma | Kind::Semicolon | Kind::LeftParen | Kind::RightParen)
        })
    }

    /// type ":", where type = INTEGER | REAL | BOOLEAN.
    fn type_(&mut self) -> Option<Type> {
        let types =
            [(Kind::Integer, Type::Integer), (Kind::Real, Type::Real), (Kind::Boolean, Type::Boolean)];
        let type_ = types.into_iter().find(|&(keyword, _)| self.eat(keyword)).map(|(_, type_)| type_);
        if type_.is_none() {
            self.expected("`INTEGER`, `REAL` or `BOOLEAN`");
            if self.ahead(1).kind == Kind::Colon {
                self.advance();
            }
        }
        self.expect(Kind::Colon);
        type_
    }

    /// declaration = (VARIABLE type ":" names | LABEL names | DIMENSION type ":" array {"," array}) ";".
    /// names = identifier {"," identifier}.
    /// array = identifier "(" integer {"," integer} ")".
    fn declaration(&mut self) -> Vec<Declaration<'a>> {
        let keyword = self.kind();
        self.advance();
        let type_ = if keyword == Kind::Label { None } else { self.type_() };
        self.comma_list(is_name, |this| {
            let (name, before, mut sizes) = (this.name(), this.stumbles, vec![]);
            if keyword == Kind::Variable && this.at(Kind::LeftParen) {
                this.error_here("an array is declared with `DIMENSION`");
            }
            if (keyword == Kind::Dimension || this.at(Kind::LeftParen)) && this.expect(Kind::LeftParen) {
                sizes = this.comma_list(|kind| kind == Kind::IntegerNumber, Self::size);
                this.close_parenthesis();
            }
            let class = match (keyword, type_) {
                (Kind::Label, _) if sizes.is_empty() => Class::Label,
                (Kind::Label, _) => {
                    this.error(Diagnostic::error(name.span, "a label has no dimensions"));
                    Class::Unknown
                }
                (Kind::Variable, Some(type_)) if this.stumbles == before => Class::Variable(type_),
                (Kind::Dimension, Some(type_)) if this.stumbles == before => Class::Array(type_),
                _ => Class::Unknown,
            };
            Declaration { name, class, sizes }
        })
    }

    fn size(&mut self) -> (u32, Span) {
        let span = self.span();
        self.expect(Kind::IntegerNumber);
        (self.text(span).parse().unwrap_or(1), span)
    }

    /// A name is a label if the start of a statement follows it.
    fn label(&mut self) -> Option<Name<'a>> {
        use Kind::*;
        let is_label = self.at(Identifier)
            && matches!(
                self.ahead(1).kind,
                Identifier | Call | Input | Output | Gto | If | Enp | Ens | Semicolon | Colon | Beg | End
            )
            && !self.at_misspelt_end();
        let label = is_label.then(|| self.name())?;
        if self.at(Colon) {
            self.error_here("a label stands before its statement without a `:`");
            self.advance();
        } else if label.text == "GOTO" && self.at(Identifier) && self.ahead(1).kind == Semicolon {
            self.error(Diagnostic::error(label.span, "FRANCIS writes `GTO` for `GOTO`"));
        }
        Some(label)
    }

    /// statement = [variable "=" expression | CALL identifier "(" argument {"," argument} ")" | INPUT variable
    ///           | OUTPUT variable | GTO label | IF expression THEN statement [ELSE statement] | compound].
    fn statement(&mut self) -> Action<'a> {
        match self.kind() {
            Kind::Semicolon | Kind::Else | Kind::End => {}
            Kind::Beg => return self.nested(Self::compound),
            Kind::Identifier => {
                let target = self.variable();
                if self.expect(Kind::Becomes) {
                    return Action::Assign(target, self.expression());
                }
            }
            Kind::Call => {
                self.advance();
                let name = self.name();
                if self.expect(Kind::LeftParen) {
                    let arguments = self.comma_list(is_name_or_number, Self::argument);
                    self.close_parenthesis();
                    return Action::Call(name, arguments);
                }
            }
            Kind::Input => return Action::Input(self.advance(), self.variable()),
            Kind::Output => return Action::Output(self.advance(), self.variable()),
            Kind::Gto => {
                self.advance();
                return Action::GoTo(self.name());
            }
            Kind::If => return self.nested(Self::selection),
            _ => self.error(Diagnostic { span: self.span(), ..self.expectation("a statement") }),
        }
        Action::Empty
    }

    fn selection(&mut self) -> Action<'a> {
        self.advance();
        let condition = self.expression();
        self.expect(Kind::Then);
        let yes = Box::new(self.statement());
        if self.at(Kind::Semicolon) && self.ahead(1).kind == Kind::Else {
            // The book's exercise has one there.
            if !ends_in_compound(&yes) {
                self.error_here("no `;` may stand before `ELSE`");
            }
            self.advance();
        }
        Action::If(condition, yes, self.eat(Kind::Else).then(|| Box::new(self.statement())))
    }

    /// variable = identifier ["(" subscript {"," subscript} ")"].
    /// subscript = identifier | integer.
    fn variable(&mut self) -> Variable<'a> {
        let (name, mut subscripts) = (self.name(), vec![]);
        if self.eat(Kind::LeftParen) {
            subscripts = self.comma_list(is_name_or_number, |this| this.simple("a subscript", false));
            self.close_parenthesis();
        }
        Variable { name, subscripts }
    }

    /// argument = ["+" | "-"] (identifier | number).
    fn argument(&mut self) -> Expression<'a> {
        self.simple("an argument", true)
    }

    /// A name or a number. A whole expression is read, to say what is wrong with it.
    fn simple(&mut self, what: &str, may_have_sign: bool) -> Expression<'a> {
        let has_sign = may_have_sign && matches!(self.kind(), Kind::Plus | Kind::Minus);
        let (token, before) = (self.ahead(has_sign.into()), self.stumbles);
        let mut expression = self.expression();
        if self.stumbles == before
            && (!is_name_or_number(token.kind) || expression.span.end != token.span.end)
        {
            let error = Diagnostic::error(expression.span, format!("{what} can only be a name or a number"));
            self.error(error.with_note("assign the value to a variable first"));
            expression.kind = ExpressionKind::Error;
        }
        expression
    }

    /// expression = conjunction {OR conjunction}.
    /// conjunction = comparison {AND comparison}.
    /// comparison = sum {(EQ | NE | GT | GE | LT | LE) sum}.
    /// sum = ["+" | "-"] term {("+" | "-") term}.
    /// term = power {("*" | "/") power}.
    /// power = factor {"↑" factor}.
    fn expression(&mut self) -> Expression<'a> {
        self.open_expression();
        let expression = self.chain(&PRECEDENCE);
        self.close_expression();
        expression
    }

    /// Operands of the `levels` after the first, joined by the operators of the first.
    fn chain(&mut self, levels: &[fn(Kind) -> bool]) -> Expression<'a> {
        let [is_operator, tighter @ ..] = levels else { return self.factor() };
        let (start, sign) = (self.span(), self.kind());
        let first = if matches!(sign, Kind::Plus | Kind::Minus) && is_operator(sign) {
            self.operator();
            let kind = ExpressionKind::Signed(sign, Box::new(self.chain(tighter)));
            Expression { kind, span: self.span_from(start) }
        } else {
            self.chain(tighter)
        };
        let operations = self.operations(is_operator, |this| this.chain(tighter));
        if operations.is_empty() {
            return first;
        }
        Expression { kind: ExpressionKind::Chain(Box::new(first), operations), span: self.span_from(start) }
    }

    /// factor = variable | number | "(" expression ")".
    fn factor(&mut self) -> Expression<'a> {
        let start = self.span();
        let kind = match self.kind() {
            Kind::Identifier => ExpressionKind::Variable(self.variable()),
            Kind::IntegerNumber | Kind::RealNumber => ExpressionKind::Number(self.advance()),
            Kind::LeftParen => {
                self.advance();
                let inner = self.expression();
                self.close_parenthesis();
                inner.kind
            }
            Kind::Plus | Kind::Minus => {
                self.error_here("a sign cannot follow an operator without parentheses");
                ExpressionKind::Error
            }
            _ => {
                self.expected("an expression");
                ExpressionKind::Error
            }
        };
        Expression { kind, span: self.span_from(start) }
    }
}
