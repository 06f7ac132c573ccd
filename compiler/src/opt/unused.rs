//! Removes the functions that can never run.

use cranelift_entity::SecondaryMap;

use crate::ir::{Function, FunctionKind, Module};

pub fn run(module: &mut Module) {
    let mut reached = SecondaryMap::new();
    let mut pending = Vec::from_iter(module.entry_points());
    while let Some(id) = pending.pop() {
        if !std::mem::replace(&mut reached[id], true) {
            pending.extend(module.functions[id].callees().chain(module.functions[id].procedure_values()));
        }
    }
    for (_, function) in
        module.functions.iter_mut().filter(|(id, function)| !reached[*id] && !function.is_removed())
    {
        *function = Function::new(std::mem::take(&mut function.name), 0, function.location.offset);
        function.kind = FunctionKind::Removed;
    }
}
