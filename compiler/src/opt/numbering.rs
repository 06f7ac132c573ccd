//! Value numbering: drops a computation or a check that an equal one dominates.

use std::collections::hash_map::Entry;

use rustc_hash::FxHashMap;

use super::analysis::scope::Scope;
use crate::ir::{Access, Function, Graph, Op, Part, TrapKind, Value};

/// What was last used more instructions ago than this is computed again: it would not have kept
/// its register, and in a huge function too many such values would be live at once.
const FURTHEST: u32 = 400;

pub fn run(function: &mut Function) {
    let graph = Graph::new(function);
    let mut known = FxHashMap::<(Op, Value, Value), (Value, u32)>::default();
    let mut position = 0;
    let mut scope = Scope::new();
    let mut changed = false;
    for block in graph.preorder() {
        scope.enter(&graph, block).for_each(|key| _ = known.remove(&key));
        for index in 0..function.blocks[block].body.len() {
            let value = function.blocks[block].body[index];
            position += 1;
            let arg = |index: usize| function.resolve(function.values[value].args[index]);
            let key = match function.op(value) {
                op @ Op::Binary(binary) if binary.commutes() => (op, arg(0).min(arg(1)), arg(0).max(arg(1))),
                op @ Op::Binary(_) => (op, arg(0), arg(1)),
                op @ Op::Unary(_) => (op, arg(0), arg(0)),
                // Where the later load is right, a speculative one of the same address was too.
                Op::Load(access) if access.part == Part::Immutable => {
                    (Op::Load(Access { is_speculative: false, ..access }), arg(0), arg(0))
                }
                // What did not trap for one reason will not trap for another.
                Op::Check(condition, _) => (Op::Check(condition, TrapKind::Assert), arg(0), arg(1)),
                _ => continue,
            };
            match known.entry(key) {
                Entry::Occupied(mut entry)
                    if position - entry.get().1 <= FURTHEST || matches!(key.0, Op::Check(..)) =>
                {
                    function.replace(value, entry.get().0);
                    (entry.get_mut().1, changed) = (position, true);
                }
                entry => {
                    entry.insert_entry((value, position));
                    scope.note(key);
                }
            }
        }
    }
    if changed {
        function.resolve_aliases();
    }
}
