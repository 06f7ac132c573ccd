//! What `risc5 load` sends, stored as a ROM would store it and then run.

use risc5_emulator::{Cpu, DeviceBus, Memory};
use risc5_loader::serial_boot::{BRIDGE_ESCAPE, Parcel, Rom, START};

const OURS: Rom = Rom::Ours { memory_bytes: 1 << 20 };

struct NoDevices;

impl DeviceBus for NoDevices {
    fn read(&mut self, address: u32) -> u32 {
        panic!("{address:X} is read")
    }

    fn write(&mut self, address: u32, _: u32) {
        panic!("{address:X} is written")
    }
}

/// The image must arrive, with no escape on the way. Gives the number of bytes sent.
fn send(image: &[u32], rom: Rom) -> usize {
    let parcel = Parcel::new(image, rom, 1 << 20);
    let blocks = parcel.blocks().into_iter().flat_map(|(address, words)| rom.store(address, words));
    let line = Vec::from_iter(blocks.chain(START));
    assert!(!line.windows(2).any(|two| two == BRIDGE_ESCAPE));

    let mut memory = Memory::new(&vec![0x5555_5555; 1 << 18], &[]).unwrap();
    let (mut words, mut sum) = (line.as_chunks().0.iter().copied().map(u32::from_le_bytes), 0_u32);
    while let length @ 1.. = words.next().unwrap() {
        for address in (words.next().unwrap()..).step_by(4).take(length as usize / 4) {
            match (address as i32, words.next().unwrap()) {
                (-12, word) => assert_eq!(word, std::mem::take(&mut sum)),
                (..0, _) => {}
                (_, word) => {
                    *memory.word_mut(address) = word;
                    sum = sum.wrapping_add(address).rotate_right(1).wrapping_add(word);
                }
            }
        }
    }
    let mut cpu = Cpu::default();
    while cpu.address != 0 || memory.word(0) != image[0] {
        cpu.step(&mut memory, &mut NoDevices, false);
    }
    assert!(memory.words()[..image.len()] == *image);
    line.len()
}

#[test]
fn the_escape_is_hidden_wherever_it_stands_in_an_image() {
    for at in 0..63 {
        let mut bytes = [0x18; 64];
        bytes[at + 1] = 3;
        let image = Vec::from_iter(bytes.as_chunks().0.iter().copied().map(u32::from_le_bytes));
        send(&image, OURS);
        send(&image, Rom::Original);
    }
    send(&[0x0318_0318; 5000], OURS);
}

#[test]
fn no_length_address_checksum_or_branch_is_the_escape() {
    // The lengths 318H, and the ends near 31800H.
    for length in
        (150..260).chain([0x318 - 30, 0x318 - 29, 0x318 - 28, 0x3_1800 / 4 + 1, 0x3_1900 / 4, 0x3_1800])
    {
        let mut image = vec![1; length];
        send(&image, OURS);
        image[9] = 0x318;
        send(&image, OURS);
    }
    // The sum of these two is 318H.
    assert!(send(&[0, 0x316], OURS) > send(&[0, 0x315], OURS));
}

#[test]
fn long_runs_of_zeros_are_left_out() {
    for end in [0x3_1800 / 4 + 5, 0x3_1900 / 4, 60_000] {
        let mut image = vec![0; 70_000];
        (image[0], image[end]) = (7, 0x318);
        assert!(send(&image, OURS) < 1000);
    }
}
