//! Which loads, stores and calls of a function may touch the same memory.

use cranelift_entity::SecondaryMap;
use risc5_isa::memory::{ADDRESS_MASK, is_device};
use rustc_hash::FxHashSet;

use super::effects::Effects;
use crate::ir::{Access, Binary, Block, Function, GlobalId, Graph, Imported, Op, Part, Slot, Symbol, Value};

/// What an address is computed from, by additions alone.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Root {
    Global(GlobalId),
    Slot(Slot),
    Imported(Imported),
    /// A parameter of the function: anything that existed before it was called.
    Parameter,
    Device,
    #[default]
    Unknown,
}

/// The memory that an access may touch, apart from its exact address.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Region {
    pub root: Root,
    pub access: Access,
}

/// The byte or word at `base + offset`.
#[derive(Clone, Copy, Debug)]
pub struct Cell {
    pub base: Value,
    pub offset: i32,
    pub region: Region,
}

impl Cell {
    /// The same bytes, of which nothing is promised.
    pub fn bare(self) -> Self {
        Self { region: Region { access: Access::any(self.region.access.width), ..self.region }, ..self }
    }

    /// Whether both are the same bytes, and the other's promises are true if this one's are.
    pub fn implies(&self, other: &Self) -> bool {
        (self.base, self.offset) == (other.base, other.offset)
            && self.region.access.implies(other.region.access)
    }

    /// Whether both are the same bytes with the same promises. Fields of sibling extensions can lie
    /// at one offset, and what leaves one alone may change the other.
    pub fn is_same(&self, other: &Self) -> bool {
        self.implies(other) && other.implies(self)
    }

    /// Whether an access to this cell, which has run, has seen what a later one to another would.
    /// A speculative load has only if its promises are true, which the later access must vouch for.
    pub fn stands_for(&self, later: &Self) -> bool {
        later.implies(&if self.region.access.is_speculative { *self } else { self.bare() })
    }
}

/// The root of each address in a function.
pub struct Roots {
    derived: SecondaryMap<Value, Root>,
    /// The symbols whose addresses are used for more than loads and stores.
    pub escaped: Vec<Root>,
}

impl Roots {
    pub fn new(function: &Function, order: &[Block]) -> Self {
        let mut roots = Self { derived: function.value_map(Root::Unknown), escaped: Vec::new() };
        function.parameters().iter().for_each(|&value| roots.derived[value] = Root::Parameter);
        for block in order.iter().map(|&block| &function.blocks[block]) {
            for &value in &block.body {
                let args = &function.values[value].args;
                let harmless = match function.op(value) {
                    Op::Load(_) | Op::Store(_) => 1,
                    // The front ends put the address on the left. One on the right has escaped.
                    Op::Binary(Binary::Add) => {
                        let is_plain =
                            !matches!(roots.of(function, args[1]), Root::Global(_) | Root::Slot(_));
                        let left = Some(roots.of(function, args[0])).filter(|&it| it != Root::Device);
                        roots.derived[value] = left.filter(|_| is_plain).unwrap_or_default();
                        usize::from(is_plain)
                    }
                    _ => 0,
                };
                args[harmless..].iter().for_each(|&arg| roots.escape(function, arg));
            }
            block.terminator.uses().for_each(|arg| roots.escape(function, arg));
        }
        roots
    }

    fn escape(&mut self, function: &Function, value: Value) {
        let root = self.of(function, value);
        self.escaped.extend(matches!(root, Root::Global(_) | Root::Slot(_)).then_some(root));
    }

    pub fn of(&self, function: &Function, value: Value) -> Root {
        match function.op(value) {
            Op::Address(Symbol::Global(id)) => Root::Global(id),
            Op::Address(Symbol::Slot(slot)) => Root::Slot(slot),
            Op::Address(Symbol::ImportedData(imported)) => Root::Imported(imported),
            Op::Constant(number) if is_device(number as u32 & ADDRESS_MASK) => Root::Device,
            _ => self.derived[value],
        }
    }
}

/// Answers questions about the memory of one function.
pub struct Aliases<'a> {
    roots: Roots,
    escaped: SecondaryMap<Slot, bool>,
    /// The globals whose addresses the function has lost track of. [`Effects`] may not know them
    /// all: a pass since then can have made an address a block's parameter, or subtracted from it.
    untracked: FxHashSet<GlobalId>,
    pub effects: &'a Effects,
}

