//! Reading assembly text: the listing of a compiled program, or the book's notation.

use std::collections::HashMap;
use std::ops::Range;

use risc5_compiler::ir::TrapKind;
use risc5_compiler::{Diagnostic, Source, Span};
use risc5_driver::{Line, read_lines};

use crate::MEMORY_BYTES;
use crate::instruction::{IMMEDIATES, Instruction, LINK, Operand, Operation, PC, Register, STACK};

/// Where the book loads its code, and so what its addresses count from.
const ORIGIN: i32 = 2048;
const DISTANCES: Range<i32> = -(1 << 25)..1 << 25;
const REGISTER_NAMES: [(&str, Register); 4] = [("FP", 12), ("SP", STACK), ("LNK", LINK), ("PC", PC)];

/// A word of the store that a line has filled.
#[derive(Clone, Copy)]
pub struct Cell {
    pub word: u32,
    /// Where the line's mnemonic is.
    pub offset: u32,
    /// From the remark of a listing: what it means if the program halts here.
    pub trap: Option<TrapKind>,
}

/// What a text puts into the store.
pub struct Text<'a> {
    /// One for each word, up to the last that is filled.
    pub cells: Vec<Option<Cell>>,
    pub start: i32,
    /// `None` for a name that is defined twice, as a listing may do.
    pub labels: HashMap<&'a str, Option<i32>>,
}

/// Labels get their addresses in a first pass over the text, and are used in a second.
struct Reader<'a> {
    text: Text<'a>,
    is_first_pass: bool,
    /// The address for a line that gives none.
    next: i32,
    /// The labels that wait for the next word.
    pending: Vec<&'a str>,
    /// The address of `entry`, or else of the first instruction.
    start: Option<i32>,
}

pub fn read(source: &Source) -> Result<Text<'_>, Vec<Diagnostic>> {
    let pass = |labels, is_first_pass| {
        let text = Text { cells: Vec::new(), start: 0, labels };
        Reader { text, is_first_pass, next: ORIGIN, pending: Vec::new(), start: None }
    };
    let mut first = pass(HashMap::new(), true);
    // The second pass finds the same errors.
    read_lines(source, |line| first.line(line).or(Ok(())))?;
    first.define_labels();
    let mut second = pass(first.text.labels, false);
    read_lines(source, |line| second.line(line))?;
    match second.start.filter(|_| !second.text.cells.is_empty()) {
        Some(start) => Ok(Text { start, ..second.text }),
        None => Err(vec![Diagnostic::error(Span { start: 0, end: 0 }, "this file holds no instruction")]),
    }
}

impl<'a> Reader<'a> {
    /// `line = [address [word]] [label ":"] [mnemonic operands] [comment]`
    fn line(&mut self, mut line: Line<'a>) -> Result<(), Diagnostic> {
        if line.rest().starts_with(|it: char| it.is_ascii_digit()) {
            self.next = address(&mut line)?;
        }
        let mut after_label = line;
        let label = after_label.take_while(|it| is_in_name(it) || matches!(it, ' ' | '-')).trim_end();
        if !label.is_empty()
            && !after_label.take(":=")
            && after_label.take(":")
            && is_label(label, after_label)
        {
            self.pending.push(label);
            line = after_label;
        }
        if is_over(line) {
            return Ok(());
        }
        let start = line;
        let mnemonic = line.take_while(|it| it.is_ascii_alphanumeric()).to_ascii_uppercase();
        if mnemonic == "ENTRY" {
            self.start = Some(self.value(&mut line, 0..MEMORY_BYTES, |it| it, ORIGIN)?);
            return end(line);
        }
        self.define_labels();
        let (here, index) = (self.next, self.next as usize / 4);
        if here >= MEMORY_BYTES {
            return Err(start.error(format!("the machine has {} KB of memory", MEMORY_BYTES >> 10)));
        }
        self.next += 4;
        let word = match Operation::named(&mnemonic) {
            _ if mnemonic == "WORD" => self.label(&mut line)?.map_or_else(|| number(&mut line), Ok)? as u32,
            Some((operation, is_immediate)) => {
                self.start.get_or_insert(here);
                self.instruction(operation, is_immediate, here, &mut line)?.encode()
            }
            None if mnemonic.is_empty() => return Err(start.expected("an instruction")),
            None => return Err(start.error(format!("risc2005 has no instruction {mnemonic:.40}"))),
        };
        let trap = TrapKind::ALL.into_iter().find(|kind| line.rest().starts_with(&format!("; trap[{kind}]")));
        let cells = &mut self.text.cells;
        cells.resize(cells.len().max(index + 1), None);
        match cells[index].replace(Cell { word, offset: start.offset(), trap }) {
            Some(_) => Err(start.error("an earlier line has filled this address")),
            None => end(line),
        }
    }

    fn define_labels(&mut self) {
        for label in self.pending.drain(..).filter(|_| self.is_first_pass) {
            self.text.labels.entry(label).and_modify(|it| *it = None).or_insert(Some(self.next));
        }
    }

