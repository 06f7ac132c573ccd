//! What the back ends for the books' machines share: all from the IR of a whole program to the choice of instructions.
//!
//! A machine gives its [`Description`] and a [`Backend`]. [`compile`] takes only what the entry points lead to, and
//! `routine` lists the steps for one procedure.
//!
//! This crate is internal to `risc5`: its interface may change in any release.

mod allocate;
mod arithmetic;
mod assembler;
mod backend;
mod division;
mod emit;
mod frame;
mod helper;
mod link;
mod liveness;
mod lower;
mod map;
mod runtime;

use risc5_compiler::ir::{Access, FunctionId, Graph, Module};

pub use self::assembler::{Assembler, Label, Resolved};
pub use self::backend::{Backend, Description, Place, Register};
use self::frame::Frame;
use self::link::Linker;
pub use self::link::{ARGUMENTS, text_words};
pub use self::map::{Heading, Map, Routine, Site};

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

/// A program that runs the modules' bodies and then the command.
#[derive(Clone, Copy)]
pub struct Program<'a> {
    /// Each after its imports.
    pub units: &'a [Unit<'a>],
    /// What is called last.
    pub command: Option<Entry>,
    /// The text that it can read.
    pub arguments: &'a str,
    /// These are compiled too, though nothing may call them.
    pub others: &'a [Entry],
}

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

/// A program for one machine.
pub struct Compiled<'a, Instruction> {
    /// What the memory holds from address 0 when it starts.
    pub data: Vec<u32>,
    /// The start-up code comes first.
    pub code: Vec<Resolved<Instruction>>,
    /// What leads back to the source.
    pub map: Map<'a>,
}

impl Unit<'_> {
    fn name_of(&self, id: FunctionId) -> String {
        match self.module.body == Some(id) {
            true => self.module.name.clone(),
            false => format!("{}.{}", self.module.name, self.module.functions[id].name),
        }
    }
}

/// Compiles a program, or finds the first thing in it that the machine cannot do.
pub fn compile<'a, B: Backend>(
    program: Program<'a>,
    machine: &Description,
) -> Result<Compiled<'a, B::Instruction>, Refusal> {
    // A speculative load may miss its object, and these machines fault outside their memory. That is scarce,
    // so only a program that turns out to have such a load gets margins.
    match compile_with_margin::<B>(program, machine, 0)? {
        (compiled, false) => Ok(compiled),
        (_, true) => Ok(compile_with_margin::<B>(program, machine, Access::REACH as i32)?.0),
    }
}

/// Keeps so many bytes free at each end of the memory. Also tells whether that is needed.
fn compile_with_margin<'a, B: Backend>(
    Program { units, command, arguments, others }: Program<'a>,
    machine: &Description,
    margin: i32,
) -> Result<(Compiled<'a, B::Instruction>, bool), Refusal> {
    let (mut linker, mut code) = (Linker::new(units, machine.clone(), margin), B::default());
    let body = |index: usize| Some((index, units[index].module.body?));
    let bodies = (0..units.len()).filter(|&index| !units[index].is_runtime).filter_map(body);
    for (unit, id) in bodies.chain(command).chain(others.iter().copied()) {
        linker.require(Routine::Function(unit, id));
    }
    while let Some(next) = linker.next_routine() {
        routine(next, &mut linker, &mut code)?;
    }
    linker.place_arguments(arguments)?;

    let start = code.assembler().position();
    code.assembler().site = Site::default();
    code.start(&linker.data, margin);
    for (unit, id) in (0..units.len()).filter_map(body).chain(command) {
        if linker.is_required(Routine::Function(unit, id)) {
            code.call(Place::Routine(Routine::Function(unit, id)));
        }
    }
    code.halt(None);
    linker.check_room(code.assembler().position())?;
    let (code, sites) = std::mem::take(code.assembler()).finish(start);
    let map = Map { units, data: linker.names, sites };
    Ok((Compiled { data: linker.data, code, map }, linker.speculates))
}

fn routine(routine: Routine, linker: &mut Linker, code: &mut impl Backend) -> Result<(), Refusal> {
    let function = lower::lower(linker, routine)?;
    // No need to allocate registers for what cannot fit.
    linker.check_room(
        code.assembler().position() + function.instructions().count() + function.blocks.len() / 4,
    )?;
    let graph = Graph::new(&function);
    let intervals = liveness::intervals(&function, &graph);
    let homes = allocate::allocate(&function, &intervals, &linker.machine);
    let frame = Frame::plan(&function, &homes, &linker.machine).ok_or_else(|| linker.frame_too_large())?;
    emit::emit(routine, &function, &graph.order, &frame, linker, code);
    linker.check_room(code.assembler().position())
}
