//! The back end: from the IR of a whole program to an image.
//!
//! It compiles only what the entry points lead to. [`routine`] lists the steps for one procedure.

mod allocate;
mod arithmetic;
mod assembler;
mod emit;
mod frame;
mod link;
mod liveness;
mod lower;
mod runtime;

use risc5_compiler::ir::{Function, FunctionId, Graph, Module};

use self::assembler::Assembler;
use self::frame::Frame;
use self::link::Linker;
use crate::image::{Routine, Site};
use crate::instruction::{Operand, Operation, Register};
use crate::{Image, MEMORY_BYTES};

/// Always 0: the base of the global variables, and the address at which a return halts.
const ZERO: Register = 0;
/// These hold values. A procedure saves those that it uses.
const ALLOCATABLE: std::ops::RangeInclusive<Register> = 1..=10;
/// Takes a left operand or a result that has no register, and a function's result.
const LEFT: Register = 11;
/// Takes a right operand that has no register.
const RIGHT: Register = 12;
pub(crate) const STACK: Register = 13;

/// A module of the program.
pub struct Unit<'a> {
    /// Its IR, optimized or not.
    pub module: &'a Module,
    /// The index of the unit for each of its imports. Each comes before it.
    pub imports: Vec<usize>,
    /// Whether it belongs to the runtime, whose input and output become instructions.
    pub is_runtime: bool,
}

/// A procedure without parameters: the index of its unit, and its place there.
pub type Entry = (usize, FunctionId);

/// Something that the machine cannot do.
#[derive(Debug, thiserror::Error)]
#[error("{message}")]
pub struct Refusal {
    /// The index of the unit that asks for it.
    pub unit: usize,
    /// Where in its source.
    pub offset: u32,
    /// What it is.
    pub message: String,
}

impl Unit<'_> {
    pub(crate) fn name_of(&self, id: FunctionId) -> String {
        match self.module.body == Some(id) {
            true => self.module.name.clone(),
            false => format!("{}.{}", self.module.name, self.module.functions[id].name),
        }
    }
}

/// Compiles a program that runs the modules' bodies and then the command, which can read `arguments`.
/// `others` are compiled too, though nothing may call them.
pub fn compile<'a>(
    units: &'a [Unit<'a>],
    command: Option<Entry>,
    arguments: &str,
    others: &[Entry],
) -> Result<Image<'a>, Refusal> {
    let (mut linker, mut code) = (Linker::new(units), Assembler::default());
    let body = |index: usize| Some((index, units[index].module.body?));
    let bodies = (0..units.len()).filter(|&index| !units[index].is_runtime).filter_map(body);
    for (unit, id) in bodies.chain(command).chain(others.iter().copied()) {
        linker.require(Routine::Function(unit, id));
    }
    while let Some(next) = linker.next_routine() {
        routine(next, &mut linker, &mut code)?;
    }

    let start = code.len();
    code.site = Site::default();
    code.load_number(ZERO, 0);
    code.load_number(STACK, MEMORY_BYTES - 4);
    for (unit, id) in (0..units.len()).filter_map(body).chain(command) {
        if linker.is_required(Routine::Function(unit, id)) {
            code.call(Routine::Function(unit, id));
        }
    }
    code.put(Operation::Return, 0, 0, Operand::Register(ZERO));
    linker.finish(code, start, arguments)
}

fn routine(routine: Routine, linker: &mut Linker, code: &mut Assembler) -> Result<(), Refusal> {
    let function: Function = match routine {
        Routine::Function(unit, id) => lower::lower(linker, unit, id)?,
        Routine::BitwiseAnd => arithmetic::bitwise_and(),
    };
    // No need to allocate registers for what cannot fit.
    linker.check_room(code.len() + function.instructions().count() + function.blocks.len() / 4)?;
    let graph = Graph::new(&function);
    let intervals = liveness::intervals(&function, &graph);
    let homes = allocate::allocate(&function, &intervals);
    let frame = Frame::plan(&function, &homes).ok_or_else(|| linker.frame_too_large())?;
    emit::emit(routine, &function, &graph.order, &frame, linker, code);
    linker.check_room(code.len())
}
