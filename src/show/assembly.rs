//! An object's code as assembly, with names, labels and lines of source.

use std::collections::{BTreeMap, HashMap, HashSet};
use std::fmt::{self, Display, Formatter};

use risc5_compiler::Source;
use risc5_compiler::diagnostic::harmless;
use risc5_isa::{Instruction, Register, disassemble};
use risc5_rsc::{Fixup, Module, Target};

/// Its alternate form, `{:#}`, adds each word's number and bits.
pub(super) struct Assembly<'a> {
    object: &'a Module,
    source: Option<&'a Source>,
    /// The text of the words that the loader will patch.
    patched: HashMap<usize, String>,
    procedures: BTreeMap<usize, String>,
    /// The other words that branches lead to.
    labels: BTreeMap<usize, String>,
}

/// One word of code, and the names that stand before it.
pub(super) struct Row<'a> {
    pub word: usize,
    pub bits: u32,
    pub procedure: Option<&'a String>,
    pub label: Option<&'a String>,
    /// The line of source that it comes from, or 0.
    pub line: u32,
    pub text: String,
}

impl<'a> Assembly<'a> {
    pub fn new(
        object: &'a Module,
        fixups: &[Fixup],
        source: Option<&'a Source>,
        exported_name: &dyn Fn(&str, usize) -> Option<String>,
    ) -> Self {
        let patched = patched_words(object, fixups, exported_name);
        let procedures = procedure_names(object);
        let unpatched = (0..object.code.len()).filter(|word| !patched.contains_key(word));
        let targets = unpatched.filter_map(|word| branch_target(object, word));
        let mut labels: BTreeMap<_, _> =
            targets.filter(|word| !procedures.contains_key(word)).map(|word| (word, String::new())).collect();
        labels.values_mut().zip(1..).for_each(|(label, number)| *label = format!("L{number}"));
        Self { object, source, patched, procedures, labels }
    }

    pub fn rows(&self) -> impl Iterator<Item = Row<'_>> {
        self.object.code.iter().enumerate().map(|(word, &bits)| Row {
            word,
            bits,
            procedure: self.procedures.get(&word),
            label: self.labels.get(&word),
            line: self.object.debug.as_ref().and_then(|it| it.line_at(word as u32)).map_or(0, |row| row.line),
            text: self.instruction(word),
        })
    }

    fn instruction(&self, word: usize) -> String {
        let bits = self.object.code[word];
        let name = |target| self.procedures.get(&target).or(self.labels.get(&target));
        match (self.patched.get(&word), branch_target(self.object, word).and_then(name)) {
            (Some(text), _) => text.clone(),
            (_, Some(name)) => with_last_operand(bits, name),
            _ => disassemble(bits),
        }
    }
}

impl Display for Assembly<'_> {
    fn fmt(&self, out: &mut Formatter) -> fmt::Result {
        writeln!(
            out,
            "; the code of {}: {} words",
            harmless::line(&self.object.name),
            self.object.code.len()
        )?;
        let mut quoted = 0;
        for Row { word, bits, procedure, label, line, text } in self.rows() {
            if let Some(name) = procedure {
                writeln!(out, "\n{name}:")?;
                quoted = 0;
            }
            if let Some(label) = label {
                writeln!(out, "{label}:")?;
            }
            if line != 0 && line != quoted {
                quoted = line;
                let text = self.source.map_or("", |source| source.line(quoted)).trim();
                writeln!(out, "{}", format!("  ; {quoted}: {text:.200}").trim_end())?;
            }
            if out.alternate() {
                write!(out, "{word:6}  {bits:08X}")?;
            }
            writeln!(out, "    {text}")?;
        }
        Ok(())
    }
}

/// Without a debug table, only the body and the commands have names.
fn procedure_names(object: &Module) -> BTreeMap<usize, String> {
    let commands = object.commands.iter().map(|command| (command.offset / 4, &command.name));
    let procedures = object.debug.iter().flat_map(|debug| &debug.procedures).map(|it| (it.word, &it.name));
    let all = [(object.body / 4, &object.name)].into_iter().chain(commands).chain(procedures);
    let named = all.filter(|(_, name)| !name.is_empty());
    let mut names: BTreeMap<_, _> = named.map(|(word, name)| (word as usize, harmless::line(name))).collect();
    // The assembler must be able to tell each name from the others, from labels and from registers.
    let mut taken = HashSet::new();
    for (word, name) in &mut names {
        let is_numbered = name.strip_prefix(['L', 'R', 'r']).is_some_and(|rest| rest.parse::<u32>().is_ok());
        let is_special = ["H", "NZCV"].iter().any(|special| name.eq_ignore_ascii_case(special));
        if is_numbered || is_special || !taken.insert(name.clone()) {
            *name += &format!("_{word}");
        }
    }
    names
}

fn branch_target(object: &Module, word: usize) -> Option<usize> {
    let Instruction::Branch { target: risc5_isa::Target::Offset(offset), .. } =
        Instruction::decode(object.code[word])
    else {
        return None;
    };
    (word + 1).checked_add_signed(offset as isize).filter(|&target| target < object.code.len())
}

/// Shows each word of a fixup chain as what it will become.
fn patched_words(
    object: &Module,
    fixups: &[Fixup],
    exported_name: &dyn Fn(&str, usize) -> Option<String>,
) -> HashMap<usize, String> {
    let name = |import: usize, entry| {
        let module = &object.imports[import].name;
        exported_name(module, entry).map_or(format!("{module}#{entry}"), |name| format!("{module}.{name}"))
    };
    let load = |word: usize, module: &str| {
        (word, format!("LDW {}, [R12+{module}]", Register::from_bits(object.code[word] >> 24)))
    };
    let mut patched = HashMap::new();
    for &Fixup { word, target } in fixups {
        match target {
            Target::Call { import, entry } => patched.extend([(word, format!("BL {}", name(import, entry)))]),
            Target::OwnData => patched.extend([load(word, &object.name)]),
            Target::ImportedData { import, entry } | Target::ImportedProcedure { import, entry } => {
                let user = with_last_operand(object.code[word + 1], &name(import, entry));
                patched.extend([load(word, &object.imports[import].name), (word + 1, user)]);
            }
            Target::OwnAncestor { .. } | Target::ImportedAncestor { .. } => {}
        }
    }
    patched
}

/// An instruction with a name in the place of its offset, constant or target.
fn with_last_operand(bits: u32, name: &str) -> String {
    let instruction = Instruction::decode(bits);
    let text = instruction.to_string();
    let start = text.rsplit_once(' ').map_or(&text[..], |(start, _)| start);
    match instruction {
        Instruction::Load { base, .. } | Instruction::Store { base, .. } => {
            format!("{start} [{base}+{name}]")
        }
        _ => format!("{start} {name}"),
    }
}
