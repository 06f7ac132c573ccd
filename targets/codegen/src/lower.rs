//! Rewrites a function's IR until each instruction is one that the machine has, or refuses it.
//!
//! Afterwards the addresses of globals are constants, relations are signed, and each load and
//! store, and each call that reads, has a displacement as one more operand.

use cranelift_entity::SecondaryMap;
use risc5_compiler::ir::{
    Binary, Block, Callee, Condition, Exit, Function, FunctionId, FunctionKind, Graph, Instruction, Op, Part,
    Symbol, TrapKind, Unary, Value,
};

use crate::helper::Helper;
use crate::link::Linker;
use crate::runtime::{self, Primitive};
use crate::{Refusal, Routine};

/// Appends to one block of a function.
pub struct Lowering<'a, 'b> {
    pub function: Function,
    pub linker: &'a mut Linker<'b>,
    block: Block,
}

pub fn lower(linker: &mut Linker, routine: Routine) -> Result<Function, Refusal> {
    let (unit, id) = match routine {
        Routine::Function(unit, id) => (unit, id),
        Routine::Helper(helper) => return rewrite(linker, &helper.function()),
    };
    let module = linker.units[unit].module;
    if module.standalone {
        return Err(linker.refuse("MODULE* is not available".into(), "it is for a RISC5 without a loader"));
    } else if module.functions[id].kind == FunctionKind::Interrupt {
        return Err(linker.refuse("PROCEDURE* is not available".into(), "the machine has no interrupts"));
    }
    rewrite(linker, &module.functions[id])
}

fn rewrite(linker: &mut Linker, original: &Function) -> Result<Function, Refusal> {
    let (order, start) = (Graph::order_of(original), linker.location);
    let mut lowering = Lowering { function: original.clone(), linker, block: Function::ENTRY };
    for &block in &order {
        lowering.block = block;
        for value in std::mem::take(&mut lowering.function.blocks[block].body) {
            lowering.instruction(original, value)?;
        }
        lowering.terminator()?;
    }
    let Lowering { mut function, .. } = lowering;
    linker.location = start;
    remove_unused(&mut function, &order);
    for instruction in function.instructions() {
        if let Some(helper) = Helper::of(instruction.op, &linker.machine) {
            linker.require(Routine::Helper(helper));
        }
    }
    Ok(function)
}

/// The symbol of the procedure that a call names.
pub fn callee_symbol(callee: Callee) -> Option<Symbol> {
    match callee {
        Callee::Local(id) | Callee::Tail(id) => Some(Symbol::Function(id)),
        Callee::Imported(imported) => Some(Symbol::ImportedFunction(imported)),
        Callee::Indirect => None,
    }
}

impl Lowering<'_, '_> {
    fn instruction(&mut self, original: &Function, value: Value) -> Result<(), Refusal> {
        let Instruction { op, mut args, location } = self.function.values[value].clone();
        self.linker.location = location;
        for arg in &mut args {
            *arg = self.operand(*arg)?;
        }
        let result = match op {
            Op::Binary(_)
                if !self.linker.machine.floors
                    && let Some(quotient) = self.as_truncation(original, value)? =>
            {
                quotient
            }
            Op::Binary(binary) => self.arithmetic(binary, args[0], args[1])?,
            Op::Load(access) | Op::Store(access) => {
                if let Some(address) = self.function.as_constant(args[0])
                    && access.part == Part::Volatile
                    && !(0..self.linker.machine.memory_bytes).contains(&address)
                {
                    return Err(self.refuse(&format!("address {address}"), "the machine has no devices"));
                }
                self.linker.speculates |= access.is_speculative;
                if Helper::of(op, &self.linker.machine).is_none() {
                    let [base, displacement] = self.address(args[0]);
                    args[0] = base;
                    args.push(displacement);
                }
                self.append(op, &args)
            }
            // A length is never negative, so two signed tests do.
            Op::Check(Condition::AboveOrEqual, TrapKind::Index) => {
                let zero = self.function.constant(0);
                self.append(Op::Check(Condition::Less, TrapKind::Index), &[args[0], zero]);
                self.append(Op::Check(Condition::GreaterOrEqual, TrapKind::Index), &args)
            }
            Op::Check(condition, trap) => {
                let condition = self.signed(condition, &mut args);
                self.append(Op::Check(condition, trap), &args)
            }
            Op::Call(callee) => {
                if let Some(symbol) = callee_symbol(callee)
                    && self.callee(symbol, &args)? == Some(Primitive::Read)
                {
                    args = self.address(args[0])[..].into();
                }
                self.append(op, &args)
            }
            Op::Unary(Unary::Expose) => args[0],
            Op::Unary(_) => return Err(self.refuse_real()),
            Op::New => return Err(self.refuse("NEW", "the machine has no heap")),
            Op::Intrinsic(_) => {
                return Err(self.refuse("this procedure", "it works on RISC5's registers and flags"));
            }
            Op::Constant(_) | Op::Address(_) | Op::Parameter | Op::Alias => {
                unreachable!("not in a block's body")
            }
        };
        self.function.replace(value, result);
        Ok(())
    }

