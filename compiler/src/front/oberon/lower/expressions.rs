//! Expressions, as values and as conditions.

use smallvec::SmallVec;

use super::{Lowering, function_id, reals};
use crate::Span;
use crate::front::oberon::typed::{Callee, Expression, ExpressionKind, Function};
use crate::front::oberon::types::{REAL, TypeId};
use crate::ir::{self, Access, Binary, Block, Condition, Part, Symbol, TrapKind, Value, Width};

impl<'a> Lowering<'a, '_, '_> {
    /// The value of a scalar expression. A BOOLEAN is 0 or 1.
    pub(super) fn value(&mut self, expression: &Expression<'a>) -> Value {
        match &expression.kind {
            ExpressionKind::Constant(number) => self.code.constant(*number),
            ExpressionKind::String(_) => unreachable!("a string is no scalar"),
            ExpressionKind::Procedure(callee) => {
                let symbol = match self.callee(*callee, expression.span) {
                    ir::Callee::Local(id) => Symbol::Function(id),
                    ir::Callee::Imported(imported) => Symbol::ImportedFunction(imported),
                    _ => unreachable!("the procedure has a name"),
                };
                self.code.address(symbol)
            }
            ExpressionKind::Place(place) => {
                let memory = self.place(place);
                self.load(&memory, place.type_)
            }
            ExpressionKind::Arithmetic(first, operations) => {
                let mut left = self.value(first);
                for operation in operations {
                    let right = self.value(&operation.operand);
                    if matches!(operation.operator, Binary::Divide | Binary::Modulo) {
                        self.check_against_zero(
                            Condition::LessOrEqual,
                            right,
                            TrapKind::Division,
                            operation.at,
                        );
                    }
                    left = self.code.binary(operation.operator, left, right);
                }
                left
            }
            ExpressionKind::In(operands) => {
                let [element, set] = operands.each_ref().map(|operand| self.value(operand));
                let shifted = self.code.binary(Binary::ShiftRight, set, element);
                self.code.immediate(Binary::And, shifted, 1)
            }
            ExpressionKind::Not(operand)
                if let ExpressionKind::Place(_) | ExpressionKind::Call(..) = operand.kind =>
            {
                let truth = self.value(operand);
                self.code.immediate(Binary::Xor, truth, 1)
            }
            ExpressionKind::Compare(..)
            | ExpressionKind::Is(..)
            | ExpressionKind::Not(_)
            | ExpressionKind::All(_)
            | ExpressionKind::Any(_) => {
                let (yes, no) = (self.code.block(), self.code.block());
                self.branch(expression, yes, no);
                self.code.truth(yes, no)
            }
            ExpressionKind::Call(procedure, arguments) => self.call(procedure, arguments),
            ExpressionKind::Function(function, argument) => {
                self.function(*function, argument, expression.type_)
            }
            ExpressionKind::Intrinsic(intrinsic, operands) => {
                let operands: Vec<Value> = operands.iter().map(|operand| self.value(operand)).collect();
                self.code.intrinsic(*intrinsic, &operands)
            }
        }
    }

    fn function(&mut self, function: Function, argument: &Expression<'a>, result: TypeId) -> Value {
        let operand = match function {
            Function::Length => return self.memory(argument).lengths[0],
            Function::Address => {
                let memory = self.memory(argument);
                return self.expose(&memory);
            }
            _ => self.value(argument),
        };
        match function {
            Function::Absolute => self.code.absolute(operand),
            Function::Float => reals::float(&mut self.code, operand),
            Function::Floor => reals::floor(&mut self.code, operand),
            _ => self.code.load(Access::to(Part::Volatile, self.width(result)), operand),
        }
    }

    /// Ends the block: control goes to `yes` or `no`, as the condition says.
    pub(super) fn branch(&mut self, condition: &Expression<'a>, yes: Block, no: Block) {
        match &condition.kind {
            ExpressionKind::Not(operand) => self.branch(operand, no, yes),
            ExpressionKind::All(operands) | ExpressionKind::Any(operands) => {
                let (last, others) = operands.split_last().expect("an operator has operands");
                for operand in others {
                    let next = self.code.block();
                    match condition.kind {
                        ExpressionKind::All(_) => self.branch(operand, next, no),
                        _ => self.branch(operand, yes, next),
                    }
                    self.code.enter(next);
                }
                self.branch(last, yes, no);
            }
            ExpressionKind::Is(value, record) => {
                let tag = if self.types.is_structured(value.type_) {
                    let memory = self.memory(value);
                    self.tag(&memory, value.type_, value.span)
                } else {
                    // NIL has every pointer type, as it does under Wirth's compiler.
                    let (pointer, zero, is_record) =
                        (self.value(value), self.code.constant(0), self.code.block());
                    self.code.branch(Condition::Equal, pointer, zero, yes, is_record);
                    self.code.enter(is_record);
                    self.header_tag(pointer)
                };
                let (found, wanted) = self.ancestor(tag, *record, condition.span);
                self.code.branch(Condition::Equal, found, wanted, yes, no);
            }
            _ => {
                let (relation, left, right) = self.relation(condition);
                self.code.branch(relation, left, right, yes, no);
            }
        }
    }

