//! A recursive-descent parser for C-Minus. It always gives a tree, so that one run reports all independent errors.

use super::ast::{
    Block, Declaration, Expression, ExpressionKind, Function, Place, Program, Shape, Statement, Variable,
};
use super::lexer::{self, Kind};
use crate::front::Report;
use crate::front::parser::{Parse, parse_repairing_keywords};
use crate::front::tokens::{Name, TokenStream};
use crate::{Diagnostic, Span};

type Parser<'a, 'r> = TokenStream<'a, 'r, Kind>;

pub fn parse<'a>(report: &mut Report<'a>) -> Program<'a> {
    let mut tokens = lexer::tokenize(report);
    let stands_as_name =
        |before, after| is_type(before) || matches!(after, Kind::Becomes | Kind::LeftBracket);
    parse_repairing_keywords(&mut tokens, report, stands_as_name, |tokens, report| {
        Parser::new(tokens, report).program()
    })
}

pub fn is_relation(kind: Kind) -> bool {
    use Kind::*;
    matches!(kind, Less | LessEqual | Greater | GreaterEqual | Equal | Unequal)
}

fn is_type(kind: Kind) -> bool {
    matches!(kind, Kind::Int | Kind::Void)
}

fn starts_expression(kind: Kind) -> bool {
    matches!(kind, Kind::Identifier | Kind::Number | Kind::LeftParen | Kind::Minus)
}

/// Whether the parser knows where it is at such a token.
fn is_safe(kind: Kind) -> bool {
    use Kind::*;
    matches!(kind, If | Else | While | Return | Int | Void | LeftBrace | RightBrace | Semicolon)
}

