//! Joins compiled functions into an object: addresses, fixup chains and debugging tables.

use cranelift_entity::SecondaryMap;
use risc5_isa::{Condition, Instruction, Operation, Register, Target, Width};
use risc5_rsc as rsc;
use rustc_hash::FxHashMap;

use super::data::REACH;
use super::machine::{Code, Item, Word};
use super::{Context, refusal};
use crate::ir::{FunctionId, Imported, Module, Symbol};
use crate::{Diagnostic, Source};

/// A stand-alone module starts with a branch to its body, and leaves these words to the system.
const RESERVED_WORDS: usize = 8;
/// In code of up to so many words, a procedure's distance in bytes fits an instruction.
const NEAR_WORDS: usize = 16_000;

pub fn assemble(
    context: &Context,
    functions: &[(FunctionId, Code)],
    source: &Source,
) -> Result<rsc::Module, Diagnostic> {
    let module = context.module;
    let items = || functions.iter().flat_map(|(_, code)| &code.words).map(|word| word.item);
    let mut assembler = Assembler {
        module,
        source,
        code: vec![0; if module.standalone { RESERVED_WORDS } else { 0 }],
        debug: rsc::Debug { source: source.path().to_string_lossy().into_owned(), ..rsc::Debug::default() },
        calls: Chain { last: 0, remaining: items().filter(|it| matches!(it, Item::CallImported(_))).count() },
        data: Chain {
            last: 0,
            remaining: items()
                .filter(|it| matches!(it, Item::OwnData(_) | Item::ImportedData { .. }))
                .count(),
        },
        is_near: items().map(|item| most_words(item) as usize).sum::<usize>() < NEAR_WORDS,
        starts: SecondaryMap::new(),
        references: Vec::new(),
    };
    functions.iter().for_each(|(id, code)| assembler.function(*id, &code.words));
    if assembler.code.len() > *Instruction::BRANCH_OFFSETS.end() as usize {
        return Err(refusal(
            0,
            format!("the module's {} words of code are more than a branch can span", assembler.code.len()),
        ));
    }
    assembler.resolve_references();

    let Assembler { mut code, debug, calls, data, starts, .. } = assembler;
    let body = module.body.map_or(0, |id| starts[id]);
    if module.standalone {
        code[0] = Instruction::branch(Condition::Always, body as i32 - 1).encode();
    }
    let entries = module.entries.iter().map(|symbol| match *symbol {
        Symbol::Function(id) => 4 * starts[id],
        Symbol::Global(id) => context.data.offsets[id],
        _ => unreachable!("a module exports only its own"),
    });
    let mut object = rsc::Module {
        name: module.name.clone(),
        key: module.key,
        standalone: module.standalone,
        imports: module.imports.iter().map(|it| rsc::Import { name: it.name.clone(), key: it.key }).collect(),
        code,
        commands: module
            .commands
            .iter()
            .map(|(name, id)| rsc::Command { name: name.clone(), offset: 4 * starts[*id] })
            .collect(),
        entries: [4 * body].into_iter().chain(entries).collect(),
        procedure_fixups: calls.last,
        data_fixups: data.last,
        body: 4 * body,
        debug: Some(debug),
        ..rsc::Module::default()
    };
    context.data.write(module, &mut object)?;
    Ok(object)
}

fn most_words(item: Item) -> u32 {
    match item {
        Item::Label(_) => 0,
        Item::Table(words) => words,
        Item::ImportedData { .. } => 2,
        Item::FunctionAddress(..) => 4,
        _ => 1,
    }
}

/// The words that a loader patches, each of which says how far back the one before it is.
struct Chain {
    last: u32,
    remaining: usize,
}

impl Chain {
    fn link(&mut self, word: u32) -> u32 {
        word - std::mem::replace(&mut self.last, word)
    }

    /// Whether the next link would be out of reach if it came after this word. The margin leaves
    /// room for the bridges of both chains.
    fn ends_before(&self, word: u32) -> bool {
        self.remaining > 0 && word + 8 - self.last >= REACH
    }
}

struct Assembler<'a> {
    module: &'a Module,
    source: &'a Source,
    code: Vec<u32>,
    debug: rsc::Debug,
    calls: Chain,
    data: Chain,
    is_near: bool,
    starts: SecondaryMap<FunctionId, u32>,
    /// The words that refer to functions, which may come later.
    references: Vec<(usize, Item)>,
}

