//! The assembler: reads what [`disassemble`](crate::disassemble) prints, with labels and comments.

use std::collections::HashMap;

use crate::{Condition, Instruction, Operand, Operation, Register, Target, TrapKind, Width};

/// An assembled program, which starts at address 0.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Assembly {
    /// The program.
    pub words: Vec<u32>,
    /// For each word, the line that it came from, counted from 1.
    pub lines: Vec<usize>,
}

/// A fault in assembly text.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{line}:{column}: {message}")]
pub struct AssembleError {
    /// The line, counted from 1.
    pub line: usize,
    /// The column in characters, counted from 1.
    pub column: usize,
    /// What is wrong.
    pub message: String,
}

type Result<T> = std::result::Result<T, AssembleError>;
type Labels<'a> = HashMap<&'a str, i32>;

/// Assembles a program, or reports its first fault.
///
/// `line = {label ":"} [instruction | ".word" value] [";" comment]`
pub fn assemble(text: &str) -> Result<Assembly> {
    let mut labels = Labels::new();
    let mut statements = Vec::new();
    for (index, source) in text.lines().enumerate() {
        let mut line = Line::new(index + 1, source);
        while let Some(label) = line.label()? {
            if labels.insert(label, 4 * statements.len() as i32).is_some() {
                return Err(line.error(format!("the label `{label}` is already defined")));
            }
        }
        if !line.rest.trim().is_empty() {
            statements.push(line);
        }
    }
    let mut assembly = Assembly::default();
    for mut line in statements {
        assembly.words.push(line.statement(&labels, 4 * assembly.words.len() as i32)?);
        assembly.lines.push(line.number);
    }
    Ok(assembly)
}

/// A line without its comment, read token by token.
#[derive(Clone, Copy)]
struct Line<'a> {
    number: usize,
    text: &'a str,
    rest: &'a str,
    /// Where the last token starts, in bytes.
    token_start: usize,
}

impl<'a> Line<'a> {
    fn new(number: usize, source: &'a str) -> Self {
        let text = source.split_once(';').map_or(source, |(text, _)| text);
        Self { number, text, rest: text, token_start: 0 }
    }

