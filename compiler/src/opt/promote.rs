//! Turns slots into values: the construction of SSA form, after Cytron and others.
//!
//! A slot qualifies if it is only loaded and stored, at constant offsets. Each offset becomes a
//! variable of its own, so small records and arrays dissolve too (scalar replacement).

use cranelift_entity::SecondaryMap;
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::analysis::scope::Scope;
use crate::ir::{Binary, Block, Function, Graph, Op, Part, Slot, Symbol, Value, Width};

/// Later steps take time and memory for each variable in each block. Past this product, the
/// variables that are stored least often stay in memory.
const MOST_LIVE: usize = 400_000;
/// A variable also stays in memory if it would give a block more parameters than this,
const MOST_PARAMETERS: usize = 128;
/// or the edges more arguments: so many, and so many more for each instruction and block.
const MOST_ARGUMENTS: (usize, usize) = (1000, 6);

/// A word or a byte of a slot.
struct Variable {
    slot: Slot,
    offset: i32,
    width: Width,
    stored_in: Vec<Block>,
    /// Whether some block reads it before writing it. If none does, no block needs it passed in.
    crosses_blocks: bool,
}

pub fn run(function: &mut Function) {
    let graph = Graph::new(function);
    let (mut variables, mut accessed) = find_variables(function, &graph);
    let mut lasting =
        Vec::from_iter(variables.iter_mut().filter(|it| it.as_ref().is_some_and(|it| it.crosses_blocks)));
    lasting.sort_by_key(|it| it.as_ref().map(|it| std::cmp::Reverse(it.stored_in.len())));
    lasting.into_iter().skip(MOST_LIVE / graph.order.len()).for_each(|it| *it = None);
    if variables.iter().any(Option::is_some) {
        let parameters = add_parameters(function, &graph, &mut variables);
        accessed
            .values_mut()
            .for_each(|index| *index = index.filter(|&index| variables[index as usize].is_some()));
        rename(function, &graph, variables.len(), &accessed, &parameters);
    }
}

/// The variables, with gaps for those that do not qualify, and the one that each access names.
fn find_variables(
    function: &Function,
    graph: &Graph,
) -> (Vec<Option<Variable>>, SecondaryMap<Value, Option<u32>>) {
    let mut derived = function.value_map(None::<(Slot, i32)>);
    let mut refused = SecondaryMap::<Slot, bool>::new();
    let mut indices = FxHashMap::<(Slot, i32, Width), u32>::default();
    let (mut variables, mut accessed) = (Vec::<Variable>::new(), function.value_map(None));
    let place = |derived: &SecondaryMap<_, _>, value| match function.op(value) {
        Op::Address(Symbol::Slot(slot)) => Some((slot, 0)),
        _ => derived[value],
    };
    for &block in &graph.order {
        for &value in &function.blocks[block].body {
            let instruction = &function.values[value];
            let mut args = &instruction.args[..];
            match (instruction.op, args.first().and_then(|&first| place(&derived, first))) {
                (Op::Binary(Binary::Add), Some((slot, offset)))
                    if let Some(more) = function.as_constant(args[1]) =>
                {
                    derived[value] = Some((slot, offset.wrapping_add(more)));
                    continue;
                }
                (Op::Load(access) | Op::Store(access), Some((slot, offset)))
                    if access.part != Part::Volatile =>
                {
                    let width = access.width;
                    let index = *indices.entry((slot, offset, width)).or_insert_with(|| {
                        variables.push(Variable {
                            slot,
                            offset,
                            width,
                            stored_in: Vec::new(),
                            crosses_blocks: false,
                        });
                        variables.len() as u32 - 1
                    });
                    let variable = &mut variables[index as usize];
                    if variable.stored_in.last() != Some(&block) {
                        match instruction.op {
                            Op::Store(_) => variable.stored_in.push(block),
                            _ => variable.crosses_blocks = true,
                        }
                    }
                    accessed[value] = Some(index);
                    args = &args[1..];
                }
                _ => {}
            }
            args.iter().filter_map(|&arg| place(&derived, arg)).for_each(|(slot, _)| refused[slot] = true);
        }
        let passed = function.blocks[block].terminator.uses();
        passed.filter_map(|arg| place(&derived, arg)).for_each(|(slot, _)| refused[slot] = true);
    }
    for &Variable { slot, offset, width, .. } in &variables {
        refused[slot] |= match width {
            Width::Byte => indices.contains_key(&(slot, offset & !3, Width::Word)),
            Width::Word => offset & 3 != 0,
        };
    }
    (variables.into_iter().map(|it| (!refused[it.slot]).then_some(it)).collect(), accessed)
}

