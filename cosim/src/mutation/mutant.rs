//! Makes small mechanical changes to the CPU's Verilog, with no regard to what they mean.

use std::fmt::{self, Display, Formatter};
use std::ops::Range;

use crate::verilog::{CORE, INNER_CPU, modules};

/// What is exchanged, wherever it stands. rust-hdl puts blanks around every binary operator.
const SWAPS: [(&str, &str); 14] = [
    (" && ", " || "),
    (" || ", " && "),
    (" & ", " | "),
    (" | ", " & "),
    (" ^ ", " | "),
    (" + ", " - "),
    (" - ", " + "),
    (" == ", " != "),
    (" != ", " == "),
    (" << ", " >> "),
    (" >> ", " << "),
    (" < ", " >= "),
    (" >= ", " < "),
    ("~", ""),
];

/// The CPU with one change in one line.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Mutant {
    /// The module, without the prefix that all of them have.
    module: String,
    /// The line's number in the Verilog of the machine.
    pub(super) line: usize,
    statement: Statement,
    /// What stands in for the statement's expression.
    changed: String,
}

/// An assignment, or the head of an `if`.
#[derive(Clone, Debug, PartialEq, Eq)]
struct Statement {
    /// Where it lies in the Verilog.
    place: Range<usize>,
    /// What is assigned to. A condition has none.
    target: Option<String>,
    expression: String,
}

impl Statement {
    fn parse(line: &str, start: usize) -> Option<Self> {
        let code = line.trim().trim_start_matches("else ").trim_end_matches(" begin");
        let (target, expression) = match code.strip_prefix("if (") {
            Some(condition) => (None, condition.strip_suffix(')')?),
            None => code.strip_suffix(';')?.split_once(" = ").map(|(target, value)| (Some(target), value))?,
        };
        let start = start + line.find(code)?;
        let (target, expression) = (target.map(str::to_owned), expression.to_owned());
        Some(Self { place: start..start + code.len(), target, expression })
    }

    fn with(&self, expression: &str) -> String {
        match &self.target {
            Some(target) => format!("{target} = {expression};"),
            None => format!("if ({expression})"),
        }
    }

    /// Each operator exchanged, each term left out, each constant's lowest bit flipped, a condition stuck either way.
    fn changes(&self) -> Vec<String> {
        let text = &self.expression;
        let replace =
            |place: Range<usize>, new: &str| [&text[..place.start], new, &text[place.end..]].concat();
        // A changed index could select bits that do not exist.
        let outside_index = |at: usize| text[..at].matches('[').count() == text[..at].matches(']').count();
        let mut changes = Vec::new();
        for (old, new) in SWAPS {
            let places = text.match_indices(old).filter(|&(at, _)| outside_index(at));
            changes.extend(places.map(|(at, _)| replace(at..at + old.len(), new)));
        }
        for (at, operator) in text.match_indices(" && ").chain(text.match_indices(" || ")) {
            let after = at + operator.len();
            changes.push(replace(at..after + term_length(text[after..].bytes(), b')'), ""));
            // Any other term on the left has gone with the operator before it.
            let start = at - term_length(text[..at].bytes().rev(), b'(');
            if start == 0 || text[..start].ends_with('(') {
                changes.push(replace(start..after, ""));
            }
        }
        for (quote, _) in text.match_indices('\'').filter(|&(at, _)| outside_index(at)) {
            let digits = text[quote + 2..].chars().map_while(|digit| digit.to_digit(16));
            if let Some((index, digit)) = digits.enumerate().last() {
                let at = quote + 2 + index;
                changes.push(replace(at..at + 1, &format!("{:x}", digit ^ 1)));
            }
        }
        if self.target.is_none() {
            changes.extend(["1'b0", "1'b1"].map(str::to_owned));
        }
        changes
    }
}

/// How many bytes, read in either direction, come before a `&&`, a `||` or the parenthesis that encloses them.
fn term_length(bytes: impl Iterator<Item = u8>, enclosing: u8) -> usize {
    let (bytes, mut depth): (Vec<u8>, i32) = (bytes.collect(), 0);
    let ends = |at: &usize| {
        if matches!(bytes[*at], b'(' | b')') {
            depth += if bytes[*at] == enclosing { -1 } else { 1 };
        }
        depth < 0 || depth == 0 && matches!(bytes.get(*at..at + 4), Some(b" && " | b" || "))
    };
    (0..bytes.len()).find(ends).unwrap_or(bytes.len())
}

