//! The assembler: reads what [`disassemble`](crate::disassemble) prints, with names, data and comments.
//!
//! The first pass gives each name its value and each statement its words. The second fills those in.

mod instruction;
mod line;

use std::collections::HashMap;

use self::line::Line;

/// A program can fill the address space, and no more.
const MOST_WORDS: usize = 1 << 22;
const MOST_ERRORS: usize = 100;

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
/// Labels and constants.
type Names<'a> = HashMap<&'a str, i32>;

/// Assembles a program, or reports its first fault.
pub fn assemble(text: &str) -> Result<Assembly> {
    assemble_all(text).map_err(|mut errors| errors.swap_remove(0))
}

/// Assembles a program, or reports a fault for each line that has one.
pub fn assemble_all(text: &str) -> std::result::Result<Assembly, Vec<AssembleError>> {
    let (mut assembler, mut errors) = (Assembler::default(), Vec::new());
    for (number, source) in (1..).zip(text.lines()) {
        errors.extend(assembler.lay_out(Line::new(number, source)).err());
    }
    let Assembler { names, mut assembly, pending } = assembler;
    for (index, mut line) in pending {
        match line.word(&names, 4 * index as i32) {
            Ok(word) => assembly.words[index] = word,
            Err(error) => errors.push(error),
        }
    }
    errors.sort_by_key(|error| error.line);
    errors.truncate(MOST_ERRORS);
    if errors.is_empty() { Ok(assembly) } else { Err(errors) }
}

#[derive(Default)]
struct Assembler<'a> {
    names: Names<'a>,
    assembly: Assembly,
    /// The statements that wait for the second pass, each with the index of its word.
    pending: Vec<(usize, Line<'a>)>,
}

impl<'a> Assembler<'a> {
    /// `line = {name ":"} [constant | data | instruction | ".word" value] [";" comment]`
    fn lay_out(&mut self, mut line: Line<'a>) -> Result<()> {
        while line.second() == ":" {
            self.define(&mut line, "label", 4 * self.assembly.words.len() as i32)?;
            line.token();
        }
        let bytes = match &*line.peek().to_ascii_lowercase() {
            "" => return Ok(()),
            _ if line.second() == "=" => return self.constant(line, "="),
            ".equ" => return self.constant(line.skip(), ","),
            ".space" | ".string" | ".ascii" | ".byte" => self.data(&mut line)?,
            _ => {
                self.require_room(&line, 4)?;
                self.pending.push((self.assembly.words.len(), line));
                vec![0; 4]
            }
        };
        self.require_room(&line, bytes.len())?;
        let words =
            bytes.chunks(4).map(|it| it.iter().rev().fold(0, |word, &byte| word << 8 | u32::from(byte)));
        self.assembly.words.extend(words);
        self.assembly.lines.resize(self.assembly.words.len(), line.number);
        Ok(())
    }

    fn require_room(&self, line: &Line, bytes: usize) -> Result<()> {
        match self.assembly.words.len() + bytes.div_ceil(4) {
            ..=MOST_WORDS => Ok(()),
            _ => Err(line.error("the program is larger than the limit of 16 MB")),
        }
    }

    fn define(&mut self, line: &mut Line<'a>, what: &str, value: i32) -> Result<&'a str> {
        let name = line.new_name(what)?;
        match self.names.insert(name, value) {
            None => Ok(name),
            Some(_) => Err(line.error(format!("the {what} `{name}` is already defined"))),
        }
    }

    /// `constant = name "=" value | ".equ" name "," value`
    fn constant(&mut self, mut line: Line<'a>, separator: &str) -> Result<()> {
        // The name stands even if its value is wrong, so that its uses are not blamed too.
        let name = self.define(&mut line, "constant", 0)?;
        self.names.remove(name);
        let value = line.symbol(separator).and_then(|()| line.earlier_value(&self.names));
        self.names.insert(name, *value.as_ref().unwrap_or(&0));
        value.and_then(|_| line.end())
    }

    /// `data = ".space" value | (".string" | ".ascii") string | ".byte" value {"," value}`
    fn data(&self, line: &mut Line<'a>) -> Result<Vec<u8>> {
        let bytes = match &*line.token().to_ascii_lowercase() {
            ".space" => {
                let count = line.earlier_value(&self.names)?;
                let count = usize::try_from(count)
                    .map_err(|_| line.error(format!("{count} is no number of bytes")))?;
                self.require_room(line, count)?;
                vec![0; count]
            }
            ".byte" => {
                let mut bytes = Vec::new();
                while bytes.is_empty() || line.accept(",") {
                    match line.earlier_value(&self.names)? {
                        value @ -128..=255 => bytes.push(value as u8),
                        value => return Err(line.error(format!("{value} is outside the range -128 to 255"))),
                    }
                }
                bytes
            }
            ".string" => (line.quoted('"')? + "\0").into(),
            _ => line.quoted('"')?.into(),
        };
        line.end().map(|()| bytes)
    }
}
