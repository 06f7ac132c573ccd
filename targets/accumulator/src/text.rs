//! Loading assembly text: a first pass places the lines, and a second looks up their operands.

use risc5_compiler::{Diagnostic, Source, limits};
use risc5_driver::{Line, read_lines};
use rustc_hash::FxHashMap;

use crate::machine::{Instruction, Operand, Processor, Word};
use crate::number::Number;
use crate::operation::{Operation, REAL_INPUT};
use crate::real::Real;

/// The words that the lines may take together.
const MOST_WORDS: usize = 1 << 24;

/// A line with its operand still unread.
struct Statement<'a> {
    address: usize,
    operation: Operation,
    /// Where in the text its mnemonic is.
    offset: u32,
    operand: Line<'a>,
}

type Labels<'a> = FxHashMap<&'a str, usize>;

pub fn assemble(text: &Source) -> Result<Processor, Vec<Diagnostic>> {
    let (mut statements, mut labels, mut size) = (vec![], Labels::default(), 0);
    read_lines(text, |mut line| {
        if line.rest().starts_with('(') {
            return Ok(());
        }
        let start = line;
        if let Some(label) = label(&mut line, text.position(start.offset()).column == 1)
            && labels.insert(label, size).is_some()
        {
            return Err(start.error(format!("two lines have the label `{label:.40}`")));
        }
        let (offset, operation) = (line.offset(), operation(&mut line)?);
        let statement = Statement { address: size, operation, offset, operand: line };
        let words = statement.words()?;
        if size + words > MOST_WORDS {
            return Err(start.error(format!("the program takes more than the limit of {MOST_WORDS} words")));
        }
        size += words;
        statements.push(statement);
        Ok(())
    })?;

    let (mut memory, mut code, mut errors) = (vec![Word::ZERO; size], vec![], vec![]);
    for statement in &statements {
        match statement.encode(&labels, &mut code) {
            Ok(word) => memory[statement.address] = word,
            Err(error) if errors.len() < limits::ERRORS => errors.push(error),
            Err(_) => break,
        }
    }
    if !errors.is_empty() {
        return Err(errors);
    }
    let empty = || vec![Diagnostic::error(Default::default(), "this file holds no instruction")];
    Processor::new(memory, code).ok_or_else(empty)
}

fn name<'a>(line: &mut Line<'a>) -> &'a str {
    line.take_while(|it| it.is_ascii_alphanumeric() || "$@._".contains(it))
}

/// A variable may be called `END`. So a mnemonic is a label too, in the first column and before another.
fn label<'a>(line: &mut Line<'a>, is_at_margin: bool) -> Option<&'a str> {
    let mut after = *line;
    let first = name(&mut after);
    let is_mnemonic = |word| Operation::from_mnemonic(word).is_some();
    let is_label = match (is_mnemonic(first), is_mnemonic(name(&mut { after }))) {
        (true, before_mnemonic) => is_at_margin && before_mnemonic,
        (false, before_mnemonic) => !first.is_empty() && (is_at_margin || before_mnemonic),
    };
    is_label.then(|| *line = after).map(|()| first)
}

fn operation(line: &mut Line) -> Result<Operation, Diagnostic> {
    let start = *line;
    match name(line) {
        "" => Err(start.expected("an operation")),
        word => Operation::from_mnemonic(word)
            .ok_or_else(|| start.error(format!("the accumulator machine has no operation `{word:.40}`"))),
    }
}

impl Statement<'_> {
    fn words(&self) -> Result<usize, Diagnostic> {
        let mut line = self.operand;
        match self.operation {
            Operation::Storage => match line.integer("a number of words")? {
                words @ 1.. => Ok(words as usize),
                _ => Err(self.operand.error("storage takes at least one word")),
            },
            Operation::Constant if matches!(constant(&mut line)?, Number::Real(_)) => Ok(2),
            _ => Ok(1),
        }
    }

    /// Its first word. An instruction is added to `code`.
    fn encode(&self, labels: &Labels, code: &mut Vec<Instruction>) -> Result<Word, Diagnostic> {
        let Statement { operation, offset, operand: mut line, .. } = *self;
        let mut instruction = |operand| {
            code.push(Instruction { operation, operand, offset });
            Word::Instruction(code.len() as u32 - 1)
        };
        let word = match operation {
            Operation::Storage => line.integer("a number of words").map(|_| Word::ZERO)?,
            Operation::Constant => Word::Number(constant(&mut line)?),
            Operation::Argument => Word::Number(Number::Integer(address(&mut line, labels)?)),
            Operation::Input if line.take(REAL_INPUT) => instruction(Operand::Real),
            Operation::Input | Operation::Output | Operation::Nothing | Operation::End => {
                instruction(Operand::None)
            }
            _ => instruction(operand(&mut line, labels)?),
        };
        let is_over = line.rest().is_empty() || line.rest().starts_with('(');
        if is_over { Ok(word) } else { Err(line.expected("the end of the line, or a remark in parentheses")) }
    }
}

/// `constant = [sign] digit {digit} ["." {digit}]`
fn constant(line: &mut Line) -> Result<Number, Diagnostic> {
    let start = *line;
    let text = line.take_while(|it| it.is_ascii_digit() || "+-.".contains(it));
    if text.contains('.') {
        return Real::literal(text).map(Number::Real).ok_or_else(|| start.error("no REAL has this value"));
    }
    *line = start;
    line.integer("a number").map(Number::Integer)
}

/// `operand = name ["(" integer ")"]`. A blank before the parenthesis makes it a remark.
fn operand(line: &mut Line, labels: &Labels) -> Result<Operand, Diagnostic> {
    let start = *line;
    let address = address(line, labels)?;
    let is_indexed = start.rest()[name(&mut { start }).len()..].starts_with('(') && line.take("(");
    if !is_indexed {
        return Ok(Operand::Direct(address));
    }
    let offset = line.integer("an offset")?;
    line.expect(")")?;
    Ok(Operand::Based(address, offset))
}

fn address(line: &mut Line, labels: &Labels) -> Result<i32, Diagnostic> {
    let start = *line;
    match name(line) {
        "" => Err(start.expected("a label")),
        name if let Some(&address) = labels.get(name) => Ok(address as i32),
        name => Err(start.error(format!("no line has the label `{name:.40}`"))),
    }
}
