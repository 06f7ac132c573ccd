//! How far off the next use of each value is, and which registers suit it.

use cranelift_entity::SecondaryMap;
use risc5_isa::Register;
use smallvec::SmallVec;

use super::machine::{Action, GENERAL, Registers, Selected, Selection, Shape};
use crate::ir::{Block, Op, Value};
use crate::limits;

/// Distances count instructions, but a call that keeps no register counts this much,
pub const PAST_CALL: u32 = 1 << 12;
/// and leaving a loop this much.
pub const PAST_LOOP: u32 = 1 << 22;
/// The distance of a value that is not used again.
pub const NEVER: u32 = u32::MAX;

/// Only so many constants and addresses of a function may stay in a register from block to block.
const MOST_FLOATING: usize = 12;
/// Distances settle in one sweep for each level of loops. In a tangle of jumps they stay rough.
const MOST_SWEEPS: usize = 20;

/// Live values with the distances to their next uses, sorted by value.
pub type Live = SmallVec<[(Value, u32); 8]>;

pub struct Liveness {
    /// At the start of each block, its parameters included.
    pub entry: SecondaryMap<Block, Live>,
    /// For each instruction of a block: where its operands, and last its result, are next used
    /// after it, counted from the start of the block.
    pub next_uses: SecondaryMap<Block, Vec<SmallVec<[u32; 4]>>>,
    /// The distance across each block.
    pub lengths: SecondaryMap<Block, u32>,
    /// The most values that want a register at any point of a block.
    pub pressure: SecondaryMap<Block, usize>,
    /// Values that edges pass to one another form a web, which is named by one of them. If they
    /// all have the same register, the edges need no moves.
    web: SecondaryMap<Value, Option<Value>>,
    /// Values that live at the same time as another of their web, and so cannot share its memory.
    overlaps: SecondaryMap<Value, bool>,
    /// By web: the register in which a call or a return wants it.
    pub wanted: SecondaryMap<Value, Option<Register>>,
    /// By web: the registers that are needed for something else while it lives.
    pub avoided: SecondaryMap<Value, Registers>,
    /// The floating values that may stay in a register from block to block.
    tracked: Vec<Value>,
    /// The length of all lists in `entry` together.
    pub total: usize,
}

/// Gives nothing for a function that goes past [`limits::LIVE_VALUES`].
pub fn analyze(shape: &Shape, selection: &Selection) -> Option<Liveness> {
    let function = &shape.function;
    let mut liveness = Liveness {
        entry: function.block_map(Live::new()),
        next_uses: function.block_map(Vec::new()),
        lengths: function.block_map(0),
        pressure: function.block_map(0),
        web: function.value_map(None),
        overlaps: function.value_map(false),
        wanted: function.value_map(None),
        avoided: function.value_map(Registers::NONE),
        tracked: floating_to_track(shape, selection),
        total: 0,
    };
    liveness.find_webs(shape, selection);
    liveness.find_distances(shape, selection)?;
    let mut scan = Scan {
        next: function.value_map(NEVER),
        live: Vec::new(),
        since: function.value_map((0, 0)),
        holder: function.value_map(None),
        pressure: 0,
        time: 0,
        needed_at: [0; GENERAL],
    };
    for &block in shape.graph.order.iter().rev() {
        liveness.scan(shape, block, &selection.blocks[block], &mut scan)?;
    }
    Some(liveness)
}

/// The distance across an instruction.
pub fn length(instruction: &Selected) -> u32 {
    if matches!(&instruction.action, Action::Call(call) if call.clobbers == Registers::ALL) {
        PAST_CALL
    } else {
        1
    }
}

fn further(distance: u32, by: u32) -> u32 {
    distance.saturating_add(by).min(NEVER - 1)
}

/// Whether an operand is better off in a register. One that is only moved can be made in its place.
fn counts(shape: &Shape, instruction: &Selected, operand: Value) -> bool {
    match shape.function.op(operand) {
        Op::Constant(_) => !matches!(instruction.action, Action::Call(_) | Action::Jump(_) | Action::Return),
        _ => !shape.is_frame(operand),
    }
}

/// The state of a walk back through a block.
struct Scan {
    next: SecondaryMap<Value, u32>,
    live: Vec<Value>,
    /// For a live value: its index in `live`, and the time at which the walk met it.
    since: SecondaryMap<Value, (u32, u32)>,
    /// By web: the live value that has its memory.
    holder: SecondaryMap<Value, Option<Value>>,
    /// How many of the live values want a register.
    pressure: usize,
    /// How often [`Scan::avoid`] has been called.
    time: u32,
    /// For each register, the time of the latest of those calls that named it.
    needed_at: [u32; GENERAL],
}

impl Scan {
    /// Notes that the values which are live now should keep out of some registers.
    fn avoid(&mut self, registers: Registers) {
        self.time += 1;
        registers.iter().for_each(|register| self.needed_at[register.index()] = self.time);
    }

