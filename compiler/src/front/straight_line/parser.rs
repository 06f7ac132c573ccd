//! A recursive-descent parser. After an error it goes on at the next statement.

use super::ast::{Expression, Statement};
use super::lexer::{self, Kind};
use crate::Diagnostic;
use crate::front::Report;
use crate::front::parser::{Parse, parse_repairing_keywords};
use crate::front::tokens::TokenStream;

type Parser<'a, 'r> = TokenStream<'a, 'r, Kind>;

/// Program = StmList.
pub fn parse<'a>(report: &mut Report<'a>) -> Vec<Statement<'a>> {
    let mut tokens = lexer::tokenize(report);
    let stands_as_name = |_, after| after != Kind::LeftParen;
    parse_repairing_keywords(&mut tokens, report, stands_as_name, |tokens, report| {
        Parser::new(tokens, report).statements(&[Kind::EndOfFile])
    })
}

fn starts_expression(kind: Kind) -> bool {
    matches!(kind, Kind::Identifier | Kind::Number | Kind::LeftParen)
}

impl<'a> Parser<'a, '_> {
    /// StmList = Stm {";" Stm}. It stops at one of the `ends`.
    fn statements(&mut self, ends: &[Kind]) -> Vec<Statement<'a>> {
        let mut statements = vec![];
        loop {
            statements.extend(self.statement());
            if !self.at(Kind::Semicolon) && !ends.contains(&self.kind()) {
                self.expected(if ends.contains(&Kind::Comma) { "`;` or `,`" } else { "`;`" });
                if self.at_statement(0) {
                    continue;
                }
                self.skip_statement(ends);
            }
            if ends.contains(&self.kind()) {
                return statements;
            }
            if self.at(Kind::Semicolon) && ends.contains(&self.ahead(1).kind) {
                self.error_here("no `;` may follow the last statement");
                self.advance();
                return statements;
            }
            self.report.trust_line(self.span());
            self.eat(Kind::Semicolon);
        }
    }

    /// Whether a statement starts so many tokens ahead.
    fn at_statement(&self, distance: usize) -> bool {
        matches!(
            (self.ahead(distance).kind, self.ahead(distance + 1).kind),
            (Kind::Print, _) | (Kind::Identifier, Kind::Becomes)
        )
    }

    /// Skips the rest of a faulty statement, with whatever it has in parentheses.
    fn skip_statement(&mut self, ends: &[Kind]) {
        let mut depth = 0u32;
        while !(self.at(Kind::EndOfFile) || self.starts_line() && self.at_statement(0)) {
            match self.kind() {
                kind if depth == 0 && (kind == Kind::Semicolon || ends.contains(&kind)) => break,
                Kind::LeftParen => depth += 1,
                Kind::RightParen => depth = depth.saturating_sub(1),
                _ => {}
            }
            self.advance();
        }
        self.synchronize(|_| true);
    }

    /// Stm = id ":=" Exp | "print" "(" Exp {"," Exp} ")".
    fn statement(&mut self) -> Option<Statement<'a>> {
        match self.kind() {
            Kind::Identifier => {
                let name = self.name_before(|_| false);
                self.expect(Kind::Becomes).then(|| Statement::Assign(name, self.expression()))
            }
            Kind::Print => {
                let keyword = self.advance();
                self.expect(Kind::LeftParen).then(|| {
                    let values = self.comma_list(starts_expression, Self::expression);
                    self.close_parenthesis();
                    Statement::Print(keyword, values)
                })
            }
            _ => {
                self.expected("a name or `print`");
                None
            }
        }
    }

    fn close_parenthesis(&mut self) {
        if !self.expect(Kind::RightParen) {
            self.skip_statement(&[Kind::RightParen]);
            self.eat(Kind::RightParen);
        }
    }

    /// Exp = Term {("+" | "-") Term}.
    fn expression(&mut self) -> Expression<'a> {
        self.open_expression();
        let sum = self.chain([Kind::Plus, Kind::Minus], Self::term);
        self.close_expression();
        sum
    }

    /// Term = Primary {("*" | "/") Primary}.
    fn term(&mut self) -> Expression<'a> {
        self.chain([Kind::Star, Kind::Slash], Self::primary)
    }

    fn chain(&mut self, operators: [Kind; 2], operand: fn(&mut Self) -> Expression<'a>) -> Expression<'a> {
        let first = operand(self);
        let operations = self.operations(|kind| operators.contains(&kind), operand);
        if operations.is_empty() { first } else { Expression::Chain(Box::new(first), operations) }
    }

    /// Primary = id | num | "(" StmList "," Exp ")".
    fn primary(&mut self) -> Expression<'a> {
        match self.kind() {
            Kind::Identifier => return Expression::Variable(self.name_before(|_| false)),
            Kind::Number => {
                let span = self.advance();
                return Expression::Number(self.text(span).parse().expect("the lexer has checked it"));
            }
            Kind::LeftParen => return self.sequence(),
            Kind::Minus => self.error_here("there is no unary minus: subtract from 0"),
            _ => self.expected("an expression"),
        }
        Expression::Number(0)
    }

    fn sequence(&mut self) -> Expression<'a> {
        let mut statements = vec![];
        // Such a name is more likely the start of an assignment with a fault in it than of an expression.
        let is_assignment = self.ahead(1).kind == Kind::Identifier
            && matches!(self.ahead(2).kind, Kind::Identifier | Kind::Number | Kind::Invalid);
        if self.at_statement(1) || is_assignment {
            self.advance();
            statements = self.statements(&[Kind::Comma, Kind::RightParen, Kind::EndOfFile]);
            if !self.eat(Kind::Comma) {
                self.expected("`,` and an expression");
            }
        } else {
            let error =
                Diagnostic::error(self.span(), "expected a statement after `(`: parentheses do not group");
            self.error(
                error.with_note("they hold statements, a comma and a result, as in `(t := a + b, t)`"),
            );
            self.advance();
        }
        let result = self.expression();
        self.close_parenthesis();
        Expression::Sequence(statements, Box::new(result))
    }
}