    /// All three fields may be written, or only those that the operation uses.
    fn instruction(
        &self,
        operation: Operation,
        is_immediate: bool,
        here: i32,
        line: &mut Line,
    ) -> Result<Instruction, Diagnostic> {
        use Operation::*;
        let (has_a, has_b, has_c) = match (operation, operand_count(*line)) {
            _ if operation.is_branch() => (false, false, true),
            (Move | MoveNegated | CheckIndex, 2) => (true, false, true),
            (Compare, 2) => (false, true, true),
            (Read, 1) => (true, false, false),
            (Write | WriteHex, 1) => (false, false, true),
            (WriteLine, 1) => (false, false, false),
            _ => (true, true, true),
        };
        let mut field = |is_written: bool| match is_written {
            true => register(line).and_then(|it| if has_c { line.expect(",").map(|()| it) } else { Ok(it) }),
            false => Ok(0),
        };
        let (a, b) = (field(has_a)?, field(has_b)?);
        let c = match operation {
            _ if !has_c => Operand::Number(0),
            _ if !is_immediate && operation.takes_register() => Operand::Register(register(line)?),
            _ if operation.is_branch() => {
                Operand::Number(self.value(line, DISTANCES, |it| (it - here) / 4, 0)?)
            }
            _ => Operand::Number(self.value(line, IMMEDIATES, |it| it, 0)?),
        };
        Ok(Instruction { operation, a, b, c })
    }

    /// A number, to which `base` is added, or what `of_label` makes of a label's address.
    fn value(
        &self,
        line: &mut Line,
        range: Range<i32>,
        of_label: impl Fn(i32) -> i32,
        base: i32,
    ) -> Result<i32, Diagnostic> {
        let start = *line;
        let value = match self.label(line)? {
            Some(address) => of_label(address),
            None => number(line)?.saturating_add(base),
        };
        let (least, most) = (range.start, range.end - 1 - base);
        range
            .contains(&value)
            .then_some(value)
            .ok_or_else(|| start.error(format!("this must be from {least} to {most}")))
    }

    /// The address of the label that comes next, if one does.
    fn label(&self, line: &mut Line) -> Result<Option<i32>, Diagnostic> {
        let start = *line;
        if !line.rest().starts_with(|it: char| it.is_ascii_alphabetic() || it == '_') {
            return Ok(None);
        }
        let name = line.take_while(is_in_name);
        match self.text.labels.get(name) {
            Some(&Some(address)) => Ok(Some(address)),
            Some(None) => Err(start.error(format!("the label {name:.40} is defined twice"))),
            None if self.is_first_pass => Ok(Some(0)),
            None => Err(start.error(format!("there is no label {name:.40}"))),
        }
    }
}

/// A listing gives the word too, which is ignored, and its addresses count from 0.
fn address(line: &mut Line) -> Result<i32, Diagnostic> {
    let (start, address) = (*line, line.integer("an address")?);
    line.take(":");
    let mut after = *line;
    let word = after.take_while(|it| it.is_ascii_alphanumeric());
    let is_listing = word.len() == 8 && word.bytes().all(|it| it.is_ascii_hexdigit());
    if is_listing {
        *line = after;
    }
    match address.saturating_add(if is_listing { 0 } else { ORIGIN }) {
        MEMORY_BYTES.. => Err(start.error(format!("the machine has {} KB of memory", MEMORY_BYTES >> 10))),
        address if address % 4 != 0 => Err(start.error("an address must be a multiple of 4")),
        address => Ok(address),
    }
}

/// `register = ["R"] digit [digit] | "FP" | "SP" | "LNK" | "PC"`
fn register(line: &mut Line) -> Result<Register, Diagnostic> {
    let start = *line;
    let name = line.take_while(is_in_name).to_ascii_uppercase();
    let named = REGISTER_NAMES.iter().find(|it| it.0 == name).map(|it| it.1);
    let numbered = name.strip_prefix('R').unwrap_or(&name).parse().ok().filter(|&number| number <= PC);
    named.or(numbered).ok_or_else(|| start.expected("a register, from 0 to 15"))
}

/// Decimal, or hexadecimal with an `H`.
fn number(line: &mut Line) -> Result<i32, Diagnostic> {
    let mut after = *line;
    let digits = after.take_while(is_in_name).strip_suffix('H');
    let Some(number) = digits.and_then(|it| u32::from_str_radix(it, 16).ok()) else {
        return line.integer("a number");
    };
    *line = after;
    Ok(number as i32)
}

/// No operand counts as one.
fn operand_count(mut line: Line) -> usize {
    let more = || {
        line.take_while(|it| is_in_name(it) || it == '-');
        line.take(",").then_some(())
    };
    1 + std::iter::from_fn(more).count()
}

fn is_in_name(character: char) -> bool {
    character.is_ascii_alphanumeric() || matches!(character, '_' | '.')
}

/// The headings of a listing may have several words, but they stand alone in their lines.
fn is_label(name: &str, after: Line) -> bool {
    let first = name.split(' ').next().unwrap_or_default();
    first == name || is_over(after) && Operation::named(&first.to_ascii_uppercase()).is_none()
}

fn is_over(line: Line) -> bool {
    line.rest().is_empty() || line.rest().starts_with(';') || line.rest().starts_with("(*")
}

/// The book writes its remarks after the operands, with no mark before them.
fn end(line: Line) -> Result<(), Diagnostic> {
    match is_over(line) || line.rest().starts_with(char::is_alphabetic) {
        true => Ok(()),
        false => Err(line.expected("the end of the line, or a comment")),
    }
}
