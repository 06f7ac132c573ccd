//! The end of an image: the trap vector, the start-up code, the command's arguments and the checksum.
//!
//! The two pieces of code set registers, which Oberon cannot do safely. The runtime does all else.

use risc5_isa::{Condition, Instruction, Operation, Register, Target, Width};
use risc5_rsc::Module;

use crate::layout::*;
use crate::{Image, LinkError, margin};

const R: [Register; 4] = [Register::new(0), Register::new(1), Register::new(2), Register::new(3)];
const R13: Register = Register::new(13);

/// An exported procedure of one of the modules that are linked.
#[derive(Clone, Debug)]
pub struct Entry {
    /// The module's name.
    pub module: String,
    /// The procedure's entry number.
    pub number: usize,
}

/// The procedures of the runtime that start-up and traps lead to.
#[derive(Clone, Debug)]
pub struct Hooks {
    /// Checks the checksum. It runs only if a boot ROM has loaded the image.
    pub verify: Entry,
    /// Ends the program.
    pub exit: Entry,
    /// Reports a trap, given R15, SP and R13.
    pub trap: Entry,
    /// NEW, given the variable's address, the tag, R15 and SP. Without it, NEW is a trap like the others.
    pub allocate: Option<Entry>,
}

/// The call at `address` of `destination`.
pub(crate) fn call(address: u32, destination: u32) -> Instruction {
    Instruction::call(Target::Offset(distance(address, destination)))
}

/// The branch at `address` to `destination`.
pub(crate) fn jump(address: u32, destination: u32) -> Instruction {
    Instruction::branch(Condition::Always, distance(address, destination))
}

fn distance(address: u32, destination: u32) -> i32 {
    (destination / 4) as i32 - (address / 4) as i32 - 1
}

/// Refuses an image that ends at `end` if it leaves no room for a stack.
pub(crate) fn check_room(end: u64, margin: u32, memory_bytes: u32) -> Result<(), LinkError> {
    // Calls could not span more, and the boot ROM's addresses lie beyond.
    let available = memory_bytes.min(1 << 23);
    let needed = end
        + u64::from(margin::least(available).max(margin))
        + u64::from(MINIMUM_STACK_BYTES + HANDLER_STACK_BYTES);
    if needed > available.into() { Err(LinkError::TooBig { needed, available }) } else { Ok(()) }
}

impl Image {
    pub(crate) fn add_startup(
        &mut self,
        modules: &[Module],
        hooks: &Hooks,
        memory: u32,
    ) -> Result<(), LinkError> {
        let address = |Entry { module: name, number }: &Entry| {
            let (module, loaded) =
                modules.iter().zip(&self.modules).find(|(module, _)| module.name == *name)?;
            Some(loaded.code.start + module.entries.get(*number)?)
        };
        let find = |entry: &Entry| {
            let (module, import) = ("start-up".into(), entry.module.clone());
            address(entry).ok_or(LinkError::MissingEntry { module, import, entry: entry.number })
        };
        let (verify, exit, trap) = (find(&hooks.verify)?, find(&hooks.exit)?, find(&hooks.trap)?);
        let allocate = hooks.allocate.as_ref().map(find).transpose()?;
        let bodies =
            modules.iter().zip(&self.modules).map(|(module, loaded)| loaded.code.start + module.body);
        let bodies: Vec<u32> = bodies.collect();

        self.set(MEMORY_LIMIT, memory);
        self.set(STACK_ORIGIN, memory - HANDLER_STACK_BYTES);
        self.add_trap_vector(allocate, trap, memory);
        self.add_entry_code(verify, memory);
        for body in bodies {
            self.emit([call(self.end(), body)]);
        }
        self.emit([Instruction::NOTHING]); // the place of the command's call
        self.emit([call(self.end(), exit)]);
        self.set(ARGUMENTS, self.end());
        self.add_arguments("", margin::needed(modules, hooks), memory)
    }

