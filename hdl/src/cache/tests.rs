//! The cached memory at its two ports, against a plain array. Unlike lockstep, this reaches all 16 MB.

use std::collections::HashMap;

use crate::clocking::settle;
use crate::prelude::*;
use crate::simulation::cached::Cached;

/// Few places in the caches, so that all kinds of conflict are common, with any one high bit.
fn crowded_word(dice: &mut fastrand::Rng) -> u32 {
    (1 << dice.u32(11..22) & !(1 << 11)) | dice.u32(250..262)
}

/// Follows the CPU's side of the protocol with random requests. Gives the number of fetches and loads it has checked.
fn exercise(ram_bytes: u32, clock_hz: u32, data_bits: u32) -> [u32; 2] {
    let mut bench = Cached::new(ram_bytes, clock_hz, data_bits).unwrap();
    let (mut dice, mut memory) = (fastrand::Rng::with_seed(clock_hz.into()), HashMap::<u32, u32>::new());
    let cell = |word: u32| word % (ram_bytes / 4);
    let (mut fetched, mut expected, mut checked) = (0, 0, [0; 2]);
    // The word, the lanes and the value of the access under way.
    let mut access: Option<(u32, u32, u32)> = None;
    for _ in 0..100_000 {
        if bench.code.valid.val() {
            assert_eq!(bench.code.word.val().to_u32(), expected, "the fetch of word {fetched:#x}");
            checked[0] += 1;
        }
        if bench.code.valid.val() || dice.u32(..20) == 0 {
            fetched = if dice.bool() { fetched + 1 } else { crowded_word(&mut dice) };
        }
        (bench.data.read.next, bench.data.write.next) = (false, 0.into());
        bench.data.address.next = dice.u32(..1 << 24).to_bits();
        bench.data.write_data.next = dice.u32(..).to_bits();
        if !bench.data.busy.val() {
            if let Some((word, lanes, value)) = access {
                let stored = memory.entry(cell(word)).or_default();
                let mask: u32 = (0..4).map(|lane| (lanes >> lane & 1) * (255 << (8 * lane))).sum();
                *stored = *stored & !mask | value & mask;
                if lanes == 0 {
                    assert_eq!(bench.data.read_data.val().to_u32(), *stored, "the load of word {word:#x}");
                    checked[1] += 1;
                }
            }
            let near = [crowded_word(&mut dice), fetched, access.map_or(0, |(word, ..)| word)];
            let (word, lanes) = (near[dice.usize(..3)], [0, 0, 15, 1 << dice.u32(..4)][dice.usize(..4)]);
            access = dice.bool().then_some((word, lanes, bench.data.write_data.next.to_u32()));
            if access.is_some() {
                bench.data.address.next = (4 * word).to_bits();
                (bench.data.read.next, bench.data.write.next) = (lanes == 0, lanes.to_bits());
            }
        }
        bench.code.address.next = fetched.to_bits();
        expected = memory.get(&cell(fetched)).copied().unwrap_or(0);
        [false, true].into_iter().for_each(|level| settle(&mut bench, |bench| &mut bench.clock, level));
    }
    checked
}

#[test]
fn fetches_and_loads_see_every_store_that_has_ended() {
    for (megabytes, megahertz, data_bits) in [(16, 50, 16), (8, 40, 32), (16, 100, 16), (8, 100, 32)] {
        let checked = exercise(megabytes << 20, megahertz * 1_000_000, data_bits);
        assert!(checked.iter().all(|&count| count > 300), "{checked:?}");
    }
}
