//! What an SD card holds before Oberon's file system.
//!
//! Oberon reads none of it. But a desktop offers to format a card on which it finds no volume, so the first 256 MB
//! are an empty FAT16 volume, and a second partition marks the file system's place as taken.

use super::CARD_OFFSET;

const BLOCK_BYTES: usize = 512;
/// At 1 MB, where desktops put a first partition.
const FAT_START: u32 = 2048;
/// The block of sector 0, which does not exist.
const OBERON_START: u32 = (CARD_OFFSET / BLOCK_BYTES as u64) as u32 - 2;
const OBERON_BLOCKS: u32 = super::SECTORS * (super::SECTOR_BYTES / BLOCK_BYTES) as u32;
/// The length of a card's image: 320 MB.
pub const CARD_BYTES: u64 = (OBERON_START + OBERON_BLOCKS) as u64 * BLOCK_BYTES as u64;

/// Partition types: FAT16 with block addresses, and data that are no file system that a desktop knows.
const FAT16: u8 = 0x0E;
const FOREIGN: u8 = 0xDA;
/// The volume has 65,211 clusters of 4 KB, which is just within FAT16's limit. They start at a multiple of their size.
const CLUSTER_BLOCKS: u8 = 8;
const RESERVED_BLOCKS: u16 = 8;
const TABLE_BLOCKS: u16 = 256;
const ROOT_ENTRIES: u16 = 512;
const FIXED_DISK: u8 = 0xF8;
const LABEL: &[u8; 11] = b"OBERON     ";
/// Names the card and the volume. It is fixed, so that the same disk gives the same image.
const SERIAL_NUMBER: &[u8; 4] = b"RSC5";
/// The geometry that is usual where only block numbers count.
const HEADS: u16 = 255;
const TRACK_BLOCKS: u16 = 63;

/// The bytes that are not zero, each stretch with its offset.
pub fn card_preamble() -> [(u64, Vec<u8>); 5] {
    let at = |block: u32| u64::from(block) * BLOCK_BYTES as u64;
    let table = |number: u32| at(FAT_START + u32::from(RESERVED_BLOCKS) + number * u32::from(TABLE_BLOCKS));
    let no_clusters_used = vec![FIXED_DISK, 0xFF, 0xFF, 0xFF];
    let label_entry = [&LABEL[..], &[0x08]].concat();
    [
        (0, partition_table()),
        (at(FAT_START), volume_header()),
        (table(0), no_clusters_used.clone()),
        (table(1), no_clusters_used),
        (table(2), label_entry),
    ]
}

fn partition_table() -> Vec<u8> {
    let mut block = vec![0; 440];
    block.extend(SERIAL_NUMBER.iter().chain(&[0, 0]));
    for (kind, blocks) in
        [(FAT16, FAT_START..OBERON_START), (FOREIGN, OBERON_START..OBERON_START + OBERON_BLOCKS)]
    {
        block.extend(
            [0].into_iter().chain(geometric(blocks.start)).chain([kind]).chain(geometric(blocks.end - 1)),
        );
        block.extend([blocks.start, blocks.end - blocks.start].into_iter().flat_map(u32::to_le_bytes));
    }
    signed(block)
}

/// A block's head, sector and cylinder. Ours all lie in the first 256 cylinders.
fn geometric(block: u32) -> [u8; 3] {
    let (heads, track_blocks) = (u32::from(HEADS), u32::from(TRACK_BLOCKS));
    [block / track_blocks % heads, block % track_blocks + 1, block / track_blocks / heads].map(|it| it as u8)
}

fn volume_header() -> Vec<u8> {
    let fields: [&[u8]; 19] = [
        b"\xEB\x3C\x90", // a PC's jump to the last field, by which desktops know the header
        b"MSWIN4.1",
        &(BLOCK_BYTES as u16).to_le_bytes(),
        &[CLUSTER_BLOCKS],
        &RESERVED_BLOCKS.to_le_bytes(),
        &[2], // tables
        &ROOT_ENTRIES.to_le_bytes(),
        &[0, 0], // the length, if it had only 16 bits
        &[FIXED_DISK],
        &TABLE_BLOCKS.to_le_bytes(),
        &TRACK_BLOCKS.to_le_bytes(),
        &HEADS.to_le_bytes(),
        &FAT_START.to_le_bytes(),
        &(OBERON_START - FAT_START).to_le_bytes(),
        &[0x80, 0, 0x29], // a hard disk; the next three fields are there
        SERIAL_NUMBER,
        LABEL,
        b"FAT16   ",
        b"\xCD\x18", // a PC is to boot from something else
    ];
    signed(fields.concat())
}

fn signed(mut block: Vec<u8>) -> Vec<u8> {
    block.resize(BLOCK_BYTES - 2, 0);
    block.extend([0x55, 0xAA]);
    block
}
