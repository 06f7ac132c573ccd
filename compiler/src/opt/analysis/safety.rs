//! Whether a cell may be read ahead of the loop that accesses it, or written after that loop.
//!
//! An access in a loop may stand behind a check or a type test, and where that fails its address
//! and its promises are worth nothing. So nothing is concluded from the access itself, only from
//! what is certain before the loop: the size of a variable, the extent of a reference parameter,
//! and the real accesses that have run already. `docs/ir.md` states the rules.

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::alias::{Aliases, Cell};
use super::nest::Nest;
use crate::ir::{Access, Block, Condition, Function, LoopId, Op, Part, Symbol, TrapKind, Value};

/// Only the first so many accesses through one address are consulted.
const MOST_WITNESSES: usize = 32;

/// What may be done to a cell.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Permission {
    /// It may be a device.
    Nothing,
    /// It lies in an object or near one, so a speculative load does no harm.
    Speculate,
    /// It lies in an object, and its promises are true. So a load of it is as good as the program's own.
    Access,
}

pub struct Safety<'a> {
    pub aliases: Aliases<'a>,
    /// The accesses through each address, and the checks of it for NIL.
    witnesses: FxHashMap<Value, SmallVec<[Value; 4]>>,
}

impl<'a> Safety<'a> {
    pub fn new(function: &Function, nest: &Nest, aliases: Aliases<'a>) -> Self {
        let mut witnesses = FxHashMap::<Value, SmallVec<[Value; 4]>>::default();
        for &value in nest.graph.order.iter().flat_map(|&block| &function.blocks[block].body) {
            if let Some((base, ..)) = testimony(function, value) {
                let known = witnesses.entry(base).or_default();
                known.extend((known.len() < MOST_WITNESSES).then_some(value));
            }
        }
        Self { aliases, witnesses }
    }

    /// What may be done at the end of a loop's preheader. It stays so while the loop runs.
    pub fn before(&self, function: &Function, nest: &Nest, id: LoopId, cell: &Cell) -> Permission {
        let access = cell.region.access;
        let near = |offset: i32| match cell.offset.abs_diff(offset) <= Access::REACH {
            // A stand-alone module's stack begins right below the devices.
            true if !self.aliases.effects.is_standalone => Permission::Speculate,
            _ => Permission::Nothing,
        };
        let by_extent = match self.extent(function, cell.base) {
            None => Permission::Nothing,
            Some(bytes) if cell.offset < 0 || cell.offset as u32 + access.width as u32 > bytes => near(0),
            // A constant index or a field of an extension may lead to another part than it names.
            Some(_) if access.promises_anything() && access.part != Part::Variable => Permission::Speculate,
            Some(_) => Permission::Access,
        };
        let has_run = |&&witness: &&Value| {
            nest.homes[witness].is_some_and(|home| nest.graph.dominates(home, nest.preheader(id)))
        };
        let witnesses = self.witnesses.get(&cell.base).into_iter().flatten().filter(has_run);
        let testimonies = witnesses.filter_map(|&it| testimony(function, it)).filter(|it| it.0 == cell.base);
        testimonies.fold(by_extent, |most, (_, offset, seen)| match seen {
            Some(seen) if offset == cell.offset && seen.implies(access) => Permission::Access,
            _ => most.max(near(offset)),
        })
    }

    /// Whether a store in a block of a loop may be made after that loop, given [`Nest::before_exits`].
    /// It must be certain to have run: even writing back the old value could undo an interrupt's work.
    pub fn may_store_after(nest: &Nest, before_exits: Option<Block>, block: Block) -> bool {
        before_exits.is_some_and(|last| nest.graph.dominates(block, last))
    }

    /// How many bytes are certain to lie at a value, if it is certain to be an address.
    fn extent(&self, function: &Function, base: Value) -> Option<u32> {
        match function.op(base) {
            Op::Address(Symbol::Global(id)) => Some(self.aliases.effects.sizes[id]),
            Op::Address(Symbol::Slot(slot)) => Some(function.slots[slot].size),
            Op::Address(Symbol::ImportedData(_)) => Some(0),
            Op::Parameter => {
                *function.extents.get(function.parameters().iter().position(|&it| it == base)?)?
            }
            _ => None,
        }
    }
}

/// The base and offset that an instruction, once it has run, shows to lie in an object, and the
/// promises that it shows to be true.
fn testimony(function: &Function, value: Value) -> Option<(Value, i32, Option<Access>)> {
    let args = &function.values[value].args;
    match function.op(value) {
        Op::Load(access) | Op::Store(access) if !access.is_speculative && access.part != Part::Volatile => {
            let (base, offset) = function.split_offset(args[0]);
            Some((base, offset, Some(access)))
        }
        Op::Check(Condition::Equal, TrapKind::Nil) => Some((args[0], 0, None)),
        _ => None,
    }
}

/// The start of a loop: what runs whenever the loop is entered, before anything can be seen or can
/// trap. That may as well run before the loop. A pass shows it the instructions in their order.
pub struct Lead {
    /// The last block through which every round goes.
    last: Block,
    /// The rank of the first block of an inner loop, which may never end.
    inner: usize,
    is_over: bool,
}

impl Lead {
    pub fn new(nest: &Nest, id: LoopId, exits: &[(Block, usize)]) -> Self {
        let Nest { graph, loops, .. } = nest;
        let latches =
            graph.predecessors[nest.header(id)].iter().copied().filter(|&it| loops.contains(id, it));
        let ends = latches.chain(nest.before_exits(exits));
        let inner = loops.all[id].blocks.iter().find(|&&block| loops.innermost[block] != Some(id));
        Self {
            last: ends.reduce(|a, b| graph.common_dominator(a, b)).expect("a loop has a latch"),
            inner: inner.map_or(usize::MAX, |&block| graph.rank(block)),
            is_over: false,
        }
    }

    /// Whether the next instruction, which is in this block, belongs to it.
    pub fn includes(&self, nest: &Nest, block: Block) -> bool {
        !self.is_over && nest.graph.rank(block) < self.inner && nest.graph.dominates(block, self.last)
    }

    /// Moves past an instruction that stays in the loop.
    pub fn pass(&mut self, op: Op) {
        self.is_over |= op.has_effect() && !matches!(op, Op::Store(access) if access.part != Part::Volatile);
    }
}
