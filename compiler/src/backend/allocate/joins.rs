//! What the registers hold where paths meet, and the moves on the edges that lead there.

use risc5_isa::Register;
use smallvec::SmallVec;

use super::{Allocator, Move, Place, State};
use crate::backend::liveness::{PAST_CALL, PAST_LOOP};
use crate::backend::machine::{Action, GENERAL, Registers};
use crate::ir::{Block, LoopId, Value};

/// An edge whose block has been allocated.
struct Arrival<'a> {
    state: State,
    args: &'a [Value],
    /// Its share of the runs of all such edges.
    share: f32,
}

/// A value that is live at a join.
struct Candidate {
    value: Value,
    distance: u32,
    is_parameter: bool,
    /// Its register on the most frequent edge on which it has one.
    register: Option<Register>,
    /// The share of runs, and the number of edges, on which it would have to be fetched.
    missing: (f32, usize),
    /// Whether its home is up to date on every edge.
    stored: bool,
}

impl Allocator<'_> {
    /// Chooses the registers at the start of a block that jumps lead to.
    pub(super) fn join(&self, block: Block) -> State {
        let mut arrivals = Vec::from_iter(self.shape.graph.predecessors[block].iter().filter_map(|&from| {
            let args = &self.selection.blocks[from].last()?.operands;
            Some(Arrival { state: self.exits[from]?, args, share: self.shape.frequency[from] })
        }));
        arrivals.sort_by(|a, b| b.share.total_cmp(&a.share));
        let total: f32 = arrivals.iter().map(|arrival| arrival.share).sum();
        arrivals.iter_mut().for_each(|arrival| arrival.share /= total);

        let live = self.liveness.entry[block].iter();
        let mut candidates =
            Vec::from_iter(live.map(|&(value, distance)| self.candidate(block, value, distance, &arrivals)));
        candidates.sort_by_key(|candidate| candidate.distance);
        let mut clobbered = Registers::NONE;
        match self.shape.loops.headed_by(block) {
            Some(id) => clobbered = self.choose_for_loop(id, &mut candidates),
            None => candidates.retain(|it| {
                let (share, edges) = it.missing;
                let few = edges == 1 || it.is_parameter || self.shape.loops.innermost[block].is_some();
                edges == 0 || (it.distance < PAST_CALL && share <= 0.5 && few)
            }),
        }
        candidates.truncate(GENERAL);

        // A parameter takes the register that the loop will want it in again. Those that can stay
        // where they are come first, and a value before a parameter that copies it.
        for it in candidates.iter_mut().filter(|it| it.is_parameter) {
            it.register = self.at_header(it.value).or(it.register);
        }
        let mut state = State::default();
        candidates.sort_by_key(|it| (it.register.is_none(), it.is_parameter));
        for round in 0..2 {
            candidates.retain(|it| {
                let safe = state.free() & !clobbered;
                let free = if safe == Registers::NONE { state.free() } else { safe };
                let register = match round {
                    0 => it.register.filter(|&register| free.contains(register)),
                    _ => self.choose(it.value, free),
                };
                register.inspect(|&register| state.set(register, Some(it.value), it.stored)).is_none()
            });
        }
        state
    }

    fn candidate(&self, block: Block, value: Value, distance: u32, arrivals: &[Arrival]) -> Candidate {
        let index = self.shape.function.blocks[block].parameters.iter().position(|&it| it == value);
        let is_parameter = index.is_some();
        let mut candidate =
            Candidate { value, distance, is_parameter, register: None, missing: (0.0, 0), stored: true };
        for arrival in arrivals {
            let source = index.map_or(value, |index| arrival.args[index]);
            let register = arrival.state.find(source);
            let is_made = is_parameter && self.shape.is_floating(source);
            candidate.register = candidate.register.or(register);
            if register.is_none() && !is_made {
                candidate.missing = (candidate.missing.0 + arrival.share, candidate.missing.1 + 1);
            }
            let shares_home = self.liveness.home(source) == self.liveness.home(value);
            candidate.stored &= shares_home && arrival.state.is_in_memory(source);
        }
        // The edges that are yet to come bring new values.
        candidate.stored &= !is_parameter || arrivals.len() == self.shape.graph.predecessors[block].len();
        candidate
    }

    /// Keeps the values that a loop can hold on to, and returns what its milder calls clobber.
    fn choose_for_loop(&self, id: LoopId, candidates: &mut Vec<Candidate>) -> Registers {
        let this = &self.shape.loops.all[id];
        let (mut clobbered, mut calls_per_round, mut pressure) = (Registers::NONE, 0.0, 0);
        for &block in &this.blocks {
            pressure = pressure.max(self.liveness.pressure[block]);
            for instruction in &self.selection.blocks[block] {
                match &instruction.action {
                    Action::Call(call) if call.clobbers == Registers::ALL => {
                        calls_per_round += self.shape.frequency[block] / self.shape.frequency[this.header];
                    }
                    Action::Call(call) => {
                        clobbered |= call.clobbers | Registers::first(instruction.operands.len())
                    }
                    _ => {}
                }
            }
        }
        let mut excess = (pressure + clobbered.iter().count() / 2).saturating_sub(GENERAL);
        candidates.reverse();
        candidates.retain_mut(|it| {
            let (is_floating, is_held) = (self.shape.is_floating(it.value), it.missing.1 == 0);
            let keep = match it.distance {
                ..PAST_CALL if is_floating => calls_per_round < 0.5 && excess == 0,
                ..PAST_CALL => is_held || it.is_parameter || (calls_per_round < 0.5 && excess == 0),
                PAST_CALL..PAST_LOOP => false,
                PAST_LOOP.. => is_held && calls_per_round == 0.0 && excess == 0,
            };
            if !keep && (!is_floating || it.distance < PAST_LOOP) {
                excess = excess.saturating_sub(1);
            }
            // Better once before the loop than at a call in each round.
            it.stored |= calls_per_round > 0.0 && !it.is_parameter;
            keep
        });
        candidates.reverse();
        clobbered
    }

    /// Ends a block that jumps with the moves that give its target what it expects.
    pub(super) fn connect(&mut self, block: Block) {
        let Some(jump) = self.selection.blocks[block].last() else { return };
        let Action::Jump(target) = jump.action else { return };
        let (Some(state), Some(goal)) = (self.exits[block], self.entries[target]) else { return };
        (self.block, self.state, self.location) = (block, state, jump.location);
        let parameters = &self.shape.function.blocks[target].parameters;
        let mut moves = SmallVec::new();
        for &(value, _) in &self.liveness.entry[target] {
            let source =
                parameters.iter().position(|&it| it == value).map_or(value, |index| jump.operands[index]);
            if let Some(register) = goal.find(value) {
                moves.push(Move { to: Place::Register(register), from: self.place(source), addend: 0 });
            }
            if goal.is_in_memory(value) && !self.shape.is_floating(value) {
                if self.liveness.home(source) != self.liveness.home(value) {
                    moves.push(Move { to: self.home(value), from: self.place(source), addend: 0 });
                } else if let Some(register) = self.state.find(source) {
                    self.store(register);
                }
            }
        }
        self.shuffle(moves);
        self.perform(jump, SmallVec::new(), None);
    }
}
