//! The tables that lead from a program's instructions back to its source.

use risc5_compiler::Source;
use risc5_compiler::ir::{Call, Function, FunctionId, Location, TrapKind};

use crate::Unit;
use crate::helper::Helper;

/// What is known of a compiled program.
pub struct Map<'a> {
    pub(crate) units: &'a [Unit<'a>],
    /// The names of the pieces of data, and their addresses in bytes.
    pub data: Vec<(String, i32)>,
    /// One for each instruction.
    pub sites: Vec<Site>,
}

/// A procedure that is compiled.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Routine {
    /// Of the unit with this index.
    Function(usize, FunctionId),
    /// The back end's own.
    Helper(Helper),
}

/// What is known of an instruction.
#[derive(Clone, Copy, Default)]
pub struct Site {
    /// `None` in the start-up code.
    pub(crate) routine: Option<Routine>,
    pub(crate) location: Location,
    /// The size of the frame, whose lowest word is the return address. Without a frame, that is in a register.
    pub(crate) frame: i32,
    /// What it means if the program stops here.
    pub trap: Option<TrapKind>,
}

/// What a listing says before an instruction.
pub struct Heading {
    /// The name of the procedure that starts here.
    pub routine: Option<String>,
    /// The line of source that starts here, after its number.
    pub quote: Option<String>,
}

impl Map<'_> {
    /// The procedures that have not returned, innermost first, with those that were inlined.
    ///
    /// The program is at the instruction `index`, and its stack pointer is `stack` in bytes. `caller` gives the index
    /// of the call to which a return address belongs: the one at this address, or else the one in the register.
    pub fn calls(
        &self,
        mut index: usize,
        mut stack: i32,
        caller: impl Fn(Option<i32>) -> Option<usize>,
    ) -> Vec<Call> {
        let (mut calls, mut is_innermost) = (Vec::new(), true);
        while let Some(&Site { routine: Some(routine), mut location, frame, .. }) = self.sites.get(index) {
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
            let call = if frame == 0 { caller(None).filter(|_| is_innermost) } else { caller(Some(stack)) };
            let Some(call) = call else { break };
            (index, stack, is_innermost) = (call, stack.wrapping_add(frame), false);
        }
        calls
    }

    /// One for each instruction.
    pub fn headings<'s>(&self, source_of: impl Fn(usize) -> &'s Source) -> impl Iterator<Item = Heading> {
        let (mut current, mut quoted) = (None, 0);
        self.sites.iter().enumerate().map(move |(index, site)| {
            let mut heading = Heading { routine: None, quote: None };
            if current.replace(site.routine) != Some(site.routine) {
                (heading.routine, quoted) = (Some(self.routine_at(index)), 0);
            }
            if let Some(Routine::Function(unit, _)) = site.routine {
                let line = source_of(unit).line_number(site.location.offset);
                if std::mem::replace(&mut quoted, line) != line {
                    heading.quote = Some(format!("{line}: {:.200}", source_of(unit).line(line).trim()));
                }
            }
            heading
        })
    }

    /// The name of the procedure that an instruction belongs to.
    pub fn routine_at(&self, index: usize) -> String {
        match self.sites[index].routine {
            None => "start-up".into(),
            Some(Routine::Helper(helper)) => helper.name().into(),
            Some(Routine::Function(unit, id)) => self.units[unit].name_of(id),
        }
    }
}
