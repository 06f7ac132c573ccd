//! The predeclared procedures and those of `SYSTEM`.

use std::ops::RangeInclusive;

use super::compatibility::as_string;
use super::expressions::{arithmetic, retyped};
use super::{Checker, constant, invalid};
use crate::front::oberon::ast::{self, Selector};
use crate::front::oberon::predeclared::Builtin;
use crate::front::oberon::typed::{Expression, ExpressionKind, Function, Place, StatementKind, Step};
use crate::front::oberon::types::{BOOLEAN, BYTE, CHAR, ERROR, INTEGER, NOTHING, REAL, SET, STRING, TypeId};
use crate::front::reals::{self, FRACTION_BITS};
use crate::ir::{Binary, Intrinsic};
use crate::{Diagnostic, Span};

/// The device that sets the LEDs and reads the switches.
const BOARD_DEVICE: i32 = -60;

fn function(function: Function, argument: Expression, type_: TypeId) -> Expression {
    match argument.type_ {
        ERROR => argument,
        _ => Expression {
            span: argument.span,
            kind: ExpressionKind::Function(function, Box::new(argument)),
            type_,
        },
    }
}

impl<'a> Checker<'a, '_> {
    /// The arguments, if there are as many as the procedure takes.
    fn builtin_arguments<'s>(
        &mut self,
        builtin: Builtin,
        name: Span,
        selectors: &'s [Selector<'a>],
    ) -> Option<&'s [ast::Expression<'a>]> {
        let arguments = self.argument_list(name, selectors)?;
        let Some(error) = self.count_error(name, builtin.arity(), arguments.len()) else {
            return Some(arguments);
        };
        self.report.add(error);
        self.skim(arguments);
        None
    }

    pub(super) fn builtin_function(
        &mut self,
        builtin: Builtin,
        name: Span,
        selectors: &[Selector<'a>],
    ) -> Expression<'a> {
        if !builtin.is_function() {
            return self.gives_no_value(name);
        }
        let span = name.to(selectors.last().map_or(name, |last| last.span));
        let arguments = self.builtin_arguments(builtin, name, selectors);
        let value = arguments.and_then(|arguments| self.function_value(builtin, arguments, span));
        Expression { span, ..value.unwrap_or(invalid(span)) }
    }

    fn function_value(
        &mut self,
        builtin: Builtin,
        arguments: &[ast::Expression<'a>],
        span: Span,
    ) -> Option<Expression<'a>> {
        let number = |value| constant(value, INTEGER, span);
        let intrinsic = |intrinsic, operands, type_| Expression {
            kind: ExpressionKind::Intrinsic(intrinsic, operands),
            type_,
            span,
        };
        let Some(first) = arguments.first() else {
            return Some(function(Function::Get, number(BOARD_DEVICE), INTEGER));
        };
        self.module.body_reads_flags |= matches!(builtin, Builtin::Adc | Builtin::Sbc | Builtin::Cond);
        Some(match builtin {
            Builtin::Abs => self.absolute(first),
            Builtin::Odd => arithmetic(self.expression_of(first, INTEGER), Binary::And, number(1), BOOLEAN),
            Builtin::Ord => retyped(self.scalar(first), INTEGER),
            Builtin::Chr => {
                let code = self.expression_of(first, INTEGER);
                retyped(self.narrow(code, CHAR), CHAR)
            }
            Builtin::Flt => match self.expression_of(first, INTEGER) {
                value if value.type_ == ERROR => value,
                value if let Some(whole) = value.as_constant() => {
                    constant(reals::float_of_constant(whole), REAL, span)
                }
                value => function(Function::Float, value, REAL),
            },
            Builtin::Floor => match self.expression_of(first, REAL) {
                value if value.type_ == ERROR => value,
                value if let Some(bits) = value.as_constant() => {
                    reals::floor_of_constant(bits).map_or_else(|| self.overflow(span), number)
                }
                value => function(Function::Floor, value, INTEGER),
            },
            Builtin::Len => {
                let array = as_string(self.expression(first));
                match (&array.kind, self.module.types.array(array.type_)) {
                    (ExpressionKind::String(text), _) => number(text.len() as i32),
                    (_, Some((_, Some(length)))) => number(length as i32),
                    (_, Some((_, None))) => function(Function::Length, array, INTEGER),
                    _ => self.unsuitable(&array, "an array"),
                }
            }
            Builtin::Lsl => self.shift(Binary::ShiftLeft, arguments),
            Builtin::Asr => self.shift(Binary::ShiftRight, arguments),
            Builtin::Ror => self.shift(Binary::RotateRight, arguments),
            Builtin::Adc => intrinsic(Intrinsic::AddWithCarry, self.integers(arguments), INTEGER),
            Builtin::Sbc => intrinsic(Intrinsic::SubtractWithCarry, self.integers(arguments), INTEGER),
            Builtin::Uml => intrinsic(Intrinsic::MultiplyUnsigned, self.integers(arguments), INTEGER),
            Builtin::Adr => match as_string(self.expression(first).unguarded()) {
                value if let ExpressionKind::Place(_) | ExpressionKind::String(_) = value.kind => {
                    self.module.forges_pointers = true;
                    function(Function::Address, value, INTEGER)
                }
                value if let ExpressionKind::Procedure(_) = value.kind => retyped(value, INTEGER),
                value => self.unsuitable(&value, "a variable, a procedure or a string"),
            },
            Builtin::Bit => {
                let word = function(Function::Get, self.expression_of(first, INTEGER), SET);
                let bit = self.expression_of(&arguments[1], INTEGER);
                self.membership(bit, word, span)
            }
            Builtin::Size => {
                let type_ = Some(self.type_argument(first)).filter(|&type_| type_ != ERROR)?;
                let storable = self.module.types.require_storable(type_);
                self.accept(first.span, storable).map(|()| number(self.module.types[type_].size as i32))?
            }
            Builtin::Val => self.reinterpret(first, &arguments[1])?,
            Builtin::Reg => {
                intrinsic(Intrinsic::ReadRegister(self.small_constant(first, 0..=15)?), vec![], INTEGER)
            }
            Builtin::Cond => {
                intrinsic(Intrinsic::TestFlags(self.small_constant(first, 0..=15)?), vec![], BOOLEAN)
            }
            Builtin::H => {
                let is_flags = self.integer_constant(first)? & 1 == 1;
                self.module.body_reads_flags |= is_flags;
                intrinsic(if is_flags { Intrinsic::ReadFlags } else { Intrinsic::ReadHigh }, vec![], INTEGER)
            }
            _ => unreachable!("it is a proper procedure"),
        })
    }

    pub(super) fn builtin_statement(
        &mut self,
        builtin: Builtin,
        name: Span,
        selectors: &[Selector<'a>],
    ) -> Option<StatementKind<'a>> {
        let arguments = self.builtin_arguments(builtin, name, selectors)?;
        let (first, last) = (arguments.first()?, arguments.last()?);
        let number = |value| constant(value, INTEGER, name);
        let intrinsic = |intrinsic, operands| {
            let kind = ExpressionKind::Intrinsic(intrinsic, operands);
            StatementKind::Evaluate(Expression { kind, type_: NOTHING, span: name })
        };
        Some(match builtin {
            Builtin::Inc | Builtin::Dec => {
                let variable = self.variable_of(first, INTEGER);
                let amount = arguments.get(1).map_or(number(1), |amount| self.expression_of(amount, INTEGER));
                StatementKind::Update(
                    variable?,
                    if builtin == Builtin::Inc { Binary::Add } else { Binary::Subtract },
                    amount,
                )
            }
            Builtin::Incl | Builtin::Excl => {
                let (set, element) = (self.variable_of(first, SET), self.shifted_by_element(1, last));
                StatementKind::Update(
                    set?,
                    if builtin == Builtin::Incl { Binary::Or } else { Binary::AndNot },
                    element,
                )
            }
            Builtin::Pack => {
                let (real, exponent) = (self.variable_of(first, REAL), self.expression_of(last, INTEGER));
                StatementKind::Update(
                    real?,
                    Binary::Add,
                    arithmetic(exponent, Binary::ShiftLeft, number(FRACTION_BITS), INTEGER),
                )
            }
            Builtin::Unpk => {
                let (real, exponent) = (self.variable_of(first, REAL), self.variable_of(last, INTEGER));
                StatementKind::Unpack { real: real?, exponent: exponent? }
            }
            Builtin::Assert => {
                if self.module.standalone {
                    self.report.add(Diagnostic::warning(
                        name,
                        "a stand-alone module cannot trap, so this checks nothing",
                    ));
                }
                StatementKind::Assert(self.expression_of(first, BOOLEAN))
            }
            Builtin::New => StatementKind::New(self.new_pointer(first, name)?),
            Builtin::Led => StatementKind::Put {
                address: number(BOARD_DEVICE),
                value: retyped(self.scalar(first), INTEGER),
            },
            Builtin::Put => {
                let address = self.expression_of(first, INTEGER);
                self.module.forges_pointers |= address.as_constant().is_none();
                StatementKind::Put { address, value: self.scalar(last) }
            }
            Builtin::Get => {
                let (address, variable) = (self.expression_of(first, INTEGER), self.scalar(last));
                self.module.puns.extend(self.module.types.target(variable.type_));
                let value = function(Function::Get, address, variable.type_);
                StatementKind::Assign(self.writable(variable)?, value)
            }
            Builtin::Copy => {
                self.module.forges_pointers = true;
                StatementKind::CopyWords(self.integers(arguments).try_into().ok()?)
            }
            Builtin::Ldpsr => {
                intrinsic(Intrinsic::SetInterrupts(self.small_constant(first, 0..=1)? == 1), vec![])
            }
            Builtin::Ldreg => {
                let (register, value) = (self.small_constant(first, 0..=15), self.scalar(last));
                intrinsic(Intrinsic::WriteRegister(register?), vec![value])
            }
            _ => unreachable!("it is a function"),
        })
    }

    fn absolute(&mut self, argument: &ast::Expression<'a>) -> Expression<'a> {
        let value = self.expression(argument);
        let span = value.span;
        match (value.type_, value.as_constant()) {
            (INTEGER, Some(i32::MIN)) => self.overflow(span),
            (INTEGER, Some(number)) => constant(number.abs(), INTEGER, span),
            (INTEGER, None) => function(Function::Absolute, value, INTEGER),
            (BYTE, _) => retyped(value, INTEGER),
            (REAL, _) => arithmetic(value, Binary::And, constant(i32::MAX, INTEGER, span), REAL),
            _ => self.unsuitable(&value, "a number"),
        }
    }

    fn shift(&mut self, operator: Binary, arguments: &[ast::Expression<'a>]) -> Expression<'a> {
        let value = self.expression(&arguments[0]);
        let type_ = if value.type_ == SET { SET } else { INTEGER };
        arithmetic(self.convert(value, type_), operator, self.expression_of(&arguments[1], INTEGER), type_)
    }

    fn new_pointer(&mut self, argument: &ast::Expression<'a>, name: Span) -> Option<Place<'a>> {
        let pointer = self.expression(argument).unguarded();
        if self.module.standalone {
            self.report.error(name, "a stand-alone module has no heap");
        } else if self.module.types.target(pointer.type_).is_none() {
            self.unsuitable(&pointer, "a pointer");
            return None;
        }
        self.writable(pointer)
    }

    /// `SYSTEM.VAL`. A variable stays one, if it has room for the type.
    fn reinterpret(
        &mut self,
        type_: &ast::Expression<'a>,
        value: &ast::Expression<'a>,
    ) -> Option<Expression<'a>> {
        let (type_, value) = (self.type_argument(type_), self.expression(value));
        let (found, span, types) = (value.type_, value.span, &self.module.types);
        if type_ == ERROR || found == ERROR {
            return None;
        }
        let value = self.reinterpreted_as(value, type_);
        self.module.puns.extend(types.target(type_).or(types.is_structured(type_).then_some(type_)));
        // A call through it could pass one variable as two types.
        self.module.forges_pointers |= types.signature(type_).is_some();
        let is_aligned = !types.is_structured(type_) || types[found].size > 1;
        Some(match value.kind {
            ExpressionKind::Place(mut place) if types[type_].size <= types[found].size && is_aligned => {
                self.module.forges_pointers |= types[found].pointers > 0;
                place.steps.push(Step::Reinterpret);
                Expression { kind: ExpressionKind::Place(Place { type_, ..place }), type_, span }
            }
            _ if types.is_scalar(type_) && types.is_scalar(found) => {
                retyped(self.narrow(value, type_), type_)
            }
            _ => self
                .wrong(span, format!("{} cannot be read as {}", self.describe(found), self.describe(type_))),
        })
    }

    /// An argument that fits a register.
    fn scalar(&mut self, argument: &ast::Expression<'a>) -> Expression<'a> {
        let value = self.expression(argument);
        if self.module.types.is_scalar(value.type_) {
            return value.unguarded();
        }
        self.unsuitable(
            &value,
            if value.type_ == STRING { "a single character" } else { "a value that fits a word" },
        )
    }

    fn integers(&mut self, arguments: &[ast::Expression<'a>]) -> Vec<Expression<'a>> {
        arguments.iter().map(|argument| self.expression_of(argument, INTEGER)).collect()
    }

    fn small_constant(&mut self, argument: &ast::Expression<'a>, range: RangeInclusive<u8>) -> Option<u8> {
        let number = self.integer_constant(argument)?;
        let small = u8::try_from(number).ok().filter(|small| range.contains(small));
        self.accept(
            argument.span,
            small.ok_or_else(|| format!("expected {} to {}, found {number}", range.start(), range.end())),
        )
    }
}