    /// The base and the displacement for an address, in the machine's units. A slot stays as it is.
    pub fn address(&mut self, address: Value) -> [Value; 2] {
        let unit = if self.linker.machine.has_bytes { 1 } else { 4 };
        let (base, offset) = Some(self.function.split_offset(address))
            .filter(|(_, offset)| self.linker.machine.displacements.contains(offset) && offset % unit == 0)
            .unwrap_or((address, 0));
        let base = match self.function.op(base) {
            _ if unit == 1 => base,
            Op::Address(Symbol::Slot(_)) => base,
            Op::Constant(bytes) => self.function.constant(bytes.div_euclid(unit)),
            _ => {
                let unit = self.function.constant(unit);
                self.truncate(base, unit)
            }
        };
        [base, self.function.constant(offset / unit)]
    }

    fn terminator(&mut self) -> Result<(), Refusal> {
        let mut terminator = std::mem::take(&mut self.function.blocks[self.block].terminator);
        self.linker.location = terminator.location;
        for value in terminator.uses_mut() {
            *value = self.operand(*value)?;
        }
        if let Exit::Branch(condition) = terminator.exit {
            terminator.exit = Exit::Branch(self.signed(condition, &mut terminator.args));
        }
        self.function.blocks[self.block].terminator = terminator;
        Ok(())
    }

    pub fn operand(&mut self, value: Value) -> Result<Value, Refusal> {
        let value = self.function.resolve(value);
        let Op::Address(symbol) = self.function.op(value) else { return Ok(value) };
        match self.linker.resolve(symbol) {
            (unit, Symbol::Global(id)) => return Ok(self.function.constant(self.linker.global(unit, id)?)),
            (unit, Symbol::Function(id)) if runtime::primitive(&self.linker.units[unit], id).is_some() => {
                let name = self.linker.units[unit].name_of(id);
                return Err(self.refuse(&format!("{name} as a value"), "it is an instruction there"));
            }
            (unit, Symbol::Function(id)) => self.require(unit, id)?,
            _ => {}
        }
        Ok(value)
    }

    fn callee(&mut self, symbol: Symbol, args: &[Value]) -> Result<Option<Primitive>, Refusal> {
        let (unit, Symbol::Function(id)) = self.linker.resolve(symbol) else {
            unreachable!("data is never called")
        };
        match runtime::primitive(&self.linker.units[unit], id) {
            Some(Primitive::WriteCharacter)
                if !matches!(self.function.as_constant(args[0]), Some(0x20 | 0x0A)) =>
            {
                Err(self.refuse("writing a character", runtime::WRITES_ONLY_INTEGERS))
            }
            Some(Primitive::WriteHex) if !self.linker.machine.writes_hex => {
                Err(self.refuse("WriteHex", "the machine writes only in decimal"))
            }
            None => self.require(unit, id).map(|()| None),
            primitive => Ok(primitive),
        }
    }

    fn require(&mut self, index: usize, id: FunctionId) -> Result<(), Refusal> {
        let unit = &self.linker.units[index];
        if let Some(cause) = runtime::lack(unit) {
            return Err(self.refuse(&unit.name_of(id), cause));
        }
        self.linker.require(Routine::Function(index, id));
        Ok(())
    }

    /// Adding 2^31 to both sides turns the unsigned order into the signed one.
    fn signed(&mut self, condition: Condition, sides: &mut [Value]) -> Condition {
        let signed = match condition {
            Condition::Below => Condition::Less,
            Condition::AboveOrEqual => Condition::GreaterOrEqual,
            Condition::BelowOrEqual => Condition::LessOrEqual,
            Condition::Above => Condition::Greater,
            already => return already,
        };
        sides.iter_mut().for_each(|side| *side = self.immediate(Binary::Add, *side, i32::MIN));
        signed
    }

    pub fn append(&mut self, op: Op, args: &[Value]) -> Value {
        self.function.append(self.block, op, args, self.linker.location)
    }

    pub fn refuse_real(&self) -> Refusal {
        self.refuse("REAL", "the machine computes only with integers")
    }

    fn refuse(&self, what: &str, cause: &str) -> Refusal {
        self.linker.refuse(format!("{what} is not available"), cause)
    }
}

/// Empties the blocks that cannot be reached, and drops what has gone into displacements.
fn remove_unused(function: &mut Function, order: &[Block]) {
    let mut is_reached = SecondaryMap::<Block, bool>::new();
    order.iter().for_each(|&block| is_reached[block] = true);
    function
        .blocks
        .iter_mut()
        .filter(|(block, _)| !is_reached[*block])
        .for_each(|(_, data)| *data = Default::default());
    let mut uses = function.use_counts();
    for &block in order.iter().rev() {
        let mut body = std::mem::take(&mut function.blocks[block].body);
        body.reverse();
        body.retain(|&value| {
            let is_needed = uses[value] > 0 || function.op(value).has_effect();
            function.values[value].args.iter().filter(|_| !is_needed).for_each(|&arg| uses[arg] -= 1);
            is_needed
        });
        body.reverse();
        function.blocks[block].body = body;
    }
}
