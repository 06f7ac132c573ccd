//! Removes instructions and block parameters that nothing needs. It never removes a loop.

use cranelift_entity::SecondaryMap;
use smallvec::SmallVec;

use crate::ir::{Binary, Block, Function, Graph, Op, Value};

/// A loop's needless parameter shows only when those of the loops inside it have gone.
const MOST_SWEEPS: usize = 20;

pub fn run(function: &mut Function) {
    let incoming = Incoming::new(function);
    if !incoming.0.is_empty() {
        let order = Graph::order_of(function);
        let sweeps =
            (0..MOST_SWEEPS).take_while(|_| replace_needless_parameters(function, &order, &incoming));
        if sweeps.count() > 0 {
            function.resolve_aliases();
        }
    }
    let live = mark(function, &incoming);
    for block in function.blocks.keys() {
        function.blocks[block].body.retain(|&value| live[value]);
    }
    if !incoming.0.is_empty() {
        retain_parameters(function, &live);
    }
}

/// The edges that bring arguments to each block, each as its block and its index there.
struct Incoming(SecondaryMap<Block, SmallVec<[(Block, u32); 2]>>);

impl Incoming {
    fn new(function: &Function) -> Self {
        let mut incoming = Self(SecondaryMap::new());
        for (block, data) in &function.blocks {
            for (index, edge) in (0..).zip(&data.terminator.edges).filter(|(_, edge)| !edge.args.is_empty()) {
                incoming.0[edge.target].push((block, index));
            }
        }
        incoming
    }

    /// What they pass for the parameter at a place.
    fn passed(&self, function: &Function, block: Block, place: usize) -> impl Iterator<Item = Value> {
        let edges = self.0[block].iter();
        edges.map(move |&(from, index)| function.blocks[from].terminator.edges[index as usize].args[place])
    }
}

/// Replaces each parameter that always gets the same value, or its own, by that value.
fn replace_needless_parameters(function: &mut Function, order: &[Block], incoming: &Incoming) -> bool {
    let mut changed = false;
    for &block in order {
        for place in 0..function.blocks[block].parameters.len() {
            let parameter = function.blocks[block].parameters[place];
            let only = (function.op(parameter) == Op::Parameter).then(|| {
                let passed = incoming.passed(function, block, place).map(|arg| function.resolve(arg));
                let mut others = passed.filter(|&arg| arg != parameter);
                others.next().filter(|&first| others.all(|arg| arg == first))
            });
            if let Some(only) = only.flatten() {
                function.replace(parameter, only);
                changed = true;
            }
        }
    }
    changed
}

fn mark(function: &Function, incoming: &Incoming) -> SecondaryMap<Value, bool> {
    // SYSTEM may read what arithmetic leaves in H or in the flags.
    let as_written = function.is_machine_level();
    let leaves_trace = |op| {
        matches!(
            op,
            Op::Binary(Binary::Add | Binary::Subtract | Binary::Multiply | Binary::Divide | Binary::Modulo)
        )
    };
    let mut places = function.value_map((Function::ENTRY, 0));
    let mut pending = Vec::with_capacity(function.values.len());
    for (block, data) in &function.blocks {
        let is_needed = |&&value: &&Value| {
            let instruction = &function.values[value];
            let is_address = || matches!(function.op(instruction.args[0]), Op::Address(_));
            instruction.op.has_effect() || (as_written && leaves_trace(instruction.op) && !is_address())
        };
        pending.extend(data.body.iter().filter(is_needed));
        pending.extend(&data.terminator.args);
        data.parameters.iter().zip(0_u32..).for_each(|(&value, place)| places[value] = (block, place));
    }
    let mut live = function.value_map(false);
    while let Some(value) = pending.pop() {
        if !std::mem::replace(&mut live[value], true) {
            pending.extend_from_slice(&function.values[value].args);
            let (block, place) = places[value];
            pending.extend(incoming.passed(function, block, place as usize));
        }
    }
    live
}

/// Drops parameters of blocks other than the entry, with their arguments.
fn retain_parameters(function: &mut Function, live: &SecondaryMap<Value, bool>) {
    let mut kept = SecondaryMap::<Block, Vec<bool>>::new();
    for block in function.blocks.keys().skip(1) {
        if !function.blocks[block].parameters.iter().all(|&it| live[it]) {
            kept[block] = function.blocks[block].parameters.iter().map(|&it| live[it]).collect();
        }
    }
    for (block, data) in &mut function.blocks {
        let mut flags = kept[block].iter();
        data.parameters.retain(|_| flags.next() != Some(&false));
        for edge in &mut data.terminator.edges {
            let mut flags = kept[edge.target].iter();
            edge.args.retain(|_| flags.next() != Some(&false));
        }
    }
}