    /// Two words, and the relation between them that holds if the condition does.
    pub(super) fn relation(&mut self, condition: &Expression<'a>) -> (Condition, Value, Value) {
        let nonzero = match &condition.kind {
            ExpressionKind::Compare(relation, operands) if self.types.is_text(operands[0].type_) => {
                let texts = operands.each_ref().map(|operand| self.memory(operand).address);
                let [left, right] = self.first_difference(texts);
                return (*relation, left, right);
            }
            ExpressionKind::Compare(relation, operands) => {
                let [left, right] = operands.each_ref().map(|operand| self.value(operand));
                return match operands[0].type_ {
                    REAL => reals::relation(&mut self.code, *relation, left, right),
                    _ => (*relation, left, right),
                };
            }
            ExpressionKind::Not(operand) => {
                let (relation, left, right) = self.relation(operand);
                return (relation.negated(), left, right);
            }
            ExpressionKind::In(operands) if let Some(element) = operands[0].as_constant() => {
                // The bit is moved into the sign, which a branch can test at once.
                let set = self.value(&operands[1]);
                let moved = self.code.immediate(Binary::ShiftLeft, set, 31 - (element & 31));
                return (Condition::Less, moved, self.code.constant(0));
            }
            _ => self.value(condition),
        };
        (Condition::NotEqual, nonzero, self.code.constant(0))
    }

    /// The first characters in which two texts differ, or their closing 0X.
    fn first_difference(&mut self, texts: [Value; 2]) -> [Value; 2] {
        let [again, equal, advance, done] = [(); 4].map(|()| self.code.block());
        self.code.jump_with(again, &texts);
        self.code.enter(again);
        let addresses = [(); 2].map(|()| self.code.block_parameter(again));
        let part = if self.module.may_pun() { Part::Any } else { Part::Element };
        let [left, right] = addresses.map(|address| self.code.load(Access::to(part, Width::Byte), address));
        self.code.branch(Condition::Equal, left, right, equal, done);
        self.code.enter(equal);
        let zero = self.code.constant(0);
        self.code.branch(Condition::NotEqual, left, zero, advance, done);
        self.code.enter(advance);
        let next = addresses.map(|address| self.code.immediate(Binary::Add, address, 1));
        self.code.jump_with(again, &next);
        self.code.enter(done);
        [left, right]
    }

    fn call(&mut self, procedure: &Expression<'a>, arguments: &[Expression<'a>]) -> Value {
        let (callee, address) = match procedure.kind {
            ExpressionKind::Procedure(callee) => (self.callee(callee, procedure.span), None),
            _ => (ir::Callee::Indirect, Some(self.value(procedure))),
        };
        let signature = self.types.signature(procedure.type_).expect("only procedures are called");
        let mut words = SmallVec::<[Value; 8]>::new();
        for (argument, parameter) in arguments.iter().zip(&signature.parameters) {
            if !parameter.is_var && !self.types.is_structured(parameter.type_) {
                words.push(self.value(argument));
                continue;
            }
            let memory = self.memory(argument);
            words.push(memory.address);
            for dimension in 0..self.types.open_dimensions(parameter.type_) {
                words.push(self.length(&memory, argument.type_, dimension));
            }
            if self.types.record(parameter.type_).is_some() {
                words.push(self.tag(&memory, argument.type_, argument.span));
            }
        }
        let at = procedure.span.start;
        if let Some(address) = address {
            self.check_against_zero(Condition::Equal, address, TrapKind::Procedure, at);
            words.push(address);
        }
        self.code.at(at).call(callee, &words)
    }

    fn callee(&mut self, callee: Callee, span: Span) -> ir::Callee {
        match callee {
            Callee::Local(id) => ir::Callee::Local(function_id(id)),
            Callee::Imported(external) => ir::Callee::Imported(self.data.imported(external, span)),
            Callee::Io(io) => ir::Callee::Imported(self.data.imported(self.module.io[&io], span)),
        }
    }
}
