//! Statements.

use super::expressions::starts_expression;
use super::{Parse, Parser, starts_block_part};
use crate::front::oberon::ast::{Branch, CaseArm, Expression, ExpressionKind, For, Statement};
use crate::front::oberon::token::Kind;
use crate::front::tokens::TokenKind;
use crate::{Diagnostic, Span};

fn starts_structure(kind: Kind) -> bool {
    matches!(kind, Kind::If | Kind::Case | Kind::While | Kind::Repeat | Kind::For)
}

fn ends_sequence(kind: Kind) -> bool {
    use Kind::*;
    matches!(kind, End | Else | Elsif | Until | Bar | Return | EndOfFile) || starts_block_part(kind)
}

fn is_landmark(kind: Kind) -> bool {
    kind == Kind::Semicolon || starts_structure(kind) || ends_sequence(kind)
}

impl<'a> Parser<'a, '_> {
    /// StatementSequence = statement {";" statement}.
    ///
    /// `RETURN` may follow only the `outermost` sequence of a block.
    pub(super) fn statements(&mut self, outermost: bool) -> Vec<Statement<'a>> {
        self.tokens.descend();
        let mut statements = vec![];
        loop {
            statements.extend(self.statement());
            let next = self.tokens.kind();
            if self.tokens.eat(Kind::Semicolon) {
                continue;
            }
            if next == Kind::Return && !outermost && !self.result_ends_block() {
                let error = Diagnostic::error(self.tokens.advance(), "`RETURN` is not a statement");
                self.tokens
                    .error(error.with_note("it comes once, just before the END of a function procedure"));
                self.has_stray_return = true;
                self.tokens.synchronize(is_landmark);
            } else if ends_sequence(next) {
                break;
            } else if next == Kind::Identifier || starts_structure(next) {
                self.tokens.expected("`;`");
            } else {
                self.tokens.expected("`;` or a statement");
                self.tokens.synchronize(is_landmark);
            }
        }
        self.tokens.ascend();
        statements
    }

    /// Whether the `RETURN` here is followed by the end of the block, so that it is an `END` that is missing.
    fn result_ends_block(&self) -> bool {
        (1..)
            .find(|&ahead| is_landmark(self.tokens.ahead(ahead).kind))
            .is_some_and(|end| self.block_ends(end))
    }

    /// Whether `END` and the name of the enclosing block come `ahead` tokens from here.
    fn block_ends(&self, ahead: usize) -> bool {
        let [end, name] = [ahead, ahead + 1].map(|ahead| self.tokens.ahead(ahead));
        (end.kind, name.kind) == (Kind::End, Kind::Identifier)
            && self.tokens.text(name.span) == self.block_name
            && self.tokens.on_one_line(end.span, name.span)
    }

    /// statement = [assignment | ProcedureCall | IfStatement | CaseStatement | WhileStatement |
    ///     RepeatStatement | ForStatement].
    fn statement(&mut self) -> Option<Statement<'a>> {
        Some(match self.tokens.kind() {
            Kind::Identifier => self.assignment_or_call(),
            Kind::If => self.if_statement(),
            Kind::Case => self.case_statement(),
            Kind::While => self.while_statement(),
            Kind::Repeat => self.repeat_statement(),
            Kind::For => self.for_statement(),
            _ => return None,
        })
    }

    /// assignment = designator ":=" expression.
    /// ProcedureCall = designator [ActualParameters].
    fn assignment_or_call(&mut self) -> Statement<'a> {
        let target = self.designator();
        if !matches!(self.tokens.kind(), Kind::Becomes | Kind::Equal | Kind::Colon) {
            return Statement::Call(target);
        }
        self.becomes();
        Statement::Assign(target, self.expression())
    }

    fn becomes(&mut self) {
        if !self.tokens.expect(Kind::Becomes) {
            self.tokens.eat(Kind::Colon);
            self.tokens.eat(Kind::Equal);
        }
    }

    /// IfStatement = IF expression THEN StatementSequence {ELSIF expression THEN StatementSequence}
    ///     [ELSE StatementSequence] END.
    fn if_statement(&mut self) -> Statement<'a> {
        let opening = self.tokens.advance();
        let mut branches = vec![self.branch(Kind::Then)];
        while self.tokens.eat(Kind::Elsif) {
            branches.push(self.branch(Kind::Then));
        }
        let otherwise = if self.tokens.eat(Kind::Else) { self.statements(false) } else { vec![] };
        self.close(Kind::End, opening);
        Statement::If(branches, otherwise)
    }

    /// WhileStatement = WHILE expression DO StatementSequence {ELSIF expression DO StatementSequence} END.
    fn while_statement(&mut self) -> Statement<'a> {
        let opening = self.tokens.advance();
        let mut branches = vec![self.branch(Kind::Do)];
        while self.eat_extension(Kind::Elsif, "ELSIF in a WHILE statement") {
            branches.push(self.branch(Kind::Do));
        }
        self.close(Kind::End, opening);
        Statement::While(branches)
    }

    fn branch(&mut self, keyword: Kind) -> Branch<'a> {
        Branch { condition: self.expression(), body: self.body_after(keyword) }
    }

    /// (THEN | DO) StatementSequence.
    fn body_after(&mut self, keyword: Kind) -> Vec<Statement<'a>> {
        if !self.tokens.expect(keyword) {
            let is_keyword = |kind| matches!(kind, Kind::Then | Kind::Do | Kind::Begin);
            let next = (0..)
                .map(|ahead| self.tokens.ahead(ahead).kind)
                .find(|&kind| is_keyword(kind) || is_landmark(kind));
            if next.is_some_and(is_keyword) {
                self.tokens.synchronize(is_keyword);
                self.tokens.advance();
            }
        }
        self.statements(false)
    }

    /// RepeatStatement = REPEAT StatementSequence UNTIL expression.
    fn repeat_statement(&mut self) -> Statement<'a> {
        let opening = self.tokens.advance();
        let body = self.statements(false);
        if self.close(Kind::Until, opening) {
            return Statement::Repeat(body, self.expression());
        }
        if !self.block_ends(0) {
            self.tokens.eat(Kind::End);
        }
        Statement::Repeat(body, Expression { kind: ExpressionKind::Error, span: opening })
    }

    /// ForStatement = FOR ident ":=" expression TO expression [BY ConstExpression] DO StatementSequence END.
    fn for_statement(&mut self) -> Statement<'a> {
        self.extension("FOR statements");
        let opening = self.tokens.advance();
        let variable = self.name();
        self.becomes();
        let start = self.expression();
        self.tokens.expect(Kind::To);
        let limit = self.expression();
        let step = self.tokens.eat(Kind::By).then(|| self.expression());
        let body = self.body_after(Kind::Do);
        self.close(Kind::End, opening);
        Statement::For(Box::new(For { variable, start, limit, step, body }))
    }

    /// CaseStatement = CASE expression OF case {"|" case} END.
    /// case = [LabelRange {"," LabelRange} ":" StatementSequence].
    fn case_statement(&mut self) -> Statement<'a> {
        self.extension("CASE statements");
        let opening = self.tokens.advance();
        let selector = self.expression();
        self.tokens.expect(Kind::Of);
        let mut arms = vec![];
        loop {
            if !ends_sequence(self.tokens.kind()) {
                let labels = self.comma_list(starts_expression, Self::range);
                self.tokens.expect(Kind::Colon);
                arms.push(CaseArm { labels, body: self.statements(false) });
            }
            if !self.tokens.eat(Kind::Bar) {
                break;
            }
        }
        if self.tokens.at(Kind::Else) {
            let error =
                Diagnostic::error(self.tokens.advance(), "a CASE statement has no `ELSE` in Oberon-07");
            self.tokens.error(error.with_note("test for the other values with an IF around it"));
            self.statements(false);
        }
        self.close(Kind::End, opening);
        Statement::Case(opening, selector, arms)
    }

    /// Reads the keyword that closes the statement at `opening`, but leaves the block its own `END`.
    fn close(&mut self, keyword: Kind, opening: Span) -> bool {
        let at_block_end = self.block_ends(0);
        if !at_block_end && self.tokens.eat(keyword) {
            return true;
        }
        let message =
            format!("the `{}` statement lacks its {}", self.tokens.text(opening), keyword.describe());
        self.tokens
            .error(Diagnostic::error(self.tokens.span(), message).with_label(opening, "it starts here"));
        false
    }
}
