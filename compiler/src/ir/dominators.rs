//! Immediate dominators, after Lengauer and Tarjan. No tangle of jumps makes this slow.
//!
//! Nodes are numbered in the preorder of a depth-first search. A node's semidominator is the lowest
//! node with a path to it whose inner nodes are all higher than it.

const NONE: u32 = u32::MAX;

#[derive(Clone, Copy)]
struct Node {
    parent: u32,
    semidominator: u32,
    /// Once the node has been visited: an ancestor, and the node with the lowest semidominator below that.
    ancestor: u32,
    best: u32,
    /// A list of the nodes whose semidominator this one is: its first, and the one after this in its own.
    first_waiting: u32,
    next_waiting: u32,
}

/// The immediate dominator of each node, given the parents in the search. Node 0 is its own.
pub fn immediate<I: Iterator<Item = u32>>(
    parents: impl Iterator<Item = u32>,
    predecessors: impl Fn(u32) -> I,
) -> Vec<u32> {
    let mut nodes = Vec::from_iter(parents.zip(0..).map(|(parent, it)| Node {
        parent,
        semidominator: it,
        ancestor: NONE,
        best: it,
        first_waiting: NONE,
        next_waiting: NONE,
    }));
    let (mut dominators, mut path) = (vec![0; nodes.len()], Vec::new());
    for index in (1..nodes.len()).rev() {
        let parent = nodes[index].parent;
        let through = predecessors(index as u32).map(|from| best_above(&mut nodes, from, &mut path).1);
        let semidominator = through.fold(parent, u32::min);
        let next_waiting = std::mem::replace(&mut nodes[semidominator as usize].first_waiting, index as u32);
        nodes[index] = Node { semidominator, ancestor: parent, next_waiting, ..nodes[index] };

        let mut waiting = std::mem::replace(&mut nodes[parent as usize].first_waiting, NONE);
        while waiting != NONE {
            // Either the semidominator dominates it, or whatever dominates `best` does.
            let (best, lowest) = best_above(&mut nodes, waiting, &mut path);
            dominators[waiting as usize] = if lowest < parent { best } else { parent };
            waiting = nodes[waiting as usize].next_waiting;
        }
    }
    for (index, node) in nodes.iter().enumerate().filter(|&(index, _)| index > 0) {
        if dominators[index] != node.semidominator {
            dominators[index] = dominators[dominators[index] as usize];
        }
    }
    dominators
}

/// Among a node and its visited ancestors, the one with the lowest semidominator, and that
/// semidominator. It shortens the way up for the next time.
fn best_above(nodes: &mut [Node], start: u32, path: &mut Vec<usize>) -> (u32, u32) {
    let mut index = start as usize;
    while nodes.get(nodes[index].ancestor as usize).is_some_and(|above| above.ancestor != NONE) {
        path.push(index);
        index = nodes[index].ancestor as usize;
    }
    while let Some(index) = path.pop() {
        let Node { ancestor, best, .. } = nodes[nodes[index].ancestor as usize];
        if nodes[best as usize].semidominator < nodes[nodes[index].best as usize].semidominator {
            nodes[index].best = best;
        }
        nodes[index].ancestor = ancestor;
    }
    let best = nodes[start as usize].best;
    (best, nodes[best as usize].semidominator)
}

#[cfg(test)]
mod tests {
    use cranelift_entity::EntityRef;
    use proptest::prelude::*;

    use crate::ir::{Block, Edge, Function, Graph};

    proptest! {
        #[test]
        fn a_block_dominates_those_that_cannot_be_reached_without_it(
            targets in prop::collection::vec(prop::collection::vec(1..14_usize, 1..4), 14),
        ) {
            let mut function = Function::new("f", 0, 0);
            (1..targets.len()).for_each(|_| _ = function.add_block());
            for (data, targets) in function.blocks.values_mut().zip(&targets) {
                data.terminator.edges = targets.iter().map(|&it| Edge::from(Block::new(it))).collect();
            }
            let graph = Graph::new(&function);
            for &above in &graph.order {
                let mut without = function.clone();
                without.blocks[above].terminator.edges.clear();
                let reached = Graph::order_of(&without);
                for &block in &graph.order {
                    prop_assert_eq!(graph.dominates(above, block), block == above || !reached.contains(&block));
                }
            }
        }
    }
}
