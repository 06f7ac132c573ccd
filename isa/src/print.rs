//! Instructions as text.

use std::fmt::{self, Display, Formatter};

use crate::{Condition, Direction, Flags, Instruction, Operand, Register, Retired, Target, TrapKind, Width};

/// A line of assembly that assembles to exactly this word.
///
/// A word that has bits set which the CPU ignores is shown as `.word`, with its meaning in a comment.
pub fn disassemble(word: u32) -> String {
    let instruction = Instruction::decode(word);
    if instruction.encode() == word {
        instruction.to_string()
    } else {
        format!(".word 0x{word:08X} ; {instruction}")
    }
}

impl Display for Instruction {
    fn fmt(&self, out: &mut Formatter) -> fmt::Result {
        let letter = |width| if width == Width::Word { 'W' } else { 'B' };
        let setting = |enable| if enable { "STI" } else { "CLI" };
        match *self {
            Self::Move { destination, source } => write!(out, "MOV {destination}, {source}"),
            Self::MoveHigh { destination, value } => write!(out, "MHI {destination}, 0x{value:04X}"),
            Self::MoveFromH { destination } => write!(out, "MOV {destination}, H"),
            Self::MoveFromFlags { destination } => write!(out, "MOV {destination}, NZCV"),
            Self::Compute { operation, destination, left, right } => {
                write!(out, "{} {destination}, {left}, {right}", operation.mnemonic())
            }
            Self::Load { width, destination, base, offset } => {
                write!(out, "LD{} {destination}, [{base}{offset:+}]", letter(width))
            }
            Self::Store { width, source, base, offset } => {
                write!(out, "ST{} {source}, [{base}{offset:+}]", letter(width))
            }
            Self::Branch { condition, link, target } => {
                write!(out, "{}{} {target}", if link { "BL" } else { "B" }, condition.suffix())
            }
            Self::Trap { condition, kind, position } => {
                write!(out, "TRAP{} {kind}, {position}", condition.suffix())
            }
            Self::ReturnFromInterrupt { enable: None } => write!(out, "RTI"),
            Self::ReturnFromInterrupt { enable: Some(enable) } => write!(out, "RTI {}", setting(enable)),
            Self::SetInterrupts { condition, target } => {
                write!(out, "{}", setting(target.number() & 1 != 0))?;
                if condition == Condition::Never && target.number() <= 1 {
                    return Ok(());
                }
                write!(out, " B{} {target}", condition.suffix())
            }
        }
    }
}

impl Display for Register {
    fn fmt(&self, out: &mut Formatter) -> fmt::Result {
        write!(out, "R{}", self.number())
    }
}

impl Display for Operand {
    fn fmt(&self, out: &mut Formatter) -> fmt::Result {
        match self {
            Self::Register(register) => register.fmt(out),
            Self::Immediate(value) => value.fmt(out),
        }
    }
}

impl Display for Target {
    fn fmt(&self, out: &mut Formatter) -> fmt::Result {
        match self {
            Self::Register(register) => register.fmt(out),
            Self::Offset(offset) => write!(out, "{offset:+}"),
        }
    }
}

impl Display for TrapKind {
    fn fmt(&self, out: &mut Formatter) -> fmt::Result {
        out.pad(self.name())
    }
}

/// `N-C-`: a letter for each flag that is set.
impl Display for Flags {
    fn fmt(&self, out: &mut Formatter) -> fmt::Result {
        let flags = [(self.negative, 'N'), (self.zero, 'Z'), (self.carry, 'C'), (self.overflow, 'V')];
        flags.into_iter().try_for_each(|(set, letter)| write!(out, "{}", if set { letter } else { '-' }))
    }
}

/// One line of a trace: address, word, instruction, then its effects.
impl Display for Retired {
    fn fmt(&self, out: &mut Formatter) -> fmt::Result {
        let instruction = Instruction::decode(self.word);
        write!(
            out,
            "{:06X}  {:08X}  {:24}  {}",
            self.address,
            self.word,
            instruction.to_string(),
            self.flags
        )?;
        if let Some((register, value)) = self.write {
            write!(out, "  {register} = {value:08X}")?;
        }
        if matches!(instruction, Instruction::Compute { operation, .. } if operation.sets_h()) {
            write!(out, "  H = {:08X}", self.h)?;
        }
        match self.access {
            Some(load) if load.direction == Direction::Load => write!(out, " from [{:06X}]", load.address)?,
            Some(store) => write!(out, "  [{:06X}] = {:08X}", store.address, store.value)?,
            None => {}
        }
        if self.interrupted {
            write!(out, "  (interrupt)")?;
        }
        Ok(())
    }
}
