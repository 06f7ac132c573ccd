//! Orders moves that are meant to happen at once.

use risc5_isa::Register;
use smallvec::SmallVec;

use super::allocate::{Move, Place};

/// The same moves one after another, each with a register on one side at least. A cycle is broken
/// through the scratch register, or through `spare` if that register must carry other words.
pub fn in_sequence(moves: &[Move], scratch: Register, spare: Place) -> SmallVec<[Move; 4]> {
    let is_register = |place: Place| matches!(place, Place::Register(_));
    let needs_scratch = |step: &Move| !is_register(step.to) && !is_register(step.from);
    let scratch = Place::Register(scratch);
    let mut pending = SmallVec::<[Move; 4]>::from_slice(moves);
    let mut sequence = SmallVec::new();
    let mut push = |step: Move| match needs_scratch(&step) {
        true => {
            sequence.extend([Move { to: scratch, ..step }, Move { to: step.to, from: scratch, addend: 0 }])
        }
        false => sequence.push(step),
    };
    // For each move, how many others have yet to read what it overwrites.
    let count = |step: &Move| moves.iter().filter(|it| it.from == step.to && it.to != step.to).count();
    let mut readers = SmallVec::<[usize; 4]>::from_iter(moves.iter().map(count));
    while !pending.is_empty() {
        if let Some(index) = readers.iter().position(|&count| count == 0) {
            let (step, _) = (pending.remove(index), readers.remove(index));
            pending.iter().position(|it| it.to == step.from).into_iter().for_each(|it| readers[it] -= 1);
            push(step);
        } else {
            let saved = pending[0].to;
            let aside = if pending.iter().all(|step| is_register(step.to)) { scratch } else { spare };
            push(Move { to: aside, from: saved, addend: 0 });
            pending.iter_mut().filter(|step| step.from == saved).for_each(|step| step.from = aside);
            readers[0] = 0;
        }
    }
    sequence
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;

    fn place(number: usize) -> Place {
        if number < 4 { Place::Register(Register::new(number as u8)) } else { Place::Spill(number as u32) }
    }

    fn number(place: Place) -> usize {
        match place {
            Place::Register(register) => register.index(),
            Place::Spill(number) => number as usize,
            _ => unreachable!(),
        }
    }

    proptest! {
        #[test]
        fn the_sequence_does_what_the_moves_do_at_once(sources in prop::collection::vec(0..8_usize, 0..8)) {
            let moves = sources.iter().enumerate().map(|(to, &from)| Move { to: place(to), from: place(from), addend: 0 });
            let mut words: [usize; 16] = std::array::from_fn(|index| index);
            for step in in_sequence(&Vec::from_iter(moves), Register::LINK, place(14)) {
                prop_assert!([step.to, step.from].iter().any(|it| matches!(it, Place::Register(_))));
                words[number(step.to)] = words[number(step.from)];
            }
            prop_assert_eq!(&words[..sources.len()], &sources[..]);
        }
    }
}
