//! The handlers. Each does a group of up to four actions, and then jumps to the next group's handler.
//!
//! A group is a head, a body and a tail, and there is a handler for every choice of the three. That
//! follows the shape of compiled code: fetch the operands, compute, then store or test the result.

use risc5_isa::Operation::*;
use risc5_isa::Width::{Byte, Word};

use super::action::Kind::{self, *};
use super::action::Operands;
use super::action::Source::{Constant, Last, Register};
use super::state::State;

/// Runs actions until one fails, and gives the number of actions from that one on, and `last`.
type Handler = fn(&[Action], &mut State, &mut [u32], u32) -> (usize, u32);

pub struct Action {
    /// Does the group that this action belongs to. Only that of the group's first is ever called.
    handler: Handler,
    operands: Operands,
}

/// The longest come first.
const HEADS: [&[Kind]; 5] = [
    &[Load(Word, Register), Load(Word, Register)],
    &[Load(Word, Register), Load(Word, Last)],
    &[Load(Word, Register)],
    &[Move(Constant)],
    &[],
];

/// Every kind that a trace may hold. Other computations are `ComputeAny`, which is only slower.
const BODIES: [Kind; 49] = [
    Move(Register),
    Move(Constant),
    MoveFromH,
    MoveFromFlags,
    Load(Word, Register),
    Load(Word, Last),
    Load(Byte, Register),
    Load(Byte, Last),
    Store(Word, Register),
    Store(Word, Last),
    Store(Byte, Register),
    Store(Byte, Last),
    RequireRange,
    RequireOrder,
    RequireFlags,
    RequireTarget,
    Leave,
    ComputeAny(Register),
    ComputeAny(Constant),
    Compute(Add, Register, Register),
    Compute(Add, Register, Last),
    Compute(Add, Last, Register),
    Compute(Add, Register, Constant),
    Compute(Add, Last, Constant),
    Compute(Subtract, Register, Register),
    Compute(Subtract, Register, Last),
    Compute(Subtract, Last, Register),
    Compute(Subtract, Register, Constant),
    Compute(Subtract, Last, Constant),
    Compute(ShiftLeft, Register, Register),
    Compute(ShiftLeft, Register, Constant),
    Compute(ShiftLeft, Last, Constant),
    Compute(ShiftRight, Register, Constant),
    Compute(ShiftRight, Last, Constant),
    Compute(RotateRight, Register, Register),
    Compute(RotateRight, Register, Constant),
    Compute(And, Register, Register),
    Compute(And, Register, Constant),
    Compute(And, Last, Constant),
    Compute(Or, Register, Register),
    Compute(Or, Register, Constant),
    Compute(Xor, Register, Register),
    Compute(Xor, Register, Constant),
    Compute(Multiply, Register, Register),
    Compute(Multiply, Register, Constant),
    Compute(Divide, Register, Constant),
    Compute(FloatAdd, Register, Register),
    Compute(FloatSubtract, Register, Register),
    Compute(FloatMultiply, Register, Register),
];

const TAILS: [&[Kind]; 4] = [&[Store(Word, Last)], &[RequireRange], &[RequireOrder], &[]];

macro_rules! handlers {
    ([$($head:literal)*] $bodies:tt $tails:tt) => { [$(handlers!($head $bodies $tails)),*] };
    ($head:literal [$($body:literal)*] $tails:tt) => { [$(handlers!($head $body $tails)),*] };
    ($head:literal $body:literal [$($tail:literal)*]) => { [$(group::<$head, $body, $tail>),*] };
}

static HANDLERS: [[[Handler; TAILS.len()]; BODIES.len()]; HEADS.len()] = handlers!(
    [0 1 2 3 4]
    [0 1 2 3 4 5 6 7 8 9 10 11 12 13 14 15 16 17 18 19 20 21 22 23 24 25 26 27 28 29 30 31 32 33 34 35 36 37 38 39
     40 41 42 43 44 45 46 47 48]
    [0 1 2 3]
);

pub fn has_handler(kind: Kind) -> bool {
    BODIES.contains(&kind)
}

/// Divides a trace's actions, of which the last is `Leave`, into groups, and appends them to `fused`.
pub fn fuse(actions: &[(Kind, Operands)], fused: &mut Vec<Action>) {
    let kinds: Vec<Kind> = actions.iter().map(|&(kind, _)| kind).collect();
    let mut done = 0;
    while done < actions.len() {
        let rest = &kinds[done..];
        let prefix = |choices: &[&[Kind]], kinds: &[Kind]| {
            choices.iter().position(|choice| kinds.starts_with(choice)).expect("the last choice is empty")
        };
        let head = prefix(&HEADS, rest);
        let middle = HEADS[head].len();
        let body = BODIES.iter().position(|&kind| kind == rest[middle]).expect("every kind has a handler");
        let tail = prefix(&TAILS, &rest[middle + 1..]);
        let handler = HANDLERS[head][body][tail];
        let group = &actions[done..][..middle + 1 + TAILS[tail].len()];
        fused.extend(group.iter().map(|&(_, operands)| Action { handler, operands }));
        done += group.len();
    }
}

#[inline(always)]
pub fn run(actions: &[Action], state: &mut State, ram: &mut [u32], last: u32) -> (usize, u32) {
    (actions[0].handler)(actions, state, ram, last)
}

fn group<const HEAD: usize, const BODY: usize, const TAIL: usize>(
    actions: &[Action],
    state: &mut State,
    ram: &mut [u32],
    mut last: u32,
) -> (usize, u32) {
    let mut done = 0;
    let length = const { HEADS[HEAD].len() + 1 + TAILS[TAIL].len() };
    // Never true, since every trace ends with `Leave`. But it proves all the indices below at once.
    if const { !matches!(BODIES[BODY], Leave) } && actions.len() <= length {
        return (0, last);
    }
    macro_rules! perform {
        ($kind:expr) => {
            if let Some(kind) = const { $kind } {
                if !kind.perform(&actions[done].operands, state, ram, &mut last) {
                    std::hint::cold_path();
                    return (actions.len() - done, last);
                }
                done += 1;
            }
        };
    }
    perform!(nth(HEADS[HEAD], 0));
    perform!(nth(HEADS[HEAD], 1));
    perform!(Some(BODIES[BODY]));
    perform!(nth(TAILS[TAIL], 0));
    // An optimized build makes this a jump. Otherwise the stack grows by a frame a group, to the trace's end.
    run(&actions[done..], state, ram, last)
}

const fn nth(kinds: &[Kind], index: usize) -> Option<Kind> {
    if index < kinds.len() { Some(kinds[index]) } else { None }
}
