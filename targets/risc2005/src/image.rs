//! A compiled program, with the tables that lead from its addresses back to the source.

use std::fmt::Write;

use risc5_compiler::Source;
use risc5_compiler::ir::{Call, Function, FunctionId, Location, TrapKind};
use risc5_driver::{Machine, Place, Stop, Streams};

use crate::Unit;
use crate::backend::STACK;
use crate::instruction::{Instruction, LINK, Operand, Operation, PC};
use crate::machine::Processor;

/// What memory holds when a program starts: its data, then its code.
pub struct Image<'a> {
    pub(crate) units: &'a [Unit<'a>],
    pub(crate) words: Vec<u32>,
    /// The names and addresses of the pieces of data.
    pub(crate) data: Vec<(String, i32)>,
    /// The address of the first instruction.
    pub(crate) start: i32,
    /// One for each instruction.
    pub(crate) sites: Vec<Site>,
}

/// A procedure that is compiled.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) enum Routine {
    /// Of the unit with this index.
    Function(usize, FunctionId),
    /// The back end's own, since the machine has no AND.
    BitwiseAnd,
}

/// What is known of an instruction.
#[derive(Clone, Copy, Default)]
pub(crate) struct Site {
    /// `None` in the start-up code.
    pub routine: Option<Routine>,
    pub location: Location,
    /// The size of the frame, whose lowest word is the return address. Without a frame, that is in R14.
    pub frame: i32,
    /// What it means if the program halts here.
    pub trap: Option<TrapKind>,
}

struct Loaded<'a> {
    image: &'a Image<'a>,
    processor: Processor,
}

impl Machine for Loaded<'_> {
    fn step(&mut self, streams: &mut Streams) -> Result<(), Stop> {
        self.processor.step(streams).map_err(|stop| {
            match (stop, self.image.site(self.processor.register(PC)).and_then(|site| site.trap)) {
                (Stop::Halt, Some(kind)) => Stop::Trap(kind, None),
                (stop, _) => stop,
            }
        })
    }

    fn place(&self) -> Place {
        Place::Calls(self.image.calls(&self.processor))
    }
}

impl Image<'_> {
    /// A machine that is about to run the program.
    pub fn load(&self) -> impl Machine {
        Loaded { image: self, processor: Processor::new(&self.words, self.start) }
    }

    /// The procedures that have not returned, innermost first, with those that were inlined.
    fn calls(&self, machine: &Processor) -> Vec<Call> {
        let (mut address, mut stack) = (machine.register(PC), machine.register(STACK));
        let (mut calls, mut link_register) = (Vec::new(), Some(machine.register(LINK)));
        while let Some(&Site { routine: Some(routine), mut location, frame, .. }) = self.site(address) {
            if let Routine::Function(module, id) = routine {
                let functions = &self.units[module].module.functions;
                let mut push = |function: &Function, offset| {
                    calls.push(Call { module, procedure: function.name.clone(), offset });
                };
                while let Some(call) = location.inlined {
                    let (callee, outer) = functions[id].inlined[call as usize];
                    push(&functions[callee], location.offset);
                    location = outer;
                }
                push(&functions[id], location.offset);
            }
            let innermost = link_register.take();
            let Some(link) = (if frame == 0 { innermost } else { machine.load(stack).ok() }) else { break };
            (address, stack) = (link.wrapping_sub(4), stack.wrapping_add(frame));
        }
        calls
    }

    /// The addresses of the data, and the disassembled code with its lines of source.
    pub fn listing<'s>(&self, source_of: impl Fn(usize) -> &'s Source) -> String {
        let mut text = format!("; {} bytes of data, {} words of code\n", self.start, self.sites.len());
        for (name, address) in &self.data {
            let _ = writeln!(text, "; {address:5}  {name}");
        }
        let (mut current, mut quoted) = (None, 0);
        for (address, site) in (self.start..).step_by(4).zip(&self.sites) {
            if current.replace(site.routine) != Some(site.routine) {
                let _ = writeln!(text, "\n{}:", self.name(site.routine));
                quoted = 0;
            }
            if let Some(Routine::Function(unit, _)) = site.routine {
                let line = source_of(unit).line_number(site.location.offset);
                if std::mem::replace(&mut quoted, line) != line {
                    let _ = writeln!(text, "  ; {line}: {:.200}", source_of(unit).line(line).trim());
                }
            }
            let word = self.words[address as usize / 4];
            let instruction = Instruction::decode(word).expect("the code holds only instructions");
            let remark = match (instruction.operation, instruction.c, site.trap) {
                (.., Some(kind)) => format!("; trap[{kind}]"),
                (Operation::Call, Operand::Number(words), _) => {
                    format!("; {}", self.name(self.site(address + 4 * words).and_then(|it| it.routine)))
                }
                (operation, Operand::Number(words), _) if operation.is_branch() => {
                    format!("; to {}", address + 4 * words)
                }
                _ => String::new(),
            };
            let line = format!("{address:7}  {word:08X}  {:24}{remark}", instruction.to_string());
            let _ = writeln!(text, "{}", line.trim_end());
        }
        text
    }

    fn site(&self, address: i32) -> Option<&Site> {
        self.sites.get(address.wrapping_sub(self.start) as u32 as usize / 4)
    }

    fn name(&self, routine: Option<Routine>) -> String {
        match routine {
            None => "start-up".into(),
            Some(Routine::BitwiseAnd) => "bitwise AND".into(),
            Some(Routine::Function(unit, id)) => self.units[unit].name_of(id),
        }
    }
}