impl Mutant {
    /// Every mutant of the logic that was generated for the CPU's modules.
    pub(super) fn all(verilog: &str) -> Vec<Self> {
        let mut mutants = Vec::new();
        for (name, range) in modules(verilog).filter(|(name, _)| name.starts_with(INNER_CPU)) {
            let Some(logic) = verilog[range.clone()].find("always @(*)") else { continue };
            let mut start = range.start + logic;
            let first_line = verilog[..start].lines().count();
            for (line, text) in (first_line..).zip(verilog[start..range.end].split_inclusive('\n')) {
                if let Some(statement) = Statement::parse(text, start) {
                    let module = &name[INNER_CPU.len() - "cpu".len()..];
                    let mutant =
                        |changed| Self { module: module.into(), line, statement: statement.clone(), changed };
                    mutants.extend(statement.changes().into_iter().map(mutant));
                }
                start += text.len();
            }
        }
        mutants
    }
}

/// Verilog in which the argument `+mutant=N` turns on the Nth of the mutants, counted from 1.
/// They must be in the order of their lines.
pub(super) fn selectable(verilog: &str, mutants: &[Mutant]) -> String {
    let numbered: Vec<(usize, &Mutant)> = (1..).zip(mutants).collect();
    let mut text = verilog.to_owned();
    for line in numbered.chunk_by(|(_, one), (_, other)| one.line == other.line).rev() {
        let statement = &line[0].1.statement;
        let choice = match statement.target {
            // Whole statements, since a `?:` would change the width at which an expression is computed.
            Some(_) => line.iter().fold(statement.with(&statement.expression), |rest, (number, mutant)| {
                format!("if (mutant == {number}) {} else {rest}", statement.with(&mutant.changed))
            }),
            None => statement.with(
                &line.iter().fold(format!("|({})", statement.expression), |rest, (number, mutant)| {
                    format!("mutant == {number} ? |({}) : {rest}", mutant.changed)
                }),
            ),
        };
        text.replace_range(statement.place.clone(), &choice);
    }
    text.lines().map(|line| pass_selector(line) + "\n").collect()
}

/// Adds the number of the mutant to a line that starts a module or an instance, on its way to the CPU's parts.
fn pass_selector(line: &str) -> String {
    match line.trim_start().strip_prefix("module ") {
        Some(head) if head.starts_with(INNER_CPU) => {
            line.replacen('(', "(mutant,", 1) + " input [15:0] mutant;"
        }
        Some(head) if head.starts_with(&format!("{CORE}(")) => {
            format!(
                "{line} reg [15:0] mutant; initial if (!$value$plusargs(\"mutant=%d\", mutant)) mutant = 0;"
            )
        }
        None if line.trim_start().starts_with(INNER_CPU) => format!("{line}.mutant(mutant),"),
        _ => line.to_owned(),
    }
}

impl Display for Mutant {
    fn fmt(&self, out: &mut Formatter) -> fmt::Result {
        let [before, after] =
            [&self.statement.expression, &self.changed].map(|text| self.statement.with(text));
        write!(out, "{}, line {}\n    - {before}\n    + {after}", self.module, self.line)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const VERILOG: &str = "\
module risc5_simulation_cpu_part(a,b);
    always @(*) begin
        a = b[32'h1 + c] + 4'he;
        else if (~b) begin
    end
endmodule
module risc5_simulation_ram(a,b);
    always @(*) begin
        a = ~b;
    end
endmodule";

    #[test]
    fn only_the_cpu_is_changed_and_no_index() {
        let mutants = Mutant::all(VERILOG);
        let changes: Vec<_> = mutants.iter().map(|mutant| (mutant.line, mutant.changed.as_str())).collect();
        let sums = [(3, "b[32'h1 + c] - 4'he"), (3, "b[32'h1 + c] + 4'hf")];
        assert_eq!(changes, [&sums[..], &[(4, "b"), (4, "1'b0"), (4, "1'b1")]].concat());
    }

    #[test]
    fn each_term_is_left_out_once() {
        let changes = Statement::parse("x = a && (b || c[(1)]) && d;", 0).unwrap().changes();
        let shorter =
            ["a && d", "(b || c[(1)]) && d", "a && (b || c[(1)])", "a && (b) && d", "a && (c[(1)]) && d"];
        assert_eq!(changes[3..], shorter);
    }

    #[test]
    fn mutants_of_one_line_are_selected_by_their_numbers() {
        let text = selectable(VERILOG, &Mutant::all(VERILOG)[1..4]);
        assert!(text.contains("if (mutant == 1) a = b[32'h1 + c] + 4'hf; else a = b[32'h1 + c] + 4'he;"));
        assert!(text.contains("else if (mutant == 3 ? |(1'b0) : mutant == 2 ? |(b) : |(~b)) begin"));
    }
}
