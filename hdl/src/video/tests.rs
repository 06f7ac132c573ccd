use super::tmds::Encoder;
use super::*;
use crate::clocking::cycle;
use crate::prelude::*;

/// The byte of a TMDS data symbol.
fn decode(symbol: u32) -> u32 {
    let plain = if symbol >> 9 == 1 { !symbol } else { symbol };
    let differences = plain ^ plain << 1;
    (if symbol >> 8 & 1 == 1 { differences } else { differences ^ 0xFE }) & 255
}

#[test]
fn black_and_white_decode_and_stay_in_balance() {
    let (mut encoder, mut dice, mut disparity) = (Encoder::default(), fastrand::Rng::with_seed(1), 0);
    encoder.shown.next = true;
    for pixel in 0..3000 {
        let white = [dice.bool(), true, false][pixel / 1000];
        encoder.white.next = white;
        cycle(&mut encoder, |encoder| &mut encoder.clock);
        let symbol = encoder.blue.val().to_u32();
        assert_eq!((decode(symbol), encoder.red_green.val().to_u32()), (255 * u32::from(white), symbol));
        disparity += 2 * symbol.count_ones() as i32 - 10;
        assert!(disparity.abs() <= 8);
    }
}

/// The serializer may start in any state and at any phase, and `toggle` may be seen a cycle late at random. A symbol is garbage in the
/// two cycles around its change.
#[test]
fn the_serializer_finds_and_keeps_its_phase() {
    let mut dice = fastrand::Rng::with_seed(2);
    let mut serializer = Serializer::default();
    for (state, slip) in (0..32_u32).flat_map(|state| (0..5).map(move |slip| (state, slip))) {
        serializer.turn.q.next = state.to_bits();
        (0..slip).for_each(|_| cycle(&mut serializer, |it| &mut it.clock));
        let symbols: Vec<u32> = (0..40).map(|_| dice.u32(..1024)).collect();
        let mut pairs = Vec::new();
        for &symbol in &symbols {
            let seen = dice.u32(..2);
            for phase in 0..5 {
                serializer.toggle.next ^= phase == seen;
                serializer.blue.next = if phase == 0 { !symbol & 1023 } else { symbol }.to_bits();
                cycle(&mut serializer, |it| &mut it.clock);
                pairs.push((serializer.clock_pair.val().to_u32(), serializer.blue_pair.val().to_u32()));
            }
        }
        let start = (100..).find(|&at| pairs[at - 1].0 == 0 && pairs[at].0 == 3).unwrap();
        let join = |five: &[(u32, u32)]| {
            five.iter().rev().fold((0, 0), |all, it| (all.0 << 2 | it.0, all.1 << 2 | it.1))
        };
        let (clocks, sent): (Vec<_>, Vec<_>) = pairs[start..].chunks_exact(5).map(join).unzip();
        assert!(clocks.iter().all(|&clock| clock == 0b11111));
        assert_eq!(sent, symbols[20..][..sent.len()]);
    }
}
