//! Statements.

use super::{Lowering, point};
use crate::front::oberon::typed::{Branch, Expression, ExpressionKind, For, Place, Statement, StatementKind};
use crate::front::oberon::types::REAL;
use crate::front::reals::{EXPONENT_BIAS, FRACTION_BITS};
use crate::ir::{Access, Binary, Block, Condition, Part, TrapKind, Value, Width};

impl<'a> Lowering<'a, '_, '_> {
    pub(super) fn statements(&mut self, statements: &[Statement<'a>]) {
        for statement in statements {
            self.code.at(statement.at);
            self.statement(&statement.kind, statement.at);
        }
    }

    fn statement(&mut self, statement: &StatementKind<'a>, at: u32) {
        match statement {
            StatementKind::Assign(place, value) => {
                let (memory, value) = (self.place(place), self.value(value));
                self.store(&memory, place.type_, value);
            }
            StatementKind::Copy(place, source) => self.copy(place, source, at),
            StatementKind::Update(place, operator, operand) => {
                let (memory, operand) = (self.place(place), self.value(operand));
                let old = self.load(&memory, place.type_);
                let new = self.code.binary(*operator, old, operand);
                self.store(&memory, place.type_, new);
            }
            StatementKind::Evaluate(expression) => _ = self.value(expression),
            StatementKind::If(branches, otherwise) => {
                let done = self.code.block();
                self.branches(branches, done);
                self.statements(otherwise);
                self.code.enter(done);
            }
            StatementKind::While(branches) => {
                let again = self.code.block();
                self.code.enter(again);
                self.branches(branches, again);
            }
            StatementKind::Repeat(body, condition) => {
                let (again, done) = (self.code.block(), self.code.block());
                self.code.enter(again);
                self.statements(body);
                self.code.at(at);
                self.branch(condition, done, again);
                self.code.enter(done);
            }
            StatementKind::For(parts) => self.for_statement(parts, at),
            StatementKind::Case { selector, labels, arms } => {
                let selector = self.value(selector);
                let blocks: Vec<Block> = arms.iter().map(|_| self.code.block()).collect();
                let (unmatched, done) = (self.code.block(), self.code.block());
                let cases: Vec<_> = labels.iter().map(|(range, arm)| (range.clone(), blocks[*arm])).collect();
                self.code.switch(selector, &cases, unmatched);
                for (arm, block) in arms.iter().zip(blocks) {
                    self.code.enter(block);
                    self.statements(arm);
                    self.code.jump(done);
                }
                self.code.enter(unmatched);
                self.trap(TrapKind::Case, at);
                self.code.enter(done);
            }
            StatementKind::Assert(condition) => self.assert(condition, at),
            StatementKind::New(place) => {
                let record = self.types.target(place.type_).expect("NEW takes a pointer");
                let (memory, descriptor) = (self.place(place), self.descriptor(record, point(at)));
                let pointer = self.code.at(at).allocate(descriptor);
                self.store(&memory, place.type_, pointer);
            }
            StatementKind::Unpack { real, exponent } => self.unpack(real, exponent),
            StatementKind::Put { address, value } => {
                let access = Access::to(Part::Volatile, self.width(value.type_));
                let (address, value) = (self.value(address), self.value(value));
                self.code.store(access, address, value);
            }
            StatementKind::CopyWords(operands) => {
                let [from, to, count] = operands.each_ref().map(|operand| self.value(operand));
                self.check_against_zero(Condition::Less, count, TrapKind::Copy, at);
                self.copy_words(Access::to(Part::Volatile, Width::Word), to, from, count);
            }
        }
    }

    /// Runs the first branch whose condition holds and jumps to `after`. If none does, control goes on.
    fn branches(&mut self, branches: &[Branch<'a>], after: Block) {
        for Branch { condition, body } in branches {
            let (yes, no) = (self.code.block(), self.code.block());
            self.code.at(condition.span.start);
            self.branch(condition, yes, no);
            self.code.enter(yes);
            self.statements(body);
            self.code.jump(after);
            self.code.enter(no);
        }
    }

    /// The WHILE loop that the report gives for it: the limit is computed anew for each round.
    fn for_statement(&mut self, For { variable, start, limit, step, body }: &For<'a>, at: u32) {
        let [test, round, done] = [(); 3].map(|()| self.code.block());
        let (memory, type_) = (self.place(variable), variable.type_);
        // A BYTE is compared before it is cut to eight bits, or it could never pass 255.
        let is_byte = self.width(type_) == Width::Byte;
        let assign_and_test = |this: &mut Self, value| {
            this.store(&memory, type_, value);
            this.code.jump_with(test, &[value][..is_byte.into()]);
        };
        let start = self.value(start);
        assign_and_test(self, start);

        self.code.enter(test);
        let current = if is_byte { self.code.block_parameter(test) } else { self.load(&memory, type_) };
        let limit = self.value(limit);
        let within = if *step > 0 { Condition::LessOrEqual } else { Condition::GreaterOrEqual };
        self.code.branch(within, current, limit, round, done);

        self.code.enter(round);
        self.statements(body);
        self.code.at(at);
        let current = self.load(&memory, type_);
        let next = self.code.immediate(Binary::Add, current, *step);
        assign_and_test(self, next);
        self.code.enter(done);
    }

    fn assert(&mut self, condition: &Expression<'a>, at: u32) {
        match &condition.kind {
            ExpressionKind::All(operands) => operands.iter().for_each(|operand| self.assert(operand, at)),
            ExpressionKind::Any(_) | ExpressionKind::Is(..) => {
                let (holds, fails) = (self.code.block(), self.code.block());
                self.branch(condition, holds, fails);
                self.code.enter(fails);
                self.trap(TrapKind::Assert, at);
                self.code.enter(holds);
            }
            _ => {
                let (relation, left, right) = self.relation(condition);
                self.check(relation.negated(), left, right, TrapKind::Assert, at);
            }
        }
    }

    /// Assigns a record, an array or a string, by whole words. A record loses the fields of its extension.
    fn copy(&mut self, place: &Place<'a>, source: &Expression<'a>, at: u32) {
        let (to, from) = (self.place(place), self.memory(source));
        let mut size = self.code.constant(self.types[place.type_].size as i32);
        if self.types.array(place.type_).is_some() {
            let (needed, room) = (self.length(&from, source.type_, 0), self.length(&to, place.type_, 0));
            self.check(Condition::Greater, needed, room, TrapKind::Copy, at);
            size = match &source.kind {
                ExpressionKind::String(text) => self.code.constant(text.len().next_multiple_of(4) as i32),
                _ => self.size(source.type_, &from.lengths),
            };
        }
        let count = self.code.immediate(Binary::ShiftRight, size, 2);
        self.copy_words(Access::any(Width::Word), to.address, from.address, count);
    }

    /// The count may be 0.
    fn copy_words(&mut self, access: Access, to: Value, from: Value, count: Value) {
        if let Some(count) = self.code.as_constant(count) {
            let count = self.code.constant(count.max(0));
            return self.code.copy_words(access, to, from, count);
        }
        let (some, done, zero) = (self.code.block(), self.code.block(), self.code.constant(0));
        self.code.branch(Condition::Greater, count, zero, some, done);
        self.code.enter(some);
        self.code.copy_words(access, to, from, count);
        self.code.enter(done);
    }

    /// Moves the exponent out of a REAL, which is left between 1 and 2 with its sign.
    fn unpack(&mut self, real: &Place<'a>, exponent: &Place<'a>) {
        let (real_memory, exponent_memory) = (self.place(real), self.place(exponent));
        let bits = self.load(&real_memory, REAL);
        let shifted = self.code.immediate(Binary::ShiftRight, bits, FRACTION_BITS);
        let biased = self.code.immediate(Binary::And, shifted, 0xFF);
        let power = self.code.immediate(Binary::Add, biased, -EXPONENT_BIAS);
        self.store(&exponent_memory, exponent.type_, power);
        let scale = self.code.immediate(Binary::ShiftLeft, power, FRACTION_BITS);
        let mantissa = self.code.binary(Binary::Subtract, bits, scale);
        self.store(&real_memory, REAL, mantissa);
    }
}
