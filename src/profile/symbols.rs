//! The procedures of a linked program, and which of them each word belongs to.

use std::collections::HashMap;
use std::hash::Hash;
use std::ops::Range;

use risc5_compiler::diagnostic::harmless;
use risc5_isa::{Instruction, Operand, Operation, Register};
use risc5_loader::{Image, Loaded};

use crate::Program;
use crate::build::{Form, RUNTIME_PREFIX};

/// An index into [`Symbols::names`].
pub type Name = usize;

/// Stands for the code that belongs to no module.
pub const START_UP: Name = 0;

pub struct Symbols {
    /// A procedure has one name, however often it was inlined.
    pub names: Vec<String>,
    /// The procedures that have code of their own, with its addresses.
    pub procedures: Vec<(Name, Range<u32>)>,
    /// A procedure, and then those inlined into it, from the outside in. The first nest is empty.
    pub nests: Vec<Vec<Name>>,
    /// By word of the image.
    places: Vec<Place>,
}

#[derive(Clone, Copy, Default)]
pub struct Place {
    /// An index into [`Symbols::nests`].
    pub nest: usize,
    /// The procedure that starts here.
    pub entry: Option<Name>,
}

impl Symbols {
    pub fn new(program: &Program, image: &Image) -> Self {
        let (mut names, mut nests) = (Numbering::new("(start-up)".to_string()), Numbering::new(Vec::new()));
        let mut places = vec![Place::default(); image.words.len()];
        let mut procedures = Vec::new();
        for module in &image.modules {
            let first = module.code.start as usize / 4;
            let Some(code) = image.words.get(first..module.code.end as usize / 4) else { continue };
            let starts = match &module.debug {
                Some(debug) => {
                    debug.procedures.iter().map(|it| (it.word as usize, it.name.clone())).collect()
                }
                None => recognize_procedures(program, module, code),
            };
            let ends = starts.iter().skip(1).map(|start| start.0).chain([code.len()]);
            for ((start, name), end) in starts.iter().zip(ends) {
                let words = *start..end.min(code.len());
                let name = names.number(full_name(module, name));
                for word in words.clone() {
                    let locations = module.debug.iter().flat_map(|debug| debug.locations(word as u32));
                    let inlined =
                        locations.rev().skip(1).map(|it| names.number(full_name(module, it.procedure)));
                    let nest = nests.number([name].into_iter().chain(inlined).collect());
                    places[first + word] = Place { nest, entry: (word == *start).then_some(name) };
                }
                if !words.is_empty() {
                    procedures.push((name, 4 * (first + words.start) as u32..4 * (first + words.end) as u32));
                }
            }
        }
        Self { names: names.items, procedures, nests: nests.items, places }
    }

    /// The length of the image.
    pub fn words(&self) -> usize {
        self.places.len()
    }

    #[inline]
    pub fn place(&self, address: u32) -> Place {
        self.places.get(address as usize / 4).copied().unwrap_or_default()
    }
}

/// `Module.Procedure`, or the module's name alone for its body. In folded stacks a `;` would end it.
fn full_name(module: &Loaded, procedure: &str) -> String {
    let name = match procedure.is_empty() || procedure == module.name.trim_start_matches(RUNTIME_PREFIX) {
        true => module.name.clone(),
        false => format!("{}.{procedure}", module.name),
    };
    harmless::line(name).replace(';', "\u{FFFD}")
}

/// The procedures of a module without a debug table, by first word. ORP starts each by making a frame and
/// storing a register at its bottom, and puts the body last. Only commands have names in its objects.
fn recognize_procedures(program: &Program, module: &Loaded, code: &[u32]) -> Vec<(usize, String)> {
    let is_prologue = |pair: &[u32]| {
        matches!(
            (Instruction::decode(pair[0]), Instruction::decode(pair[1])),
            (
                Instruction::Compute {
                    operation: Operation::Subtract,
                    destination: Register::STACK,
                    left: Register::STACK,
                    right: Operand::Immediate(_),
                },
                Instruction::Store { base: Register::STACK, offset: 0, .. },
            )
        )
    };
    let mut starts = vec![0];
    starts.extend((1..code.len().saturating_sub(1)).filter(|&word| is_prologue(&code[word..])));

    let object = program.modules.list.iter().find_map(|it| match &it.form {
        Form::Object(object) if it.link_name() == module.name => Some(object),
        _ => None,
    });
    let body = object.map_or(starts[starts.len() - 1], |object| object.body as usize / 4);
    let commands = object.iter().flat_map(|object| &object.commands);
    let mut named: Vec<_> = commands.map(|it| (it.offset as usize / 4, it.name.clone())).collect();
    named.push((body, String::new()));
    named.extend(starts.into_iter().map(|word| (word, format!("@{word}"))));
    named.sort_by_key(|start| start.0); // stable, so that a real name comes first
    named.dedup_by_key(|start| start.0);
    named
}

/// Numbers distinct items in the order of their first appearance.
struct Numbering<T> {
    items: Vec<T>,
    numbers: HashMap<T, usize>,
}

impl<T: Clone + Eq + Hash> Numbering<T> {
    fn new(first: T) -> Self {
        Self { items: vec![first.clone()], numbers: HashMap::from([(first, 0)]) }
    }

    fn number(&mut self, item: T) -> usize {
        *self.numbers.entry(item).or_insert_with_key(|item| {
            self.items.push(item.clone());
            self.items.len() - 1
        })
    }
}
