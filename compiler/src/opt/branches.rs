//! Tidies the control flow: decides what is known, skips empty blocks and joins straight runs.

use cranelift_entity::SecondaryMap;

use crate::ir::{Block, BlockData, Edge, Exit, Function, Instruction, Op, Terminator, Value};

/// An edge is led past at most so many blocks at a time, since empty blocks may form a cycle.
const LONGEST_SHORTCUT: usize = 8;

pub fn run(function: &mut Function) {
    join_blocks(function);
    // A cycle of empty blocks never settles.
    for _ in 0..LONGEST_SHORTCUT {
        let passable = passable_blocks(function);
        let mut changed = false;
        for block in function.blocks.keys() {
            changed |= shorten_edges(function, block, &passable) | simplify_exit(function, block, &passable);
        }
        if !changed {
            break;
        }
        join_blocks(function);
    }
}

/// The blocks without instructions whose parameters nothing else uses.
fn passable_blocks(function: &Function) -> SecondaryMap<Block, bool> {
    let uses = function.use_counts();
    let mut passable = function.block_map(false);
    for (block, data) in function.blocks.iter().filter(|(_, data)| data.body.is_empty()) {
        let is_local = |&parameter: &Value| {
            data.terminator.uses().filter(|&it| it == parameter).count() == uses[parameter] as usize
        };
        passable[block] = data.parameters.iter().all(is_local);
    }
    passable
}

/// The terminator of an edge's target, with the edge's arguments for the target's parameters.
fn seen_from(function: &Function, edge: &Edge) -> Terminator {
    let target = &function.blocks[edge.target];
    let mut terminator = target.terminator.clone();
    for value in terminator.uses_mut() {
        *value = target.parameters.iter().position(|it| it == value).map_or(*value, |index| edge.args[index]);
    }
    terminator
}

/// The edge that a terminator is certain to take.
fn decided<'a>(function: &Function, terminator: &'a Terminator) -> Option<&'a Edge> {
    let Terminator { exit, args, edges, .. } = terminator;
    match *exit {
        _ if edges.iter().all(|edge| *edge == edges[0]) => edges.first(),
        Exit::Branch(condition) if args[0] == args[1] => edges.get(usize::from(!condition.holds(0, 0))),
        Exit::Branch(condition) => edges.get(usize::from(
            !condition.holds(function.as_constant(args[0])?, function.as_constant(args[1])?),
        )),
        _ => edges.get(function.as_constant(args[0])? as usize),
    }
}

/// The edge that a branch takes if it asks again what the branch before it, on this edge, has asked.
fn repeated<'a>(first: &Terminator, edge: usize, second: &'a Terminator) -> Option<&'a Edge> {
    match (first.exit, second.exit) {
        _ if first.args != second.args => None,
        (Exit::Branch(a), Exit::Branch(b)) if a == b || a == b.negated() => {
            second.edges.get(edge ^ usize::from(a != b))
        }
        _ => None,
    }
}

/// Leads each edge past the empty blocks whose choice its arguments settle (jump threading).
fn shorten_edges(function: &mut Function, block: Block, passable: &SecondaryMap<Block, bool>) -> bool {
    let mut changed = false;
    for index in 0..function.blocks[block].terminator.edges.len() {
        for _ in 0..LONGEST_SHORTCUT {
            let edge = &function.blocks[block].terminator.edges[index];
            let is_open =
                passable[edge.target] && edge.target != block && function.blocks[edge.target].body.is_empty();
            let beyond = is_open.then(|| seen_from(function, edge)).and_then(|next| {
                decided(function, &next)
                    .or_else(|| repeated(&function.blocks[block].terminator, index, &next))
                    .cloned()
            });
            let Some(beyond) = beyond.filter(|beyond| beyond.target != edge.target) else { break };
            function.blocks[block].terminator.edges[index] = beyond;
            changed = true;
        }
    }
    changed
}

fn simplify_exit(function: &mut Function, block: Block, passable: &SecondaryMap<Block, bool>) -> bool {
    let terminator = &function.blocks[block].terminator;
    let ends = |edge: &Edge| {
        let target = &function.blocks[edge.target];
        (passable[edge.target] && target.body.is_empty())
            .then_some((target.terminator.exit, target.terminator.location))
    };
    let simpler = match (terminator.exit, &terminator.edges[..]) {
        (Exit::Jump, [edge]) if matches!(ends(edge), Some((Exit::Return | Exit::Trap(_), _))) => {
            seen_from(function, edge)
        }
        (Exit::Jump, _) | (_, []) => return false,
        _ if let Some(edge) = decided(function, terminator) => {
            Terminator::jump(edge.clone(), terminator.location)
        }
        // A branch to a trap is a check.
        (Exit::Branch(condition), [yes, no]) => {
            // So is one to a check that is certain to fail, as after a type guard, which NIL passes.
            let traps = |edge: &Edge, holding| match function.blocks[edge.target]
                .body
                .first()
                .map(|&it| &function.values[it])
            {
                Some(&Instruction { op: Op::Check(checked, trap), ref args, location }) => {
                    let is_same = checked == holding && *args == terminator.args && edge.args.is_empty();
                    is_same.then_some((Exit::Trap(trap), location))
                }
                _ => ends(edge),
            };
            let (condition, trap, location, onward) =
                match (traps(yes, condition), traps(no, condition.negated())) {
                    (Some((Exit::Trap(trap), location)), _) => (condition, trap, location, no),
                    (_, Some((Exit::Trap(trap), location))) => (condition.negated(), trap, location, yes),
                    _ => return false,
                };
            let (args, jump) =
                (terminator.args.clone(), Terminator::jump(onward.clone(), terminator.location));
            function.append(block, Op::Check(condition, trap), &args, location);
            jump
        }
        _ => return false,
    };
    function.blocks[block].terminator = simpler;
    true
}

/// Empties the blocks that cannot be reached, and appends each block to its only predecessor.
fn join_blocks(function: &mut Function) {
    let mut incoming = function.block_map(0);
    let (mut reached, mut index) = (vec![Function::ENTRY], 0);
    while let Some(&block) = reached.get(index) {
        for target in function.blocks[block].terminator.targets() {
            incoming[target] += 1;
            reached.extend((incoming[target] == 1).then_some(target));
        }
        index += 1;
    }
    for (_, data) in function.blocks.iter_mut().skip(1).filter(|&(block, _)| incoming[block] == 0) {
        *data = BlockData::default();
    }
    let mut replaced = false;
    for block in reached {
        while let Terminator { exit: Exit::Jump, edges, .. } = &function.blocks[block].terminator
            && incoming[edges[0].target] == 1
        {
            let edge = edges[0].clone();
            let next = std::mem::take(&mut function.blocks[edge.target]);
            next.parameters
                .iter()
                .zip(edge.args)
                .for_each(|(&parameter, arg)| function.replace(parameter, arg));
            replaced |= !next.parameters.is_empty();
            function.blocks[block].body.extend(next.body);
            function.blocks[block].terminator = next.terminator;
        }
    }
    if replaced {
        function.resolve_aliases();
    }
}
