//! The text form of the IR. Values and blocks are numbered afresh, in the order of the listing.

use std::fmt::{self, Debug, Display};

use cranelift_entity::SecondaryMap;
use rustc_hash::FxHashMap;

use super::{
    Access, Block, Callee, Condition, Contents, Edge, Exit, Function, FunctionId, FunctionKind, Graph,
    Imported, Location, Module, Op, Part, Symbol, Value,
};

/// A function as lines of text, for listings and pictures.
pub struct Listing {
    /// The heading, then the slots.
    pub heading: Vec<Line>,
    /// The blocks that can be reached, each named `b` and its index here.
    pub blocks: Vec<ListedBlock>,
}

/// A block as lines of text.
pub struct ListedBlock {
    /// Its name and parameters.
    pub label: String,
    /// Its instructions and its terminator.
    pub lines: Vec<Line>,
    /// Where its edges lead, as indices into [`Listing::blocks`].
    pub targets: Vec<usize>,
}

/// One line, without indentation.
pub struct Line {
    /// What it says.
    pub text: String,
    /// What it was made from.
    pub location: Location,
}

impl Module {
    /// Each function as lines of text.
    pub fn listings(&self) -> Vec<Listing> {
        let names = self.names();
        self.functions
            .keys()
            .filter(|&id| !self.functions[id].is_removed())
            .map(|id| Printer::new(self, id, &names).listing())
            .collect()
    }

    /// A name of its own for each global and function.
    fn names(&self) -> FxHashMap<Symbol, String> {
        let globals = self.globals.iter().map(|(id, global)| (Symbol::Global(id), &global.name[..]));
        let functions =
            self.functions.iter().map(|(id, function)| (Symbol::Function(id), &function.name[..]));
        distinct_names('@', globals.chain(functions))
    }

    fn imported(&self, imported: Imported) -> String {
        format!("{}#{}", self.imports[usize::from(imported.module)].name, imported.entry)
    }

    fn symbol(&self, symbol: Symbol, names: &FxHashMap<Symbol, String>) -> String {
        match symbol {
            Symbol::ImportedData(imported) => self.imported(imported),
            Symbol::ImportedFunction(imported) => format!("&{}", self.imported(imported)),
            Symbol::Data | Symbol::Frame => word(symbol),
            _ => names[&symbol].clone(),
        }
    }
}

fn distinct_names<'a>(
    sigil: char,
    all: impl Iterator<Item = (Symbol, &'a str)>,
) -> FxHashMap<Symbol, String> {
    let mut seen = FxHashMap::<&str, u32>::default();
    all.map(|(symbol, name)| match *seen.entry(name).and_modify(|count| *count += 1).or_insert(1) {
        1 => (symbol, format!("{sigil}{name}")),
        count => (symbol, format!("{sigil}{name}'{count}")),
    })
    .collect()
}

impl Display for Module {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let names = self.names();
        let list = |symbols: &[Symbol]| join(symbols.iter().map(|&symbol| self.symbol(symbol, &names)));
        writeln!(out, "module {}", self.name)?;
        for import in &self.imports {
            writeln!(out, "import {}", import.name)?;
        }
        for (id, global) in &self.globals {
            let name = &names[&Symbol::Global(id)];
            match &global.contents {
                Contents::Variable { size, .. } => writeln!(out, "variable {name} {size}")?,
                Contents::Text(bytes) => writeln!(out, "text {name} \"{}\"", bytes.escape_ascii())?,
                Contents::Descriptor { record_size, ancestors, .. } => {
                    writeln!(out, "descriptor {name} {record_size} ({})", list(ancestors))?;
                }
            }
        }
        if !self.entries.is_empty() {
            writeln!(out, "export {}", list(&self.entries))?;
        }
        for listing in self.listings() {
            writeln!(out)?;
            for (index, line) in listing.heading.iter().enumerate() {
                writeln!(out, "{}{}", if index == 0 { "" } else { "    " }, line.text)?;
            }
            for block in listing.blocks {
                writeln!(out, "{}:", block.label)?;
                block.lines.iter().try_for_each(|line| writeln!(out, "    {}", line.text))?;
            }
        }
        Ok(())
    }
}

struct Printer<'a> {
    module: &'a Module,
    id: FunctionId,
    function: &'a Function,
    graph: Graph,
    names: &'a FxHashMap<Symbol, String>,
    slots: FxHashMap<Symbol, String>,
    numbers: SecondaryMap<Value, Option<usize>>,
}

impl<'a> Printer<'a> {
    fn new(module: &'a Module, id: FunctionId, names: &'a FxHashMap<Symbol, String>) -> Self {
        let function = &module.functions[id];
        let graph = Graph::new(function);
        let mut used = SecondaryMap::new();
        function.uses().for_each(|value| used[value] = true);
        let blocks = graph.order.iter().map(|&block| &function.blocks[block]);
        let defined = blocks.flat_map(|block| block.parameters.iter().chain(&block.body));
        let mut numbers = SecondaryMap::new();
        for (number, &value) in defined.filter(|&&it| used[it] || !function.op(it).has_effect()).enumerate() {
            numbers[value] = Some(number);
        }
        let in_use = function.values.iter().filter_map(|(value, instruction)| match instruction.op {
            Op::Address(Symbol::Slot(slot)) if used[value] => {
                Some((Symbol::Slot(slot), &function.slots[slot].name[..]))
            }
            _ => None,
        });
        Self { module, id, function, graph, names, slots: distinct_names('%', in_use), numbers }
    }