impl Assembler<'_> {
    fn here(&self) -> u32 {
        self.code.len() as u32
    }

    fn function(&mut self, id: FunctionId, words: &[Word]) {
        let function = &self.module.functions[id];
        self.starts[id] = self.here();
        self.debug.procedures.push(rsc::Procedure { name: function.name.clone(), word: self.here() });
        let first_inlined = self.debug.inlined.len() as u32;
        for &(callee, call) in &function.inlined {
            let position = self.source.position(call.offset);
            self.debug.inlined.push(rsc::InlinedCall {
                callee: self.module.functions[callee].name.clone(),
                line: position.line,
                column: position.column,
                parent: call.inlined.map(|index| first_inlined + index),
            });
        }
        let (mut labels, mut jumps) = (FxHashMap::default(), Vec::new());
        let (mut end_of_table, mut location) = (0, None);
        for word in words {
            if let Item::Label(label) = word.item {
                labels.insert(label, self.here());
                continue;
            }
            if self.here() >= end_of_table {
                self.bridge_chains(most_words(word.item));
            }
            if location.replace(word.location) != Some(word.location) {
                let (position, inlined) = (self.source.position(word.location.offset), word.location.inlined);
                let inlined = inlined.map(|index| first_inlined + index);
                self.debug.lines.push(rsc::Line {
                    word: self.here(),
                    line: position.line,
                    column: position.column,
                    inlined,
                });
            }
            if self.debug.frames.last().is_none_or(|row| (row.size, row.link) != (word.frame_size, word.link))
            {
                self.debug.frames.push(rsc::Frame {
                    word: self.here(),
                    size: word.frame_size,
                    link: word.link,
                });
            }
            match word.item {
                Item::Table(words) => end_of_table = self.here() + words,
                Item::Jump(condition, label) => {
                    jumps.push((self.code.len(), condition, label));
                    self.code.push(0);
                }
                item => self.item(item),
            }
        }
        for (at, condition, label) in jumps {
            // A branch that is out of range belongs to a module that is then refused.
            let branch = Instruction::branch(condition, labels[&label] as i32 - at as i32 - 1);
            self.code[at] = branch.try_encode().unwrap_or_default();
        }
    }

    fn item(&mut self, item: Item) {
        let is_link = matches!(item, Item::CallImported(_) | Item::OwnData(_) | Item::ImportedData { .. });
        if is_link && self.code.is_empty() {
            // Word 0 ends every chain, so a loader never patches it.
            self.code.push(Instruction::NOTHING.encode());
        }
        match item {
            Item::Plain(instruction) => self.code.push(instruction.encode()),
            Item::Call { .. } | Item::FunctionAddress(..) => {
                self.references.push((self.code.len(), item));
                let words = if self.is_near { most_words(item).min(2) } else { most_words(item) };
                self.code.resize(self.code.len() + words as usize, 0);
            }
            Item::CallImported(imported) => {
                self.calls.remaining -= 1;
                self.call_link(imported);
            }
            Item::OwnData(register) => {
                self.data.remaining -= 1;
                self.data_link(register, 0);
            }
            Item::ImportedData { register, imported, is_code, then } => {
                self.data.remaining -= 1;
                self.data_link(register, imported.module + 1);
                self.code.push(then.encode() | u32::from(is_code) << 8 | u32::from(imported.entry));
            }
            Item::Jump(..) | Item::Label(_) | Item::Table(_) => {
                unreachable!("{item:?} belongs to its function")
            }
        }
    }

    fn call_link(&mut self, Imported { module, entry }: Imported) {
        let fields =
            u32::from(module + 1) << 20 | u32::from(entry) << 12 | self.calls.link(self.code.len() as u32);
        self.code.push(Instruction::call(Target::Offset(0)).encode() | fields);
    }

    fn data_link(&mut self, destination: Register, import: u8) {
        let (base, offset) = (Register::new(import), self.data.link(self.code.len() as u32) as i32);
        self.code.push(Instruction::Load { width: Width::Word, destination, base, offset }.encode());
    }

    /// Keeps both chains within reach across the next words, with links that are jumped over.
    fn bridge_chains(&mut self, words: u32) {
        let skip = Instruction::branch(Condition::Always, 1).encode();
        if self.calls.ends_before(self.here() + words) {
            self.code.push(skip);
            self.call_link(Imported { module: 0, entry: 0 });
        }
        if self.data.ends_before(self.here() + words) {
            self.code.push(skip);
            self.data_link(Register::new(0), 0);
        }
    }

    fn resolve_references(&mut self) {
        for &(at, item) in &self.references {
            let distance = |function: FunctionId| self.starts[function] as i32 - at as i32 - 1;
            let instructions = match item {
                Item::Call { link, function } => {
                    vec![Instruction::Branch {
                        condition: Condition::Always,
                        link,
                        target: Target::Offset(distance(function)),
                    }]
                }
                Item::FunctionAddress(register, function) => {
                    // A linking branch to the next word says where the code lies.
                    let (find_self, bytes) = (Instruction::call(Target::Offset(0)), 4 * distance(function));
                    let add = |right: risc5_isa::Operand| {
                        Instruction::compute(Operation::Add, register, Register::LINK, right)
                    };
                    if self.is_near {
                        vec![find_self, add(bytes.into())]
                    } else {
                        let high =
                            Instruction::MoveHigh { destination: register, value: (bytes >> 16) as u16 };
                        vec![
                            find_self,
                            high,
                            Instruction::compute(Operation::Or, register, register, bytes & 0xFFFF),
                            add(register.into()),
                        ]
                    }
                }
                _ => unreachable!("{item:?} refers to no function"),
            };
            self.code[at..].iter_mut().zip(instructions).for_each(|(word, it)| *word = it.encode());
        }
    }
}
