//! Translates quadruples to IR. The main program becomes the module's body.

use cranelift_entity::EntityRef;
use rustc_hash::FxHashMap;

use super::ast::{Class, Type};
use super::lexer::Kind;
use super::operations::{check_real_power, convert, power, real_divide};
use super::quadruple::{Element, Quadruple, Step, Translation, Unit};
use super::tables::{Entry, Tables};
use crate::Span;
use crate::front::program::{
    Program, READ_INTEGER, READ_REAL, REAL_POWER, WRITE_LINE_END, WRITE_REAL, arithmetic, local,
};
use crate::front::{Report, reals};
use crate::ir::{
    self, Access, Binary, Block, Builder, Callee, Condition, Function, FunctionId, Part, TrapKind, Value,
    Width,
};

pub fn lower(translation: &Translation, report: &mut Report) -> ir::Module {
    let Translation { tables, quadruples, units, .. } = translation;
    let (main, subroutines) = units.split_first().expect("the main program comes first");
    let mut program = Program::new(tables.identifiers[main.name].name);
    let functions =
        subroutines.iter().enumerate().map(|(index, it)| (it.name, FunctionId::new(index))).collect();
    let mut lower_unit = |unit: &Unit, name: &str, program: &mut Program| {
        let is_array = |&&row: &&usize| matches!(tables.identifiers[row].class, Class::Array(_));
        let words = unit.parameters.len() + unit.parameters.iter().filter(is_array).count();
        let code = Builder::new(Function::new(name, words, unit.span.start));
        let (places, temporaries, blocks) = Default::default();
        let (functions, is_main) = (&functions, unit.name == main.name);
        Lowering { tables, functions, is_main, program, code, places, temporaries, blocks, report }
            .unit(unit, quadruples)
    };
    for unit in subroutines {
        let function = lower_unit(unit, tables.identifiers[unit.name].name, &mut program);
        program.ir.functions.push(function);
    }
    let body = lower_unit(main, &program.ir.name.clone(), &mut program);
    program.finish(body)
}

/// Where a variable or an array is.
#[derive(Clone, Copy)]
struct Place {
    address: Value,
    /// How many elements it has in all.
    length: Value,
}

#[derive(Clone, Copy)]
enum Temporary {
    Word(Value),
    /// It becomes 0 or 1 only if something other than an `IF` uses it.
    Relation(Condition, Value, Value),
}

/// The translation of one unit.
struct Lowering<'f, 'a> {
    tables: &'f Tables<'f>,
    functions: &'f FxHashMap<usize, FunctionId>,
    is_main: bool,
    program: &'f mut Program,
    code: Builder,
    /// By their rows in tables 5, 0 and 6.
    places: FxHashMap<usize, Place>,
    temporaries: FxHashMap<usize, Temporary>,
    blocks: FxHashMap<usize, Block>,
    report: &'f mut Report<'a>,
}

impl Lowering<'_, '_> {
    /// An argument is an address, and an array's is followed by its length.
    fn unit(mut self, unit: &Unit, quadruples: &[Quadruple]) -> Function {
        let mut word = 0;
        for &row in &unit.parameters {
            let is_array = matches!(self.tables.identifiers[row].class, Class::Array(_));
            let length = if is_array { self.code.parameter(word + 1) } else { self.code.constant(1) };
            let address = self.code.reference(word, if is_array { 0 } else { 4 });
            self.places.insert(row, Place { address, length });
            word += 1 + usize::from(is_array);
        }
        for target in quadruples[unit.quadruples.clone()].iter().flat_map(|it| it.step.targets()) {
            self.blocks.entry(target).or_insert_with(|| self.code.block());
        }
        for index in unit.quadruples.clone() {
            let Quadruple { step, span } = &quadruples[index];
            if let Some(&block) = self.blocks.get(&index) {
                self.code.enter(block);
            }
            self.code.at(span.start);
            self.step(step, *span);
        }
        self.code.finish()
    }

