//! A profile as text.

use std::cmp::Reverse;
use std::collections::BTreeMap;
use std::ops::Range;

use risc5_compiler::Position;
use risc5_compiler::diagnostic::harmless;
use risc5_emulator::Counts;
use risc5_isa::{Instruction, Target, disassemble};

use super::Profile;
use super::symbols::START_UP;
use crate::message::Call;

/// A line of source is cut after so many characters.
const WIDEST: usize = 100;

/// A line of source: the index of its module in the image, and its number.
type Line = (usize, u32);

impl Profile<'_> {
    /// The totals, and tables of the procedures and the lines with the most cycles, with at most so many
    /// rows each. It is for people to read: the layout may change.
    pub fn report(&self, rows: usize) -> String {
        let Counts { instructions, cycles } = self.measured.total;
        let totals = format!("{} cycles, {} instructions\n", grouped(cycles), grouped(instructions));
        [totals, self.procedures(rows), self.lines(rows)].join("\n")
    }

    /// The instructions that ran in each procedure that took at least a hundredth of the cycles, with
    /// their counts and their lines of source. It is for people to read: the layout may change.
    pub fn annotated(&self) -> String {
        let cycles =
            |code: &Range<u32>| code.clone().step_by(4).map(|at| self.counts(at).cycles).sum::<u64>();
        let mut hot =
            Vec::from_iter(self.symbols.procedures.iter().map(|(name, code)| (cycles(code), *name, code)));
        hot.retain(|&(cycles, ..)| cycles >= self.measured.total.cycles.div_ceil(100).max(1));
        hot.sort_by_key(|&(cycles, ..)| Reverse(cycles));
        let listings = hot.into_iter().map(|(cycles, name, code)| {
            let (name, share) = (&self.symbols.names[name], self.share(cycles));
            format!("{name}: {} cycles, {share}\n{}", grouped(cycles), self.listing(code.clone()))
        });
        listings.collect::<Vec<_>>().join("\n")
    }

    /// Folded stacks, as flame graph tools read them: a line for each chain of calls, with its procedures
    /// between semicolons, then a blank and the cycles of the last.
    pub fn folded(&self) -> String {
        let line = |(names, cycles): (Vec<usize>, u64)| {
            let names = Vec::from_iter(names.into_iter().map(|name| self.symbols.names[name].as_str()));
            format!("{} {cycles}\n", names.join(";"))
        };
        let mut lines = Vec::from_iter(self.measured.tree.chains().map(line));
        lines.sort();
        lines.concat()
    }

    fn procedures(&self, rows: usize) -> String {
        let count = self.symbols.names.len();
        let (mut own, mut with_callees) = (vec![0; count], vec![0; count]);
        for (mut names, cycles) in self.measured.tree.chains() {
            own[names[names.len() - 1]] += cycles;
            names.sort();
            names.dedup(); // a recursive procedure is charged once
            names.into_iter().for_each(|name| with_callees[name] += cycles);
        }
        let mut inlined = vec![false; count];
        for address in self.executed() {
            self.symbols.nests[self.symbols.place(address).nest]
                .iter()
                .skip(1)
                .for_each(|&name| inlined[name] = true);
        }

        let mut names = Vec::from_iter((0..count).filter(|&name| with_callees[name] > 0));
        names.sort_by_key(|&name| Reverse((own[name], with_callees[name])));
        let mut table = vec![cells(["own", "", "with callees", "", "calls", "procedure"])];
        table.extend(names.iter().take(rows).map(|&name| {
            let calls = self.measured.calls[name];
            let calls =
                if calls == 0 && (inlined[name] || name == START_UP) { "-".into() } else { grouped(calls) };
            let remark = match (inlined[name], self.measured.calls[name]) {
                (false, _) => "",
                (true, 0) => " (inlined)",
                (true, _) => " (partly inlined)",
            };
            let label = format!("{}{remark}", self.symbols.names[name]);
            let (own, all) = (own[name], with_callees[name]);
            vec![grouped(own), self.share(own), grouped(all), self.share(all), calls, label]
        }));
        if let Some(rest @ [_, ..]) = names.get(rows..) {
            let cycles = rest.iter().map(|&name| own[name]).sum();
            table.push(cells([
                &grouped(cycles),
                &self.share(cycles),
                "",
                "",
                "",
                &format!("({} more)", rest.len()),
            ]));
        }
        align(&table)
    }

    fn lines(&self, rows: usize) -> String {
        let mut by_line = BTreeMap::new();
        for address in self.executed() {
            if let Some(line) = self.line_at(address) {
                *by_line.entry(line).or_insert(0) += self.counts(address).cycles;
            }
        }
        let mut lines: Vec<(Line, u64)> = by_line.into_iter().collect();
        lines.sort_by_key(|&(_, cycles)| Reverse(cycles));
        let sum = |lines: &[(Line, u64)]| lines.iter().map(|line| line.1).sum::<u64>();
        let (shown, rest) = lines.split_at(rows.min(lines.len()));

        let width = shown.iter().map(|&(line, _)| self.position(line).chars().count()).max().unwrap_or(0);
        let labelled = shown
            .iter()
            .map(|&(line, cycles)| (cycles, format!("{:width$}  {}", self.position(line), self.text(line))));
        let others = [
            (sum(rest), format!("({} more)", rest.len())),
            (self.measured.total.cycles - sum(&lines), "(code without a line of source)".into()),
        ];
        let mut table = vec![cells(["cycles", "", "line"])];
        let all = labelled.chain(others).filter(|&(cycles, _)| cycles > 0);
        table.extend(all.map(|(cycles, label)| vec![grouped(cycles), self.share(cycles), label]));
        align(&table)
    }

    fn listing(&self, code: Range<u32>) -> String {
        let mut table = vec![cells(["times", "cycles", "", "word", "instruction"])];
        let remark = |text: &str| cells(["", "", "", "", text]);
        let (mut quoted, mut expected) = (None, code.start);
        for address in code.step_by(4).filter(|&address| self.counts(address).instructions > 0) {
            if std::mem::replace(&mut expected, address + 4) != address {
                table.push(remark("  ..."));
            }
            if let Some(line) = self.line_at(address).filter(|&line| quoted != Some(line)) {
                quoted = Some(line);
                table.push(remark(&format!("; {}: {}", line.1, self.text(line))));
            }
            let Counts { instructions, cycles } = self.counts(address);
            let word = self.image.code_at(address).map_or(0, |(_, word)| word);
            let text = format!("  {}", self.instruction(address, word));
            table.push(vec![
                grouped(instructions),
                grouped(cycles),
                self.share(cycles),
                word.to_string(),
                text,
            ]);
        }
        align(&table)
    }

    /// A branch shows the procedure or the word that it leads to.
    fn instruction(&self, address: u32, word: u32) -> String {
        let bits = self.image.word(address).unwrap_or(0);
        let instruction @ Instruction::Branch { target: Target::Offset(offset), .. } =
            Instruction::decode(bits)
        else {
            return disassemble(bits);
        };
        let target = match self.symbols.place(address.wrapping_add_signed(4 + 4 * offset)).entry {
            Some(name) => self.symbols.names[name].clone(),
            None => (word as i32 + 1 + offset).to_string(),
        };
        format!("{} {target}", instruction.to_string().split(' ').next().unwrap_or_default())
    }

    fn executed(&self) -> impl Iterator<Item = u32> {
        (0..4 * self.measured.words.len() as u32).step_by(4).filter(|&at| self.counts(at).instructions > 0)
    }

    fn counts(&self, address: u32) -> Counts {
        self.measured.words[address as usize / 4]
    }

    fn line_at(&self, address: u32) -> Option<Line> {
        let index = self.image.modules.iter().position(|module| module.code.contains(&address))?;
        let module = &self.image.modules[index];
        let line = module.debug.as_ref()?.line_at((address - module.code.start) / 4)?.line;
        (line > 0).then_some((index, line))
    }

    fn file(&self, module: usize) -> &str {
        self.image.modules[module].debug.as_ref().map_or("", |debug| &debug.source)
    }

    fn position(&self, (module, line): Line) -> String {
        format!("{}:{line}", harmless::line(self.file(module)))
    }

    /// Empty if the source is gone.
    fn text(&self, (module, line): Line) -> String {
        let call = Call {
            module: self.image.modules[module].name.clone(),
            procedure: None,
            file: self.file(module).into(),
            position: Some(Position { line, column: 1 }),
        };
        let text = harmless::line(self.program.quote(&call).unwrap_or_default().replace('\t', " "));
        match text.trim().char_indices().nth(WIDEST) {
            Some((end, _)) => format!("{}...", &text.trim()[..end]),
            None => text.trim().into(),
        }
    }

    fn share(&self, cycles: u64) -> String {
        format!("{:.1}%", 100.0 * cycles as f64 / self.measured.total.cycles.max(1) as f64)
    }
}

fn cells<const COUNT: usize>(texts: [&str; COUNT]) -> Vec<String> {
    texts.map(String::from).into()
}

/// Aligns the last column to the left, and the others to the right.
fn align(table: &[Vec<String>]) -> String {
    let width = |column: usize| table.iter().map(|row| row[column].len()).max().unwrap_or(0);
    let widths = Vec::from_iter((0..table[0].len() - 1).map(width).chain([0]));
    let line = |row: &Vec<String>| {
        let padded = Vec::from_iter(row.iter().zip(&widths).map(|(cell, &width)| format!("{cell:>width$}")));
        format!("{}\n", padded.join("  ").trim_end())
    };
    table.iter().map(line).collect()
}

/// `1,234,567`
fn grouped(number: u64) -> String {
    match number / 1000 {
        0 => number.to_string(),
        thousands => format!("{},{:03}", grouped(thousands), number % 1000),
    }
}