impl<'a> Parser<'a, '_> {
    /// program = declaration {declaration}.
    /// declaration = var-declaration | fun-declaration.
    fn program(&mut self) -> Program<'a> {
        let mut program = Program { declarations: vec![], has_gaps: false };
        loop {
            if self.at_function() {
                let function = self.function();
                program.has_gaps |= function.is_none();
                program.declarations.extend(function.map(Declaration::Function));
            } else if self.at_variable() {
                program.declarations.extend(self.variables().into_iter().map(Declaration::Variable));
            } else {
                program.has_gaps = true;
                self.skip_to_declaration();
            }
            if self.at(Kind::EndOfFile) {
                return program;
            }
        }
    }

    /// Two names in a row are taken for a declaration with a type that C-Minus lacks.
    fn at_variable(&self) -> bool {
        let [first, second] = [0, 1].map(|distance| self.ahead(distance));
        is_type(first.kind)
            || [first.kind, second.kind] == [Kind::Identifier; 2] && self.on_one_line(first.span, second.span)
    }

    /// Knows a heading with a wrong type or none by its parameters and its body, which no call has.
    fn at_function(&self) -> bool {
        use Kind::*;
        let kind = |distance| self.ahead(distance).kind;
        let after_parameters = |start| {
            (start..).map(kind).find(|it| {
                !matches!(it, Int | Void | Identifier | Comma | LeftBracket | RightBracket | RightParen)
            })
        };
        match [0, 1, 2, 3].map(kind) {
            [Int | Void, Identifier | If | Else | While | Return | Int | Void, LeftParen, _]
            | [Identifier, Identifier, LeftParen, Int | Void] => true,
            [Identifier, LeftParen, Int | Void, _] => after_parameters(2) == Some(LeftBrace),
            _ => false,
        }
    }

    fn skip_to_declaration(&mut self) {
        self.error(match self.kind() {
            Kind::RightBrace => Diagnostic::error(self.span(), "this `}` closes nothing"),
            _ => Diagnostic { span: self.span(), ..self.expectation("a declaration") },
        });
        let mut depth = 0u32;
        while !(self.at(Kind::EndOfFile) || self.at_function() || depth == 0 && is_type(self.kind())) {
            match self.kind() {
                Kind::LeftBrace | Kind::LeftParen => depth += 1,
                Kind::RightBrace | Kind::RightParen => depth = depth.saturating_sub(1),
                _ => {}
            }
            self.advance();
        }
        self.synchronize(|_| true);
    }

    /// type-specifier = "int" | "void". Says whether it is the latter.
    fn type_specifier(&mut self) -> bool {
        let is_void = self.eat(Kind::Void);
        if !is_void && !self.eat(Kind::Int) {
            self.error(Diagnostic { span: self.span(), ..self.expectation("`int` or `void`") });
            if self.at_variable() {
                self.advance();
            }
        }
        is_void
    }

    fn name(&mut self) -> Name<'a> {
        use Kind::*;
        self.name_before(|next| matches!(next, Semicolon | Comma | LeftBracket | LeftParen | RightParen))
    }

    /// var-declaration = type-specifier ID ["[" NUM "]"] ";".
    fn variables(&mut self) -> Vec<Variable<'a>> {
        let is_void = self.type_specifier();
        let mut variables = vec![];
        loop {
            let (name, mut shape) = (self.name(), Shape::Integer);
            if self.eat(Kind::LeftBracket) {
                let length = self.text(self.span()).parse().unwrap_or(1);
                self.expect(Kind::Number);
                self.close(Kind::RightBracket);
                shape = Shape::Array(length);
            }
            variables.push(Variable { is_void, name, shape });
            if self.at(Kind::Becomes) {
                self.error_here("a declaration gives no value: assign it in a statement");
                self.advance();
                self.expression();
            }
            if !self.at(Kind::Comma) {
                self.terminate(Kind::Semicolon, is_safe);
                return variables;
            }
            self.error_here("a declaration has only one variable");
            self.advance();
        }
    }

    /// fun-declaration = type-specifier ID "(" ("void" | param {"," param}) ")" compound-stmt.
    fn function(&mut self) -> Option<Function<'a>> {
        let (is_void, name, before) = (self.type_specifier(), self.name(), self.stumbles);
        self.expect(Kind::LeftParen);
        let mut parameters = vec![];
        if self.at(Kind::RightParen) {
            self.error_here("a function without parameters has `void` between its parentheses");
        } else if self.at(Kind::Void) && matches!(self.ahead(1).kind, Kind::RightParen | Kind::LeftBrace) {
            self.advance();
        } else {
            parameters = self.comma_list(is_type, Self::parameter);
        }
        self.close(Kind::RightParen);
        if self.at(Kind::Semicolon) {
            self.error_here("expected the function's body: C-Minus has no prototypes");
            self.advance();
            if !self.at(Kind::LeftBrace) {
                return None;
            }
        }
        let (between, body) = (self.stumbles, self.nested(Self::block));
        let (garbled_parameters, garbled_body) = (between > before, self.stumbles > between);
        Some(Function { is_void, name, parameters, body, garbled_parameters, garbled_body })
    }

    /// param = type-specifier ID ["[" "]"].
    fn parameter(&mut self) -> Variable<'a> {
        let (is_void, name, mut shape) = (self.type_specifier(), self.name(), Shape::Integer);
        if self.eat(Kind::LeftBracket) {
            self.close(Kind::RightBracket);
            shape = Shape::Reference;
        }
        Variable { is_void, name, shape }
    }

    /// Reads a closing bracket, and skips what is in its way on the same line.
    fn close(&mut self, bracket: Kind) {
        if !self.expect(bracket) && !self.starts_line() {
            self.synchronize(|kind| kind == bracket || is_safe(kind) && !is_type(kind));
            self.eat(bracket);
        }
    }

    /// compound-stmt = "{" {var-declaration} {statement} "}".
    fn block(&mut self) -> Block<'a> {
        let opening = self.span();
        self.expect(Kind::LeftBrace);
        let (mut variables, mut statements) = (vec![], vec![]);
        let (start, mut has_statements) = (self.stumbles, false);
        while !matches!(self.kind(), Kind::RightBrace | Kind::EndOfFile) && !self.at_function() {
            let first = self.span();
            if self.at_variable() {
                if has_statements && is_type(self.kind()) {
                    self.error_here("a declaration must come before the statements of its block");
                }
                variables.extend(self.variables());
            } else {
                statements.push(self.statement());
                // What follows a faulty declaration may be its remains.
                has_statements |= self.stumbles == start || statements.len() > 1;
            }
            if self.span() == first {
                self.advance();
            }
        }
        let end = self.span();
        self.expect(Kind::RightBrace);
        Block { variables, statements, start: opening, end }
    }

    /// statement = [expression] ";" | compound-stmt | selection-stmt | iteration-stmt | return-stmt.
    /// iteration-stmt = "while" "(" expression ")" statement.
    /// return-stmt = "return" [expression] ";".
    fn statement(&mut self) -> Statement<'a> {
        let statement = match self.kind() {
            Kind::LeftBrace => return Statement::Block(self.nested(Self::block)),
            Kind::If => return self.nested(Self::selection),
            Kind::While => return Statement::While(self.condition(), Box::new(self.nested(Self::statement))),
            Kind::Else => {
                self.error_here("this `else` belongs to no `if`");
                self.advance();
                return Statement::Empty;
            }
            Kind::Semicolon => Statement::Empty,
            Kind::Return => {
                let keyword = self.advance();
                Statement::Return(keyword, (!self.at(Kind::Semicolon)).then(|| self.expression()))
            }
            kind if starts_expression(kind) => Statement::Expression(self.expression()),
            _ => {
                self.error(Diagnostic { span: self.span(), ..self.expectation("a statement") });
                self.synchronize(is_safe);
                return Statement::Empty;
            }
        };
        self.terminate(Kind::Semicolon, is_safe);
        statement
    }

    /// selection-stmt = "if" "(" expression ")" statement ["else" statement].
    fn selection(&mut self) -> Statement<'a> {
        let mut branches = vec![];
        loop {
            branches.push((self.condition(), self.statement()));
            if !self.eat(Kind::Else) {
                return Statement::If(branches, None);
            }
            if !self.at(Kind::If) {
                return Statement::If(branches, Some(Box::new(self.statement())));
            }
        }
    }

    /// A keyword, and "(" expression ")".
    fn condition(&mut self) -> Expression<'a> {
        self.advance();
        let is_open = self.expect(Kind::LeftParen);
        let condition = self.expression();
        if is_open {
            self.close(Kind::RightParen);
        } else {
            self.eat(Kind::RightParen);
        }
        condition
    }

    /// expression = var "=" expression | simple-expression.
    fn expression(&mut self) -> Expression<'a> {
        self.open_expression();
        let mut expression = self.simple_expression();
        if self.at(Kind::Becomes) {
            if !matches!(expression.kind, ExpressionKind::Place(_)) {
                let message = "only a variable or an element of an array can be assigned";
                self.error(Diagnostic::error(expression.span, message));
            }
            self.advance();
            let value = Box::new(self.expression());
            let kind = match expression.kind {
                ExpressionKind::Place(place) => ExpressionKind::Assign(place, value),
                _ => ExpressionKind::Error,
            };
            expression = self.finish(expression.span, kind);
        }
        self.close_expression();
        expression
    }

    /// simple-expression = additive-expression [relop additive-expression].
    fn simple_expression(&mut self) -> Expression<'a> {
        let expression = self.chain(is_relation, Self::additive_expression);
        if let ExpressionKind::Chain(_, operations) = &expression.kind
            && let [_, second, ..] = &operations[..]
            && is_relation(second.operator)
        {
            self.error(Diagnostic::error(second.span, "a comparison needs parentheses to be an operand"));
        }
        expression
    }

    /// additive-expression = term {("+" | "-") term}.
    fn additive_expression(&mut self) -> Expression<'a> {
        self.chain(|kind| matches!(kind, Kind::Plus | Kind::Minus), Self::term)
    }

    /// term = factor {("*" | "/") factor}.
    fn term(&mut self) -> Expression<'a> {
        self.chain(|kind| matches!(kind, Kind::Star | Kind::Slash), Self::factor)
    }

    fn chain(
        &mut self,
        is_operator: fn(Kind) -> bool,
        operand: fn(&mut Self) -> Expression<'a>,
    ) -> Expression<'a> {
        let first = operand(self);
        let operations = self.operations(is_operator, operand);
        if operations.is_empty() {
            return first;
        }
        self.finish(first.span, ExpressionKind::Chain(Box::new(first), operations))
    }

    /// factor = "(" expression ")" | var | call | NUM | negation.
    /// var = ID ["[" expression "]"].
    /// call = ID "(" [expression {"," expression}] ")".
    fn factor(&mut self) -> Expression<'a> {
        let start = self.span();
        let kind = if self.eat(Kind::Number) {
            ExpressionKind::Number(self.text(start).parse::<u32>().expect("the lexer has checked it") as i32)
        } else if self.eat(Kind::LeftParen) {
            ExpressionKind::Parenthesized(self.enclosed(Kind::RightParen))
        } else if self.at(Kind::Identifier) {
            let name = self.name();
            if self.eat(Kind::LeftParen) {
                let is_empty = self.at(Kind::RightParen);
                let arguments =
                    if is_empty { vec![] } else { self.comma_list(starts_expression, Self::expression) };
                self.close(Kind::RightParen);
                ExpressionKind::Call(name, arguments)
            } else {
                let index = self.eat(Kind::LeftBracket).then(|| self.enclosed(Kind::RightBracket));
                ExpressionKind::Place(Place { name, index })
            }
        } else if self.at(Kind::Minus) {
            self.nested(Self::negation)
        } else {
            self.expected("an expression");
            ExpressionKind::Error
        };
        self.finish(start, kind)
    }

    /// negation = "-" factor.
    fn negation(&mut self) -> ExpressionKind<'a> {
        let sign = self.operator();
        if self.at(Kind::Minus) && self.span().start == sign.end {
            let message = "`--` is two minus signs here, and changes no variable";
            self.report.add(Diagnostic::warning(sign.to(self.span()), message));
        }
        let is_number = self.at(Kind::Number);
        let operand = self.factor();
        // No switch would cure `x--;`.
        if !matches!(operand.kind, ExpressionKind::Error) {
            self.report.unless_relaxed(sign, "C-Minus has no unary minus, so subtract from 0");
        }
        match operand.kind {
            // The digits of the smallest integer have wrapped round to its value.
            ExpressionKind::Number(i32::MIN) if is_number => operand.kind,
            _ => ExpressionKind::Negated(Box::new(operand)),
        }
    }

    fn enclosed(&mut self, bracket: Kind) -> Box<Expression<'a>> {
        let expression = self.expression();
        self.close(bracket);
        Box::new(expression)
    }

    fn finish(&self, start: Span, kind: ExpressionKind<'a>) -> Expression<'a> {
        Expression { kind, span: self.span_from(start) }
    }
}