    fn step(&mut self, step: &Step, span: Span) {
        match *step {
            Step::Declare(row) => self.declare(row),
            Step::Copy { from, to } => {
                let value = self.value_as(from, self.tables.type_of(to));
                self.set(to, Temporary::Word(value));
            }
            Step::Operate { operator, left, right, result } => {
                let value = self.operate(operator, left, right, span);
                self.set(result, value);
            }
            Step::Load(ref element, to) => {
                let (access, address) = self.element(element, span);
                let value = self.code.load(access, address);
                self.set(to, Temporary::Word(value));
            }
            Step::Store(from, ref element) => {
                let value = self.value_as(from, self.tables.type_of(Entry::Identifier(element.array)));
                let (access, address) = self.element(element, span);
                self.code.store(access, address, value);
            }
            Step::If(condition, yes, no) => {
                let (relation, left, right) = match self.get(condition) {
                    Temporary::Relation(relation, left, right) => (relation, left, right),
                    Temporary::Word(value) => (Condition::NotEqual, value, self.code.constant(0)),
                };
                self.code.branch(relation, left, right, self.blocks[&yes], self.blocks[&no]);
            }
            Step::GoTo(target) => self.code.jump(self.blocks[&target]),
            Step::Call(subroutine, arguments) => self.call(subroutine, arguments),
            Step::Input(to) => {
                let type_ = self.tables.type_of(to);
                let word = self
                    .program
                    .read(&mut self.code, if type_ == Type::Real { READ_REAL } else { READ_INTEGER });
                let is_true = Temporary::Relation(Condition::NotEqual, word, self.code.constant(0));
                self.set(to, if type_ == Type::Boolean { is_true } else { Temporary::Word(word) });
            }
            Step::Output(from) => {
                let value = self.value(from);
                if self.tables.type_of(from) != Type::Real {
                    return self.program.write_line(&mut self.code, &[value]);
                }
                self.program.call(&mut self.code, WRITE_REAL, &[value]);
                self.program.call(&mut self.code, WRITE_LINE_END, &[]);
            }
            Step::End(_) => self.code.return_from(None),
        }
    }

    fn declare(&mut self, row: usize) {
        let (identifier, length) = (&self.tables.identifiers[row], self.tables.length(row) as u32);
        let address = match identifier.class {
            Class::Variable(_) if !identifier.is_parameter => {
                let (access, zero) = (self.access(row), self.code.constant(0));
                local(&mut self.code, identifier.name, access, zero)
            }
            Class::Array(_) if self.is_main => {
                self.code.address(self.program.variable(identifier.name, 4 * length))
            }
            Class::Array(_) if !identifier.is_parameter => self.code.slot(identifier.name, 4 * length),
            _ => return,
        };
        self.places.insert(row, Place { address, length: self.code.constant(length as i32) });
    }

    /// An argument has its parameter's very type, and is never an element. But two may be the same.
    fn access(&self, row: usize) -> Access {
        let part = match &self.tables.identifiers[row] {
            array if matches!(array.class, Class::Array(_)) => Part::Element,
            parameter if parameter.is_parameter => Part::Any,
            _ => Part::Variable,
        };
        Access { kind: self.tables.type_of(Entry::Identifier(row)) as u8, ..Access::to(part, Width::Word) }
    }

    fn element(&mut self, Element { array, index, subscripts }: &Element, span: Span) -> (Access, Value) {
        let Place { address, length } = self.places[array];
        for (&(subscript, span), &size) in subscripts.iter().zip(self.tables.sizes(*array)) {
            self.code.at(span.start);
            let position = self.position(subscript);
            let size = if subscripts.len() == 1 { length } else { self.code.constant(size as i32) };
            self.code.check(Condition::AboveOrEqual, position, size, TrapKind::Index);
        }
        self.code.at(span.start);
        let position = self.position(*index);
        let offset = self.code.immediate(Binary::Multiply, position, 4);
        (self.access(*array), self.code.binary(Binary::Add, address, offset))
    }

    /// A subscript, counted from 0.
    fn position(&mut self, subscript: Entry) -> Value {
        let value = self.value(subscript);
        self.code.immediate(Binary::Add, value, -1)
    }

