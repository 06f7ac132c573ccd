//! The statements that make one word each.

use super::line::{Line, is_name, numbered_register};
use super::{Names, Result};
use crate::{Condition, Instruction, Operand, Operation, Register, Target, TrapKind, Width};

/// What Wirth calls the registers that his compiler reserves.
const REGISTER_NAMES: [(&str, u8); 4] = [("MT", 12), ("SB", 13), ("SP", 14), ("LNK", 15)];

impl Line<'_> {
    pub fn word(&mut self, names: &Names, address: i32) -> Result<u32> {
        let word = if self.accept(".word") {
            self.value(names)? as u32
        } else {
            let instruction = self.instruction(names, address)?;
            instruction.try_encode().map_err(|error| self.error(error.to_string()))?
        };
        self.end().map(|()| word)
    }

    fn instruction(&mut self, names: &Names, address: i32) -> Result<Instruction> {
        let mnemonic = self.token().to_ascii_uppercase();
        let width = if mnemonic.ends_with('B') { Width::Byte } else { Width::Word };
        if let Some(&operation) = Operation::ALL.iter().find(|operation| operation.mnemonic() == mnemonic) {
            let (destination, left) = (self.register_and_comma(names)?, self.register_and_comma(names)?);
            return Ok(Instruction::Compute { operation, destination, left, right: self.operand(names)? });
        }
        for (stem, link) in [("B", false), ("BL", true)] {
            if let Some(condition) = condition_after(stem, &mnemonic) {
                return Ok(Instruction::Branch { condition, link, target: self.target(names, address)? });
            }
        }
        if let Some(condition) = condition_after("TRAP", &mnemonic) {
            let named =
                |token: &str| TrapKind::ALL.into_iter().find(|kind| token.eq_ignore_ascii_case(kind.name()));
            let kind = self.expect("a kind of trap", named)?;
            self.symbol(",")?;
            return Ok(Instruction::Trap { condition, kind, position: self.half_word(names)? });
        }
        Ok(match &*mnemonic {
            "MOV" => match self.register_and_comma(names)? {
                destination if self.accept("H") => Instruction::MoveFromH { destination },
                destination if self.accept("NZCV") => Instruction::MoveFromFlags { destination },
                destination => Instruction::Move { destination, source: self.operand(names)? },
            },
            "MHI" => Instruction::MoveHigh {
                destination: self.register_and_comma(names)?,
                value: self.half_word(names)?,
            },
            "LDW" | "LDB" => {
                let (destination, (base, offset)) = (self.register_and_comma(names)?, self.location(names)?);
                Instruction::Load { width, destination, base, offset }
            }
            "STW" | "STB" => {
                let (source, (base, offset)) = (self.register_and_comma(names)?, self.location(names)?);
                Instruction::Store { width, source, base, offset }
            }
            "RTI" if self.accept("STI") => Instruction::ReturnFromInterrupt { enable: Some(true) },
            "RTI" if self.accept("CLI") => Instruction::ReturnFromInterrupt { enable: Some(false) },
            "RTI" => Instruction::RETURN_FROM_INTERRUPT,
            "STI" | "CLI" => self.set_interrupts(names, mnemonic == "STI")?,
            _ => return Err(self.error(format!("`{mnemonic}` is no instruction"))),
        })
    }

    /// `("STI" | "CLI") ["B" condition register]`
    fn set_interrupts(&mut self, names: &Names, enable: bool) -> Result<Instruction> {
        if self.peek().is_empty() {
            return Ok(Instruction::set_interrupts(enable));
        }
        let condition = self.expect("a branch", |token| condition_after("B", &token.to_ascii_uppercase()))?;
        let wanted = if enable { "an odd register" } else { "an even register" };
        let fits = |register: &Register| register.number() % 2 == u8::from(enable);
        let target = self.expect(wanted, |token| register_named(token, names).filter(fits))?;
        Ok(Instruction::SetInterrupts { condition, target })
    }

    /// `target = register | label | ("+" | "-") number`
    fn target(&mut self, names: &Names, address: i32) -> Result<Target> {
        if self.peek().starts_with(|first: char| first.is_ascii_digit()) {
            self.token();
            return Err(self.error("a branch offset needs a sign: it counts words from the next instruction"));
        }
        let is_label = is_name(self.peek());
        Ok(match self.operand(names)? {
            Operand::Register(register) => Target::Register(register),
            Operand::Immediate(target) if is_label && target % 4 != 0 => {
                return Err(self.error(format!("no instruction starts at address {target}")));
            }
            Operand::Immediate(target) if is_label => Target::Offset(target.wrapping_sub(address) / 4 - 1),
            Operand::Immediate(offset) => Target::Offset(offset),
        })
    }

    /// `location = "[" register [("+" | "-") value] "]"`
    fn location(&mut self, names: &Names) -> Result<(Register, i32)> {
        self.symbol("[")?;
        let base = self.register(names)?;
        let offset = if ["+", "-"].contains(&self.peek()) { self.value(names)? } else { 0 };
        let offset_start = self.token_start;
        self.symbol("]")?;
        // An offset that does not fit is found later, and is to be pointed at.
        self.token_start = offset_start;
        Ok((base, offset))
    }

    /// `operand = register | value`
    fn operand(&mut self, names: &Names) -> Result<Operand> {
        match register_named(self.peek(), names) {
            Some(_) => self.register(names).map(Operand::Register),
            None => self.value(names).map(Operand::Immediate),
        }
    }

    fn half_word(&mut self, names: &Names) -> Result<u16> {
        let value = self.value(names)?;
        u16::try_from(value).map_err(|_| self.error(format!("{value} is outside the range 0 to 65535")))
    }

    fn register_and_comma(&mut self, names: &Names) -> Result<Register> {
        let register = self.register(names)?;
        self.symbol(",").map(|()| register)
    }

    fn register(&mut self, names: &Names) -> Result<Register> {
        self.expect("a register", |token| register_named(token, names))
    }
}

/// A name that the program defines means what the program says.
fn register_named(token: &str, names: &Names) -> Option<Register> {
    let named =
        REGISTER_NAMES.iter().find(|it| token.eq_ignore_ascii_case(it.0) && !names.contains_key(token));
    named.map(|it| Register::new(it.1)).or_else(|| numbered_register(token))
}

fn condition_after(stem: &str, mnemonic: &str) -> Option<Condition> {
    let suffix = mnemonic.strip_prefix(stem)?;
    Condition::ALL.into_iter().find(|condition| condition.suffix() == suffix)
}