    /// Sets the distance to a value's next use, and returns what it was.
    fn set_next(&mut self, shape: &Shape, value: Value, next: u32) -> u32 {
        let wanted_below = if shape.is_floating(value) { PAST_LOOP } else { NEVER };
        let before = std::mem::replace(&mut self.next[value], next);
        self.pressure = self.pressure + usize::from(next < wanted_below) - usize::from(before < wanted_below);
        before
    }
}

impl Liveness {
    pub fn web(&self, mut value: Value) -> Value {
        while let Some(parent) = self.web[value] {
            value = parent;
        }
        value
    }

    /// Names the word of the frame that holds a value while no register does.
    pub fn home(&self, value: Value) -> (Value, bool) {
        if self.overlaps[value] { (value, true) } else { (self.web(value), false) }
    }

    /// The distance from the start of a block to a value's next use.
    pub fn at_entry(&self, block: Block, value: Value) -> u32 {
        let live = &self.entry[block];
        live.binary_search_by_key(&value, |&(value, _)| value).map_or(NEVER, |index| live[index].1)
    }

    fn find_webs(&mut self, shape: &Shape, selection: &Selection) {
        let mut size = SecondaryMap::<Value, u32>::with_default(1);
        for instruction in shape.graph.order.iter().filter_map(|&block| selection.blocks[block].last()) {
            let Action::Jump(target) = instruction.action else { continue };
            for (&arg, &parameter) in
                instruction.operands.iter().zip(&shape.function.blocks[target].parameters)
            {
                let mut webs = [self.web(arg), self.web(parameter)];
                if webs[0] != webs[1] && !shape.is_floating(arg) {
                    webs.sort_by_key(|&web| size[web]);
                    self.web[webs[0]] = Some(webs[1]);
                    size[webs[1]] += size[webs[0]];
                }
            }
        }
        // These have their memory in the caller's frame.
        shape.function.parameters().iter().skip(GENERAL).for_each(|&value| self.overlaps[value] = true);
    }

    fn find_distances(&mut self, shape: &Shape, selection: &Selection) -> Option<()> {
        let mut home = shape.function.value_map(None::<Block>);
        let mut first_uses = shape.function.block_map(Live::new());
        for &block in &shape.graph.order {
            shape.function.blocks[block].parameters.iter().for_each(|&value| home[value] = Some(block));
            let (uses, position) = (&mut first_uses[block], &mut self.lengths[block]);
            for instruction in &selection.blocks[block] {
                for &operand in instruction.operands.iter().filter(|&&it| counts(shape, instruction, it)) {
                    if home[operand].map_or_else(|| self.tracked.contains(&operand), |home| home != block) {
                        uses.push((operand, *position));
                    }
                }
                instruction.result.iter().for_each(|&value| home[value] = Some(block));
                *position = further(*position, length(instruction));
            }
        }
        let at_entry = |this: &Self, block: Block| {
            let mut live = this.at_exit(shape, block);
            live.retain(|&mut (value, _)| home[value] != Some(block));
            live.extend_from_slice(&first_uses[block]);
            keep_nearest(&mut live);
            live
        };
        let graph = &shape.graph;
        // Without a cycle, the scan that follows sees each block after its successors.
        let (mut changed, mut sweeps) = (shape.loops.is_incomplete || !shape.loops.all.is_empty(), 0);
        while sweeps < MOST_SWEEPS && std::mem::take(&mut changed) {
            for &block in graph.order.iter().rev() {
                let live = at_entry(self, block);
                let is_cycle =
                    graph.predecessors[block].iter().any(|&it| graph.rank(it) >= graph.rank(block));
                changed |= is_cycle && live != self.entry[block];
                self.set_entry(block, live)?;
            }
            sweeps += 1;
        }
        // Which values are live must be exact in any case.
        let mut pending = if changed { graph.order.clone() } else { Vec::new() };
        let mut is_pending = SecondaryMap::with_default(true);
        while let Some(block) = pending.pop() {
            is_pending[block] = false;
            let live = at_entry(self, block);
            if live.len() > self.entry[block].len() {
                self.set_entry(block, live)?;
                let earlier = graph.predecessors[block].iter();
                pending.extend(earlier.filter(|&&it| !std::mem::replace(&mut is_pending[it], true)));
            }
        }
        Some(())
    }

    fn set_entry(&mut self, block: Block, live: Live) -> Option<()> {
        self.total = self.total + live.len() - self.entry[block].len();
        self.entry[block] = live;
        (self.total <= limits::LIVE_VALUES).then_some(())
    }

    /// What lives on after a block, with distances from its start. A value may be listed once for each edge.
    fn at_exit(&self, shape: &Shape, block: Block) -> Live {
        let mut live = Live::new();
        let mut targets =
            SmallVec::<[Block; 2]>::from_iter(shape.function.blocks[block].terminator.targets());
        targets.sort_unstable();
        targets.dedup();
        for target in targets {
            let leaves = shape.loops.left_by(block, target).is_some();
            let distance = further(self.lengths[block], if leaves { PAST_LOOP } else { 0 });
            let parameters = &shape.function.blocks[target].parameters;
            let through = self.entry[target].iter().filter(|(value, _)| !parameters.contains(value));
            live.extend(through.map(|&(value, next)| (value, further(next, distance))));
        }
        live
    }