    fn call(&mut self, subroutine: usize, arguments: usize) {
        let mut words = vec![];
        for argument in self.tables.arguments(arguments) {
            if let Entry::Identifier(row) = argument {
                let Place { address, length } = self.places[&row];
                words.push(address);
                words.extend(matches!(self.tables.identifiers[row].class, Class::Array(_)).then_some(length));
            } else {
                let (value, kind) = (self.value(argument), self.tables.type_of(argument) as u8);
                words.push(local(
                    &mut self.code,
                    "argument",
                    Access { kind, ..Access::to(Part::Variable, Width::Word) },
                    value,
                ));
            }
        }
        self.code.call(Callee::Local(self.functions[&subroutine]), &words);
    }

    fn operate(&mut self, operator: Kind, left: Option<Entry>, right: Entry, span: Span) -> Temporary {
        let types = [left.unwrap_or(right), right].map(|operand| self.tables.type_of(operand));
        let type_ = if types.contains(&Type::Real) { Type::Real } else { types[0] };
        let is_whole_power = operator == Kind::Power && types[1] == Type::Integer;
        // Zero has the same bits in both types.
        let left = if let Some(left) = left { self.value_as(left, type_) } else { self.code.constant(0) };
        let right = self.value_as(right, if is_whole_power { Type::Integer } else { type_ });
        let code = &mut self.code;
        if let Some(relation) = relation(operator) {
            let (relation, left, right) = if type_ == Type::Real {
                reals::relation(code, relation, left, right)
            } else {
                (relation, left, right)
            };
            return Temporary::Relation(relation, left, right);
        }
        let mut integer = |operator| arithmetic(code, self.report, operator, [left, right], span);
        Temporary::Word(match (operator, type_) {
            (Kind::Plus, Type::Integer) => integer(Binary::Add),
            (Kind::Minus, Type::Integer) => integer(Binary::Subtract),
            (Kind::Star, Type::Integer) => integer(Binary::Multiply),
            (Kind::Slash, Type::Integer) => integer(Binary::Divide),
            (Kind::Plus, _) => code.binary(Binary::RealAdd, left, right),
            (Kind::Minus, _) => code.binary(Binary::RealSubtract, left, right),
            (Kind::Star, _) => code.binary(Binary::RealMultiply, left, right),
            (Kind::Slash, _) => real_divide(code, left, right),
            (Kind::And, _) => code.binary(Binary::And, left, right),
            (Kind::Or, _) => code.binary(Binary::Or, left, right),
            _ if is_whole_power => power(code, type_, left, right),
            _ => {
                check_real_power(code, left, right);
                self.program.call(code, REAL_POWER, &[left, right])
            }
        })
    }

    fn get(&mut self, operand: Entry) -> Temporary {
        Temporary::Word(match operand {
            Entry::Temporary(row) => return self.temporaries[&row],
            Entry::Integer(row) => self.code.constant(self.tables.integers[row]),
            Entry::Real(row) => self.code.constant(self.tables.reals[row].0 as i32),
            Entry::Identifier(row) => self.code.load(self.access(row), self.places[&row].address),
            _ => unreachable!("nothing else is an operand"),
        })
    }

    fn set(&mut self, result: Entry, value: Temporary) {
        match result {
            Entry::Temporary(row) => _ = self.temporaries.insert(row, value),
            Entry::Identifier(row) => {
                let word = self.word(value);
                self.code.store(self.access(row), self.places[&row].address, word);
            }
            _ => unreachable!("nothing else is a result"),
        }
    }

    fn word(&mut self, value: Temporary) -> Value {
        match value {
            Temporary::Word(word) => word,
            Temporary::Relation(relation, left, right) => self.code.compare(relation, left, right),
        }
    }

    fn value(&mut self, operand: Entry) -> Value {
        let value = self.get(operand);
        self.word(value)
    }

    fn value_as(&mut self, operand: Entry, type_: Type) -> Value {
        let value = self.value(operand);
        convert(&mut self.code, value, self.tables.type_of(operand), type_)
    }
}

fn relation(operator: Kind) -> Option<Condition> {
    Some(match operator {
        Kind::Eq => Condition::Equal,
        Kind::Ne => Condition::NotEqual,
        Kind::Gt => Condition::Greater,
        Kind::Ge => Condition::GreaterOrEqual,
        Kind::Lt => Condition::Less,
        Kind::Le => Condition::LessOrEqual,
        _ => return None,
    })
}
