//! Checks what every pass must keep true of the IR.

use cranelift_entity::{EntityRef, SecondaryMap};

use super::{Block, Callee, Exit, Function, Graph, Module, Op, Terminator, Value};

/// IR that breaks a rule: always a fault of the compiler.
#[derive(Debug, thiserror::Error)]
#[error("in function {function}: {cause}")]
pub struct Malformed {
    function: String,
    cause: String,
}

/// Checks that in every block that can be reached each operand is defined before it is used, and
/// that each instruction, edge and call has as many operands as it needs.
pub fn verify(module: &Module) -> Result<(), Malformed> {
    let arities = module.arities();
    module.functions.values().try_for_each(|function| verify_function(function, &arities))
}

/// [`verify`] for one function, given [`Module::arities`].
pub(crate) fn verify_function(function: &Function, arities: &[usize]) -> Result<(), Malformed> {
    verify_blocks(function, arities).map_err(|cause| Malformed { function: function.name.clone(), cause })
}

fn verify_blocks(function: &Function, arities: &[usize]) -> Result<(), String> {
    let graph = Graph::new(function);
    let mut places = SecondaryMap::<Value, Option<(Block, usize)>>::new();
    for &block in &graph.order {
        let data = &function.blocks[block];
        for (index, &value) in data.parameters.iter().chain(&data.body).enumerate() {
            let op = function.op(value);
            if places[value].replace((block, index)).is_some() {
                return Err(format!("{value} is defined twice"));
            } else if (op == Op::Parameter) != (index < data.parameters.len())
                || op.is_floating()
                || op == Op::Alias
            {
                return Err(format!("{value}, which is {op:?}, is out of place in {block}"));
            }
        }
    }
    let available = |value: Value, block: Block, index: usize| match places[value] {
        None if function.op(value).is_floating() => Ok(()),
        Some((home, at)) if graph.dominates(home, block) && (home != block || at < index) => Ok(()),
        _ => Err(format!("{block} uses {value}, which is {:?}, where it is not defined", function.op(value))),
    };
    for &block in &graph.order {
        let data = &function.blocks[block];
        for (index, &value) in data.body.iter().enumerate() {
            let instruction = &function.values[value];
            if operand_count(arities, instruction.op).is_some_and(|count| count != instruction.args.len()) {
                return Err(format!(
                    "{value}, which is {:?}, has the wrong number of operands",
                    instruction.op
                ));
            }
            instruction
                .args
                .iter()
                .try_for_each(|&arg| available(arg, block, data.parameters.len() + index))?;
        }
        data.terminator.uses().try_for_each(|arg| available(arg, block, usize::MAX))?;
        verify_terminator(function, &data.terminator).map_err(|cause| format!("{block} {cause}"))?;
    }
    Ok(())
}

fn operand_count(arities: &[usize], op: Op) -> Option<usize> {
    match op {
        Op::Unary(_) | Op::Load(_) | Op::New => Some(1),
        Op::Binary(_) | Op::Store(_) | Op::Check(..) => Some(2),
        Op::Call(Callee::Local(callee) | Callee::Tail(callee)) => Some(arities[callee.index()]),
        _ => None,
    }
}

fn verify_terminator(function: &Function, terminator: &Terminator) -> Result<(), String> {
    let shape = (terminator.exit, terminator.args.len(), terminator.edges.len());
    if !matches!(
        shape,
        (Exit::Jump, 0, 1)
            | (Exit::Branch(_), 2, 2)
            | (Exit::Switch, 1, 1..)
            | (Exit::Return, ..=1, 0)
            | (Exit::Trap(_), 0, 0)
    ) {
        return Err(format!("ends with the wrong number of operands or edges for {:?}", terminator.exit));
    }
    for edge in &terminator.edges {
        if edge.target == Function::ENTRY {
            return Err("leads to the entry".to_owned());
        } else if edge.args.len() != function.blocks[edge.target].parameters.len() {
            return Err(format!("passes the wrong number of values to {}", edge.target));
        }
    }
    Ok(())
}