/// Gives each block where different values of a variable meet a parameter for it, or drops the variable.
fn add_parameters(
    function: &mut Function,
    graph: &Graph,
    variables: &mut [Option<Variable>],
) -> SecondaryMap<Block, Vec<(usize, Value)>> {
    let size = graph.order.iter().map(|&block| 1 + function.blocks[block].body.len()).sum::<usize>();
    let mut budget = MOST_ARGUMENTS.0 + MOST_ARGUMENTS.1 * size;
    let frontiers = frontiers(graph, budget);
    let mut parameters = SecondaryMap::<Block, Vec<(usize, Value)>>::new();
    let mut seen_for = function.block_map(usize::MAX);
    for (index, variable) in variables.iter_mut().enumerate() {
        let Some(Variable { crosses_blocks: true, stored_in, .. }) = variable else { continue };
        let (mut pending, mut joins) = (std::mem::take(stored_in), Vec::new());
        let frontiers = frontiers.as_ref().filter(|_| budget > 0);
        while let Some((block, frontiers)) = pending.pop().zip(frontiers) {
            for &join in &frontiers[block] {
                if std::mem::replace(&mut seen_for[join], index) != index {
                    joins.push(join);
                    pending.push(join);
                }
            }
        }
        budget = budget.saturating_sub(joins.iter().map(|&join| graph.predecessors[join].len()).sum());
        let is_full = |&join: &Block| function.blocks[join].parameters.len() >= MOST_PARAMETERS;
        if frontiers.is_none() || joins.iter().any(is_full) {
            *variable = None;
        } else {
            joins.into_iter().for_each(|join| parameters[join].push((index, function.add_parameter(join))));
        }
    }
    parameters
}

/// For each block, the first blocks after it that it does not strictly dominate. Gives nothing if
/// they are more than `most` in all, as a tangle of jumps can make them.
fn frontiers(graph: &Graph, mut most: usize) -> Option<SecondaryMap<Block, SmallVec<[Block; 2]>>> {
    let mut frontiers = SecondaryMap::<Block, SmallVec<[Block; 2]>>::new();
    for &block in graph.order.iter().filter(|&&block| graph.predecessors[block].len() > 1) {
        for &predecessor in &graph.predecessors[block] {
            let mut runner = Some(predecessor);
            while let Some(above) = runner
                .filter(|&it| Some(it) != graph.dominator(block) && frontiers[it].last() != Some(&block))
            {
                most = most.checked_sub(1)?;
                frontiers[above].push(block);
                runner = graph.dominator(above);
            }
        }
    }
    Some(frontiers)
}

/// Walks down the dominator tree with the current value of each variable.
fn rename(
    function: &mut Function,
    graph: &Graph,
    variables: usize,
    accessed: &SecondaryMap<Value, Option<u32>>,
    parameters: &SecondaryMap<Block, Vec<(usize, Value)>>,
) {
    // Reading a variable that was never written may give anything.
    let mut current = vec![function.constant(0); variables];
    let mut scope = Scope::new();
    for block in graph.preorder() {
        scope.enter(graph, block).for_each(|(index, earlier)| current[index] = earlier);
        for &(index, parameter) in &parameters[block] {
            scope.note((index, std::mem::replace(&mut current[index], parameter)));
        }
        for value in std::mem::take(&mut function.blocks[block].body) {
            let instruction = &function.values[value];
            match (accessed[value].map(|index| index as usize), instruction.op) {
                (None, _) => function.blocks[block].body.push(value),
                (Some(index), Op::Store(access)) => {
                    let (stored, location) = (function.resolve(instruction.args[1]), instruction.location);
                    let stored = function.truncated(block, access.width, stored, location);
                    scope.note((index, std::mem::replace(&mut current[index], stored)));
                }
                (Some(index), _) => function.replace(value, current[index]),
            }
        }
        for edge in &mut function.blocks[block].terminator.edges {
            edge.args.extend(parameters[edge.target].iter().map(|&(index, _)| current[index]));
        }
    }
    function.resolve_aliases();
}