    fn listing(&self) -> Listing {
        let keyword = if self.function.kind == FunctionKind::Interrupt { "interrupt" } else { "function" };
        let mut heading = vec![format!("{keyword} {}", self.names[&Symbol::Function(self.id)])];
        let extents = self.function.parameters().iter().zip(&self.function.extents);
        heading.extend(
            extents.filter_map(|(&it, &bytes)| Some(format!("reference {} {}", self.value(it), bytes?))),
        );
        heading.extend(self.function.slots.iter().filter_map(|(slot, data)| {
            self.slots.get(&Symbol::Slot(slot)).map(|name| format!("slot {name} {}", data.size))
        }));
        Listing {
            heading: heading
                .into_iter()
                .map(|text| Line { text, location: self.function.location })
                .collect(),
            blocks: self.graph.order.iter().map(|&block| self.block(block)).collect(),
        }
    }

    fn block(&self, block: Block) -> ListedBlock {
        let data = &self.function.blocks[block];
        let mut lines = Vec::from_iter(data.body.iter().map(|&value| self.instruction(value)));
        let args = &data.terminator.args;
        let edges = join(data.terminator.edges.iter().map(|edge| self.edge(edge)));
        let text = match data.terminator.exit {
            Exit::Jump => format!("jump {edges}"),
            Exit::Branch(condition) => format!("branch {}, {edges}", self.relation(condition, args)),
            Exit::Switch => format!("switch {}, {edges}", self.values(args)),
            Exit::Return => format!("return {}", self.values(args)).trim_end().to_owned(),
            Exit::Trap(trap) => format!("trap {}", word(trap)),
        };
        lines.push(Line { text, location: data.terminator.location });
        ListedBlock {
            label: self.edge(&Edge { target: block, args: data.parameters[..].into() }),
            lines,
            targets: data.terminator.targets().map(|target| self.graph.rank(target)).collect(),
        }
    }

    fn instruction(&self, value: Value) -> Line {
        let instruction = &self.function.values[value];
        let args = self.values(&instruction.args);
        let action = match instruction.op {
            Op::Unary(unary) => format!("{} {args}", word(unary)),
            Op::Binary(binary) => format!("{} {args}", word(binary)),
            Op::Load(access) => format!("load_{} {args}{}", word(access.width), guarantees(access)),
            Op::Store(access) => format!("store_{} {args}{}", word(access.width), guarantees(access)),
            Op::Check(condition, trap) => {
                format!("trap {} if {}", word(trap), self.relation(condition, &instruction.args))
            }
            Op::Call(Callee::Local(id)) => format!("call {}({args})", self.names[&Symbol::Function(id)]),
            Op::Call(Callee::Tail(id)) => format!("tail_call {}({args})", self.names[&Symbol::Function(id)]),
            Op::Call(Callee::Imported(imported)) => {
                format!("call {}({args})", self.module.imported(imported))
            }
            Op::Call(Callee::Indirect) => format!("call_last {args}"),
            Op::Intrinsic(intrinsic) => format!("{} {args}", word(intrinsic)).trim_end().to_owned(),
            op => format!("{} {args}", word(op)),
        };
        let text = self.numbers[value].map_or(action.clone(), |number| format!("v{number} = {action}"));
        Line { text, location: instruction.location }
    }

    fn relation(&self, condition: Condition, args: &[Value]) -> String {
        format!("{} {} {}", self.value(args[0]), sign(condition), self.value(args[1]))
    }

    fn edge(&self, edge: &Edge) -> String {
        match self.graph.rank(edge.target) {
            number if edge.args.is_empty() => format!("b{number}"),
            number => format!("b{number}({})", self.values(&edge.args)),
        }
    }

    fn values(&self, values: &[Value]) -> String {
        join(values.iter().map(|&value| self.value(value)))
    }

    fn value(&self, value: Value) -> String {
        match self.function.op(value) {
            Op::Constant(number) => number.to_string(),
            Op::Address(slot @ Symbol::Slot(_)) => self.slots[&slot].clone(),
            Op::Address(symbol) => self.module.symbol(symbol, self.names),
            _ => self.numbers[value].map_or("undefined".to_owned(), |number| format!("v{number}")),
        }
    }
}

fn guarantees(access: Access) -> String {
    let part = match access.part {
        Part::Any => None,
        Part::Field(number) => Some(format!("field{number}")),
        part => Some(word(part)),
    };
    let kind = (access.kind != 0).then(|| format!("type{}", access.kind));
    let all = Vec::from_iter(
        [access.is_speculative.then(|| "speculative".to_owned()), part, kind].into_iter().flatten(),
    );
    if all.is_empty() { String::new() } else { format!(" [{}]", all.join(" ")) }
}

pub(super) fn sign(condition: Condition) -> &'static str {
    match condition {
        Condition::Equal => "==",
        Condition::NotEqual => "!=",
        Condition::Less => "<",
        Condition::GreaterOrEqual => ">=",
        Condition::LessOrEqual => "<=",
        Condition::Greater => ">",
        Condition::Below => "<u",
        Condition::AboveOrEqual => ">=u",
        Condition::BelowOrEqual => "<=u",
        Condition::Above => ">u",
    }
}

/// A variant's name as the text form spells it: `ShiftLeft` is `shift_left`.
pub(super) fn word(variant: impl Debug) -> String {
    let mut word = String::new();
    for letter in format!("{variant:?}").chars() {
        if letter.is_ascii_uppercase() && !word.is_empty() {
            word.push('_');
        }
        word.push(letter.to_ascii_lowercase());
    }
    word
}

fn join(items: impl Iterator<Item = String>) -> String {
    Vec::from_iter(items).join(", ")
}