impl<'a> Aliases<'a> {
    pub fn new(function: &Function, graph: &Graph, effects: &'a Effects) -> Self {
        let roots = Roots::new(function, &graph.order);
        let (mut escaped, mut untracked) = (SecondaryMap::new(), FxHashSet::default());
        for &root in &roots.escaped {
            match root {
                Root::Slot(slot) => escaped[slot] = true,
                Root::Global(id) => _ = untracked.insert(id),
                _ => {}
            }
        }
        Self { roots, escaped, untracked, effects }
    }

    /// What an instruction loads or stores.
    pub fn cell(&self, function: &Function, value: Value) -> Option<Cell> {
        let (Op::Load(access) | Op::Store(access)) = function.op(value) else { return None };
        let address = function.resolve(function.values[value].args[0]);
        let (base, offset) = function.split_offset(address);
        Some(Cell { base, offset, region: Region { root: self.roots.of(function, base), access } })
    }

    /// Whether an instruction may change a cell.
    pub fn writes(&self, function: &Function, value: Value, cell: &Cell) -> bool {
        match function.op(value) {
            Op::Load(_) => false,
            Op::Store(_) => self.cell(function, value).is_some_and(|stored| self.overlap(&stored, cell)),
            op => self.any_overlaps(self.effects.of(op).writes.as_deref(), cell),
        }
    }

    /// Whether an instruction may depend on a cell.
    pub fn reads(&self, function: &Function, value: Value, cell: &Cell) -> bool {
        match function.op(value) {
            Op::Store(_) => false,
            Op::Load(_) => self.cell(function, value).is_some_and(|loaded| self.overlap(&loaded, cell)),
            op => self.any_overlaps(self.effects.of(op).reads.as_deref(), cell),
        }
    }

    /// Whether an interrupt handler may change a cell, so that a loop may be waiting for that.
    pub fn is_shared(&self, cell: &Cell) -> bool {
        match cell.region.root {
            Root::Imported(_) => cell.region.access.part != Part::Element,
            Root::Slot(_) => false,
            _ => self.effects.has_handler,
        }
    }

    /// Whether nothing but the function's own loads can see a cell.
    fn is_private(&self, cell: &Cell) -> bool {
        matches!(cell.region.root, Root::Slot(slot) if !self.escaped[slot])
    }

    /// `None` stands for all that a callee can reach.
    fn any_overlaps(&self, regions: Option<&[Region]>, cell: &Cell) -> bool {
        match regions {
            None => !self.is_private(cell) && cell.region.access.part != Part::Immutable,
            Some(regions) => regions.iter().any(|&region| self.regions_overlap(region, cell.region)),
        }
    }

    fn overlap(&self, a: &Cell, b: &Cell) -> bool {
        let reaches = |from: &Cell, to: &Cell| {
            (to.offset.wrapping_sub(from.offset) as u32) < from.region.access.width as u32
        };
        let is_exact = a.base == b.base && [a, b].iter().all(|it| it.region.access.part != Part::Volatile);
        if is_exact { reaches(a, b) || reaches(b, a) } else { self.regions_overlap(a.region, b.region) }
    }

    fn regions_overlap(&self, a: Region, b: Region) -> bool {
        a.access.agrees_with(b.access)
            && (a.root == b.root || self.may_point_into(a, b.root) || self.may_point_into(b, a.root))
    }

    fn may_point_into(&self, pointer: Region, root: Root) -> bool {
        match (pointer.root, root) {
            (Root::Parameter | Root::Unknown, Root::Parameter | Root::Unknown | Root::Imported(_)) => true,
            (Root::Unknown, Root::Global(id)) if self.untracked.contains(&id) => true,
            (Root::Parameter | Root::Unknown, Root::Global(id)) => {
                self.effects.escaped[id] || pointer.access.part == Part::Volatile
            }
            (Root::Unknown, Root::Slot(slot)) => self.escaped[slot],
            // Through SYSTEM a parameter may be an offset, and the address the other operand.
            (Root::Parameter, Root::Slot(slot)) => self.escaped[slot] && !pointer.access.promises_anything(),
            _ => false,
        }
    }
}
