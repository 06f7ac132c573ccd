//! The RISC5 back end: from IR to an object in Oberon's format.
//!
//! Each function is compiled by [`compile`], which lists the steps. [`object`] then joins them.
//!
//! Calls keep Wirth's convention: arguments in R0 upward and the result in R0. Arguments past the
//! twelfth, which he refuses, lie at the top of the stack. No register has to survive a call, but
//! callees are compiled first, so a caller knows which ones those of its own module leave alone.

mod allocate;
mod data;
mod defer;
mod emit;
mod frame;
mod layout;
mod liveness;
mod machine;
mod object;
mod places;
mod schedule;
mod select;
mod shuffle;

use cranelift_entity::SecondaryMap;
use rayon::prelude::*;
use risc5_isa::stack::UNCHECKED_STACK;
use risc5_rsc as rsc;

use self::data::Data;
use self::machine::{Code, Registers, Shape};
pub(crate) use self::places::Places;
use crate::ir::{CallGraph, Function, FunctionId, Module};
use crate::{Diagnostic, Source, Span, limits};

/// What the functions of a module share while they are compiled.
struct Context<'a> {
    module: &'a Module,
    calls: CallGraph,
    data: Data,
    /// The registers that each function may change: all, until it has been compiled.
    clobbers: SecondaryMap<FunctionId, Registers>,
    /// How much stack each function may take before a check: the most, until it has been compiled.
    unchecked: SecondaryMap<FunctionId, u32>,
}

impl<'a> Context<'a> {
    fn new(module: &'a Module) -> Result<Self, Diagnostic> {
        let (clobbers, unchecked) =
            (SecondaryMap::with_default(Registers::ALL), SecondaryMap::with_default(UNCHECKED_STACK));
        Ok(Context { module, calls: CallGraph::new(module), data: Data::new(module)?, clobbers, unchecked })
    }
}

/// Compiles a module. It fails only where the object format cannot express it.
pub fn generate(module: &Module, source: &Source) -> Result<rsc::Module, Diagnostic> {
    let mut context = Context::new(module)?;
    let (mut functions, mut live_values) = (Vec::new(), 0);
    for batch in context.calls.layers.iter().flat_map(|layer| batches(module, layer)) {
        let compiled: Vec<_> = batch.par_iter().map(|&id| compile(&context, id)).collect();
        for (&id, result) in batch.iter().zip(compiled) {
            let code = result?;
            live_values += code.live_values;
            if live_values > limits::MODULE_LIVE_VALUES {
                let Function { name, location, .. } = &module.functions[id];
                let message =
                    format!("with {name} the module keeps too many values across branches: split it");
                return Err(refusal(location.offset, message));
            }
            (context.clobbers[id], context.unchecked[id]) = (code.clobbers, code.unchecked);
            functions.push((id, code));
        }
    }
    functions.sort_by_key(|&(id, _)| (Some(id) == module.body, id));
    object::assemble(&context, &functions, source)
}

/// Cuts a layer into the functions that are compiled at once, so that their memory stays within bounds.
fn batches<'a>(module: &'a Module, layer: &'a [FunctionId]) -> impl Iterator<Item = &'a [FunctionId]> {
    let mut size = 0;
    layer.chunk_by(move |&last, &next| {
        size += module.functions[last].size();
        let fits = size + module.functions[next].size() <= limits::PROCEDURE_SIZE / 4;
        size = if fits { size } else { 0 };
        fits
    })
}

fn compile(context: &Context, id: FunctionId) -> Result<Code, Diagnostic> {
    let mut shape = Shape::new(&context.module.functions[id]);
    let selected = select::select(context, &mut shape);
    let liveness = liveness::analyze(&shape, &selected).ok_or_else(|| {
        let message =
            format!("{} keeps too many values across too many branches: split it", shape.function.name);
        refusal(shape.function.location.offset, message)
    })?;
    let allocation = allocate::allocate(&shape, &selected, &liveness);
    let frame = frame::plan(context, id, &shape, &selected, &allocation)?;
    let mut blocks = emit::emit(context, &shape, &allocation, &frame);
    if !shape.is_machine_level {
        blocks.iter_mut().for_each(schedule::hide_load_delays);
    }
    Ok(Code {
        words: layout::lay_out(blocks),
        clobbers: allocation.clobbers,
        unchecked: frame.limit.unchecked,
        live_values: liveness.total,
    })
}

/// Says that a module goes past what the format or the machine allows.
fn refusal(offset: u32, message: String) -> Diagnostic {
    Diagnostic::error(Span { start: offset, end: offset }, message)
}
