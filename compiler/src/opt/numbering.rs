//! Value numbering: drops a computation or a check that an equal one dominates.

use std::collections::hash_map::Entry;

use rustc_hash::FxHashMap;

use super::analysis::scope::Scope;
use crate::ir::{Function, Graph, Op, Part, TrapKind, Value};

pub fn run(function: &mut Function) {
    let graph = Graph::new(function);
    let mut known = FxHashMap::<(Op, Value, Value), Value>::default();
    let mut scope = Scope::new();
    let mut changed = false;
    for block in graph.preorder() {
        scope.enter(&graph, block).for_each(|key| _ = known.remove(&key));
        for index in 0..function.blocks[block].body.len() {
            let value = function.blocks[block].body[index];
            let arg = |index: usize| function.resolve(function.values[value].args[index]);
            let key = match function.op(value) {
                op @ Op::Binary(binary) if binary.commutes() => (op, arg(0).min(arg(1)), arg(0).max(arg(1))),
                op @ Op::Binary(_) => (op, arg(0), arg(1)),
                op @ Op::Unary(_) => (op, arg(0), arg(0)),
                op @ Op::Load(access) if access.part == Part::Immutable => (op, arg(0), arg(0)),
                // What did not trap for one reason will not trap for another.
                Op::Check(condition, _) => (Op::Check(condition, TrapKind::Assert), arg(0), arg(1)),
                _ => continue,
            };
            match known.entry(key) {
                Entry::Occupied(earlier) => {
                    function.replace(value, *earlier.get());
                    changed = true;
                }
                Entry::Vacant(entry) => {
                    entry.insert(value);
                    scope.note(key);
                }
            }
        }
    }
    if changed {
        function.resolve_aliases();
    }
}