    fn label(&mut self) -> Result<Option<&'a str>> {
        let mut ahead = *self;
        let name = ahead.token();
        if !ahead.accept(":") {
            return Ok(None);
        }
        self.token();
        let reserved = parse_register(name).is_some() || ["H", "NZCV"].contains(&&*name.to_ascii_uppercase());
        if reserved || !is_name(name) {
            return Err(self.error(format!("`{name}` cannot be a label")));
        }
        self.rest = ahead.rest;
        Ok(Some(name))
    }

    fn statement(&mut self, labels: &Labels, address: i32) -> Result<u32> {
        let word = if self.accept(".word") {
            self.value(labels)? as u32
        } else {
            let instruction = self.instruction(labels, address)?;
            instruction.try_encode().map_err(|error| self.error(error.to_string()))?
        };
        self.expect("the end of the line", |token| token.is_empty().then_some(word))
    }

    fn instruction(&mut self, labels: &Labels, address: i32) -> Result<Instruction> {
        let mnemonic = self.token().to_ascii_uppercase();
        let width = if mnemonic.ends_with('B') { Width::Byte } else { Width::Word };
        if let Some(&operation) = Operation::ALL.iter().find(|operation| operation.mnemonic() == mnemonic) {
            let (destination, left) = (self.register_and_comma()?, self.register_and_comma()?);
            return Ok(Instruction::Compute { operation, destination, left, right: self.operand(labels)? });
        }
        for (stem, link) in [("B", false), ("BL", true)] {
            if let Some(condition) = condition_after(stem, &mnemonic) {
                return Ok(Instruction::Branch { condition, link, target: self.target(labels, address)? });
            }
        }
        if let Some(condition) = condition_after("TRAP", &mnemonic) {
            let named =
                |token: &str| TrapKind::ALL.into_iter().find(|kind| token.eq_ignore_ascii_case(kind.name()));
            let kind = self.expect("a kind of trap", named)?;
            self.symbol(",")?;
            return Ok(Instruction::Trap { condition, kind, position: self.half_word(labels)? });
        }
        Ok(match &*mnemonic {
            "MOV" => match self.register_and_comma()? {
                destination if self.accept("H") => Instruction::MoveFromH { destination },
                destination if self.accept("NZCV") => Instruction::MoveFromFlags { destination },
                destination => Instruction::Move { destination, source: self.operand(labels)? },
            },
            "MHI" => Instruction::MoveHigh {
                destination: self.register_and_comma()?,
                value: self.half_word(labels)?,
            },
            "LDW" | "LDB" => {
                let (destination, (base, offset)) = (self.register_and_comma()?, self.location(labels)?);
                Instruction::Load { width, destination, base, offset }
            }
            "STW" | "STB" => {
                let (source, (base, offset)) = (self.register_and_comma()?, self.location(labels)?);
                Instruction::Store { width, source, base, offset }
            }
            "RTI" if self.accept("STI") => Instruction::ReturnFromInterrupt { enable: Some(true) },
            "RTI" if self.accept("CLI") => Instruction::ReturnFromInterrupt { enable: Some(false) },
            "RTI" => Instruction::RETURN_FROM_INTERRUPT,
            "STI" | "CLI" => self.set_interrupts(mnemonic == "STI")?,
            _ => return Err(self.error(format!("`{mnemonic}` is no instruction"))),
        })
    }

    /// `("STI" | "CLI") ["B" condition register]`
    fn set_interrupts(&mut self, enable: bool) -> Result<Instruction> {
        if self.rest.trim().is_empty() {
            return Ok(Instruction::set_interrupts(enable));
        }
        let condition = self.expect("a branch", |token| condition_after("B", &token.to_ascii_uppercase()))?;
        let wanted = if enable { "an odd register" } else { "an even register" };
        let fits = |register: &Register| register.number() % 2 == u8::from(enable);
        let target = self.expect(wanted, |token| parse_register(token).filter(fits))?;
        Ok(Instruction::SetInterrupts { condition, target })
    }

    /// `target = register | label | ("+" | "-") number`
    fn target(&mut self, labels: &Labels, address: i32) -> Result<Target> {
        if self.peek().starts_with(|first: char| first.is_ascii_digit()) {
            self.token();
            return Err(self.error("a branch offset needs a sign: it counts words from the next instruction"));
        }
        let is_label = is_name(self.peek());
        Ok(match self.operand(labels)? {
            Operand::Register(register) => Target::Register(register),
            Operand::Immediate(target) if is_label => Target::Offset((target - address) / 4 - 1),
            Operand::Immediate(offset) => Target::Offset(offset),
        })
    }

    /// `location = "[" register [("+" | "-") value] "]"`
    fn location(&mut self, labels: &Labels) -> Result<(Register, i32)> {
        self.symbol("[")?;
        let base = self.expect("a register", parse_register)?;
        let offset = if ["+", "-"].contains(&self.peek()) { self.value(labels)? } else { 0 };
        let offset_start = self.token_start;
        self.symbol("]")?;
        // An offset that does not fit is found later, and is to be pointed at.
        self.token_start = offset_start;
        Ok((base, offset))
    }

    /// `operand = register | value`
    fn operand(&mut self, labels: &Labels) -> Result<Operand> {
        match parse_register(self.peek()) {
            Some(_) => self.expect("a register", parse_register).map(Operand::Register),
            None => self.value(labels).map(Operand::Immediate),
        }
    }

    /// `value = ["+" | "-"] (number | label)`, modulo 2^32. A label stands for its byte address.
    fn value(&mut self, labels: &Labels) -> Result<i32> {
        let negative = !self.accept("+") && self.accept("-");
        let value = if is_name(self.peek()) {
            let name = self.token();
            *labels.get(name).ok_or_else(|| self.error(format!("there is no label `{name}`")))?
        } else {
            self.expect("a number of 32 bits or a label", parse_number)? as i32
        };
        Ok(if negative { value.wrapping_neg() } else { value })
    }

    fn half_word(&mut self, labels: &Labels) -> Result<u16> {
        let value = self.value(labels)?;
        u16::try_from(value).map_err(|_| self.error(format!("{value} is outside the range 0 to 65535")))
    }

    fn register_and_comma(&mut self) -> Result<Register> {
        let register = self.expect("a register", parse_register)?;
        self.symbol(",").map(|()| register)
    }

    fn symbol(&mut self, symbol: &str) -> Result<()> {
        self.expect(&format!("`{symbol}`"), |token| (token == symbol).then_some(()))
    }

    fn expect<T>(&mut self, wanted: &str, parse: impl FnOnce(&str) -> Option<T>) -> Result<T> {
        let token = self.token();
        parse(token).ok_or_else(|| match token {
            "" => self.error(format!("expected {wanted}, found the end of the line")),
            _ => self.error(format!("expected {wanted}, found `{token}`")),
        })
    }

    fn accept(&mut self, wanted: &str) -> bool {
        self.peek().eq_ignore_ascii_case(wanted) && !self.token().is_empty()
    }

    fn peek(mut self) -> &'a str {
        self.token()
    }

    /// A name, a number or one other character; nothing at the end of the line.
    fn token(&mut self) -> &'a str {
        let rest = self.rest.trim_start();
        self.token_start = self.text.len() - rest.len();
        let word = rest.find(|next: char| !next.is_ascii_alphanumeric() && !"._".contains(next));
        let length = word.unwrap_or(rest.len()).max(rest.chars().next().map_or(0, char::len_utf8));
        self.rest = &rest[length..];
        &rest[..length]
    }

    fn error(&self, message: impl Into<String>) -> AssembleError {
        let column = self.text[..self.token_start].chars().count() + 1;
        AssembleError { line: self.number, column, message: message.into() }
    }
}

fn is_name(token: &str) -> bool {
    token.starts_with(|first: char| first.is_ascii_alphabetic() || "._".contains(first))
}

fn parse_register(token: &str) -> Option<Register> {
    token.strip_prefix(['R', 'r'])?.parse().ok().filter(|&number| number < 16).map(Register::new)
}

fn parse_number(token: &str) -> Option<u32> {
    match token.strip_prefix("0x") {
        Some(digits) => u32::from_str_radix(digits, 16).ok(),
        None => token.parse().ok(),
    }
}

fn condition_after(stem: &str, mnemonic: &str) -> Option<Condition> {
    let suffix = mnemonic.strip_prefix(stem)?;
    Condition::ALL.into_iter().find(|condition| condition.suffix() == suffix)
}