    fn scan(&mut self, shape: &Shape, block: Block, code: &[Selected], scan: &mut Scan) -> Option<()> {
        let mut position = self.lengths[block];
        let mut live_out = self.at_exit(shape, block);
        keep_nearest(&mut live_out);
        live_out.into_iter().for_each(|(value, next)| self.make_live(shape, scan, value, next));

        let mut next_uses = Vec::with_capacity(code.len());
        for instruction in code.iter().rev() {
            position = position.saturating_sub(length(instruction));
            let values = instruction.operands.iter().chain(&instruction.result);
            next_uses.push(values.map(|&value| scan.next[value]).collect());
            if let Some(result) = instruction.result {
                self.make_dead(shape, scan, result);
                scan.avoid(self.wanted[self.web(result)].map_or(Registers::NONE, Registers::of));
            }
            if let Action::Call(call) = &instruction.action
                && call.clobbers != Registers::ALL
            {
                scan.avoid(call.clobbers | Registers::first(instruction.operands.len()));
            }
            for (index, &operand) in instruction.operands.iter().enumerate() {
                if matches!(instruction.action, Action::Call(_) | Action::Return)
                    && !shape.is_floating(operand)
                {
                    let web = self.web(operand);
                    self.wanted[web] = Some(Register::new(index as u8));
                }
                if counts(shape, instruction, operand) {
                    // An edge's argument is needed only as soon as the parameter that it becomes.
                    let later = match instruction.action {
                        Action::Jump(to) => self.at_entry(to, shape.function.blocks[to].parameters[index]),
                        _ => 0,
                    };
                    let next = further(position, if later == NEVER { 0 } else { later });
                    self.make_live(shape, scan, operand, next.min(scan.next[operand]));
                }
            }
            if shape.loops.innermost[block].is_some() {
                self.pressure[block] = self.pressure[block].max(scan.pressure);
            }
        }
        next_uses.reverse();
        self.next_uses[block] = next_uses;

        let lasts = |&&value: &&Value| !shape.is_floating(value) || self.tracked.contains(&value);
        let mut live = scan.live.iter().filter(lasts).map(|&value| (value, scan.next[value])).collect();
        keep_nearest(&mut live);
        while let Some(&value) = scan.live.last() {
            self.make_dead(shape, scan, value);
        }
        self.set_entry(block, live)
    }

    fn make_live(&mut self, shape: &Shape, scan: &mut Scan, value: Value, next: u32) {
        if scan.set_next(shape, value, next) != NEVER {
            return;
        }
        scan.since[value] = (scan.live.len() as u32, scan.time);
        scan.live.push(value);
        if !self.overlaps[value] {
            let holder = &mut scan.holder[self.web(value)];
            if let Some(other) = holder.filter(|&other| !self.overlaps[other]) {
                self.overlaps[other] = true;
            }
            *holder = Some(value);
        }
    }

    fn make_dead(&mut self, shape: &Shape, scan: &mut Scan, value: Value) {
        if scan.set_next(shape, value, NEVER) == NEVER {
            return;
        }
        let ((index, time), web) = (scan.since[value], self.web(value));
        scan.live.swap_remove(index as usize);
        if let Some(&moved) = scan.live.get(index as usize) {
            scan.since[moved].0 = index;
        }
        scan.holder[web].take_if(|holder| *holder == value);
        for register in Registers::ALL.iter().filter(|register| scan.needed_at[register.index()] > time) {
            self.avoided[web] |= Registers::of(register);
        }
    }
}

/// Sorts by value, and keeps the least distance of each.
fn keep_nearest(live: &mut Live) {
    live.sort_unstable();
    live.dedup_by_key(|(value, _)| *value);
}

/// The constants and addresses that are used most.
fn floating_to_track(shape: &Shape, selection: &Selection) -> Vec<Value> {
    let mut uses = Vec::new();
    for &block in &shape.graph.order {
        for instruction in &selection.blocks[block] {
            let floating = instruction
                .operands
                .iter()
                .filter(|&&it| shape.is_floating(it) && counts(shape, instruction, it));
            uses.extend(floating.map(|&value| (value, 1 + 8 * shape.loops.depth(block))));
        }
    }
    uses.sort_unstable();
    let weights =
        uses.chunk_by(|a, b| a.0 == b.0).map(|uses| (uses.iter().map(|it| it.1).sum::<u32>(), uses[0].0));
    let mut weights = Vec::from_iter(weights.filter(|&(weight, _)| weight > 1));
    weights.sort_unstable();
    weights.into_iter().rev().take(MOST_FLOATING).map(|(_, value)| value).collect()
}