    fn add_trap_vector(&mut self, allocate: Option<u32>, trap: u32, memory: u32) {
        self.branch_here_from(MODULE_TABLE);
        if let Some(allocate) = allocate {
            self.emit([
                Instruction::copy(R[2], Register::LINK),
                Instruction::copy(R[3], Register::STACK),
                Instruction::Load {
                    width: Width::Word,
                    destination: Register::new(4),
                    base: R[2],
                    offset: -4,
                },
                Instruction::compute(Operation::And, Register::new(4), Register::new(4), 0xF0), // its number
            ]);
            self.emit([Instruction::branch(Condition::Equal, distance(self.end(), allocate))]);
        }
        let arguments = R.into_iter().zip([Register::LINK, Register::STACK, R13]);
        self.emit(arguments.map(|(argument, source)| Instruction::copy(argument, source)));
        self.emit(Instruction::constant(Register::STACK, memory as i32));
        self.emit([call(self.end(), trap)]);
    }

    fn add_entry_code(&mut self, verify: u32, memory: u32) {
        let store = |source, address: u32| {
            let offset = address as i32 - MODULE_TABLE as i32;
            Instruction::Store { width: Width::Word, source, base: Register::MODULE_TABLE, offset }
        };
        self.branch_here_from(0);
        // Registers power up as zero, so R12 tells whether a boot ROM has run. That also writes
        // its own idea of the two words that are stored here.
        self.emit([Instruction::copy(R[1], Register::MODULE_TABLE)]);
        self.emit([Instruction::copy(Register::MODULE_TABLE, MODULE_TABLE as i32)]);
        self.emit(Instruction::constant(R[0], memory as i32));
        self.emit([
            Instruction::compute(Operation::Subtract, Register::STACK, R[0], HANDLER_STACK_BYTES as i32),
            store(R[0], MEMORY_LIMIT),
            store(Register::STACK, STACK_ORIGIN),
            Instruction::copy(R[1], R[1]),
        ]);
        let target = Target::Offset(distance(self.end(), verify));
        self.emit([Instruction::Branch { condition: Condition::NotEqual, link: true, target }]);
    }

    /// Has the image call `MODULE.COMMAND` after the bodies, in place of any command that it had.
    pub fn set_command(&mut self, command: &str, arguments: &str) -> Result<(), LinkError> {
        let commands = self.modules.iter().flat_map(|module| {
            self.commands(module).into_iter().map(|command| {
                (format!("{}.{}", module.name, command.name), module.code.start.wrapping_add(command.offset))
            })
        });
        let commands: Vec<_> = commands.filter(|&(_, address)| address < self.end()).collect();
        let found = commands.iter().find(|(name, _)| name == command);
        let modules_end =
            self.modules.iter().map(|it| it.code.end.max(it.data.end)).fold(FIRST_MODULE, u32::max);
        let text = self.word(ARGUMENTS).filter(|text| (modules_end + 8..self.end()).contains(text));
        let (Some(&(_, destination)), Some(text), Some(memory)) = (found, text, self.word(MEMORY_LIMIT))
        else {
            // A module whose name has a period in it is the runtime's.
            let known =
                commands.into_iter().map(|(name, _)| name).filter(|name| name.matches('.').count() == 1);
            return Err(LinkError::UnknownCommand { command: command.into(), known: known.collect() });
        };
        let margin = self.word(STACK_LIMIT).map_or(0, |limit| limit.saturating_sub(self.end()));
        self.set(text - 8, call(text - 8, destination).encode());
        self.zeros_to(text);
        self.add_arguments(arguments, margin, memory)
    }

    /// Appends the arguments and the checksum, which end the image.
    fn add_arguments(&mut self, arguments: &str, margin: u32, memory: u32) -> Result<(), LinkError> {
        self.push_text(arguments);
        let end = self.end() + 4;
        check_room(end.into(), margin, memory)?;
        self.set(IMAGE_END, end);
        self.set(STACK_LIMIT, end + margin::least(memory).max(margin));
        self.words.push(self.words.iter().fold(0, |sum: u32, &word| sum.rotate_right(1).wrapping_add(word)));
        Ok(())
    }

    fn branch_here_from(&mut self, address: u32) {
        self.set(address, jump(address, self.end()).encode());
    }

    fn emit(&mut self, instructions: impl IntoIterator<Item = Instruction>) {
        self.words.extend(instructions.into_iter().map(Instruction::encode));
    }
}
