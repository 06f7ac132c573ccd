//! Rewrites a function's IR until each instruction is one that the machine has, or refuses it.
//!
//! Afterwards the addresses of globals are constants, relations are signed, and each load and
//! store has a displacement as one more operand.

use cranelift_entity::SecondaryMap;
use risc5_compiler::ir::{
    Binary, Block, Callee, Condition, Exit, Function, FunctionId, FunctionKind, Graph, Instruction, Op, Part,
    Symbol, TrapKind, Unary, Value,
};

use super::Refusal;
use super::link::Linker;
use super::runtime::{self, Primitive};
use crate::MEMORY_BYTES;
use crate::image::Routine;
use crate::instruction::IMMEDIATES;

/// Appends to one block of a function.
pub struct Lowering<'a, 'b> {
    pub function: Function,
    pub linker: &'a mut Linker<'b>,
    block: Block,
}

pub fn lower(linker: &mut Linker, unit: usize, id: FunctionId) -> Result<Function, Refusal> {
    let module = linker.units[unit].module;
    let function = module.functions[id].clone();
    if module.standalone {
        return Err(linker.refuse("MODULE* is not available".into(), "it is for a RISC5 without a loader"));
    } else if function.kind == FunctionKind::Interrupt {
        return Err(linker.refuse("PROCEDURE* is not available".into(), "the machine has no interrupts"));
    }
    let order = Graph::order_of(&function);
    let mut lowering = Lowering { function, linker, block: Function::ENTRY };
    for &block in &order {
        lowering.block = block;
        for value in std::mem::take(&mut lowering.function.blocks[block].body) {
            lowering.instruction(value)?;
        }
        lowering.terminator()?;
    }
    let Lowering { mut function, .. } = lowering;
    linker.location = function.location;
    remove_unused(&mut function, &order);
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
    fn instruction(&mut self, value: Value) -> Result<(), Refusal> {
        let Instruction { op, mut args, location } = self.function.values[value].clone();
        self.linker.location = location;
        for arg in &mut args {
            *arg = self.operand(*arg)?;
        }
        let result = match op {
            Op::Binary(binary) => self.arithmetic(binary, args[0], args[1])?,
            Op::Load(access) | Op::Store(access) => {
                if let Some(address) = self.function.as_constant(args[0])
                    && access.part == Part::Volatile
                    && !(0..MEMORY_BYTES).contains(&address)
                {
                    return Err(self.refuse(&format!("address {address}"), "the machine has no devices"));
                }
                let (base, offset) = Some(self.function.split_offset(args[0]))
                    .filter(|(_, offset)| IMMEDIATES.contains(offset))
                    .unwrap_or((args[0], 0));
                args[0] = base;
                args.push(self.function.constant(offset));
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
                callee_symbol(callee).map_or(Ok(()), |symbol| self.callee(symbol, &args))?;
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

    fn operand(&mut self, value: Value) -> Result<Value, Refusal> {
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

    fn callee(&mut self, symbol: Symbol, args: &[Value]) -> Result<(), Refusal> {
        let (unit, Symbol::Function(id)) = self.linker.resolve(symbol) else {
            unreachable!("data is never called")
        };
        match runtime::primitive(&self.linker.units[unit], id) {
            Some(Primitive::WriteCharacter)
                if !matches!(self.function.as_constant(args[0]), Some(0x20 | 0x0A)) =>
            {
                Err(self.refuse("writing a character", runtime::WRITES_ONLY_INTEGERS))
            }
            Some(_) => Ok(()),
            None => self.require(unit, id),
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
