//! Reading a text from outside: it is a ring of pieces of files, whose sectors are in buffers or on the disk.

use super::{Export, System};
use crate::Image;
use crate::image::{BLOCK_BYTES, FILE_SYSTEM};

// Offsets in the records of `Texts` and `Files`.
const TEXT_TRAILER: u32 = 12;
const PIECE_FILE: u32 = 0;
const PIECE_OFFSET: u32 = 4;
const PIECE_LENGTH: u32 = 8;
const PIECE_NEXT: u32 = 28;
const FILE_FIRST_BUFFER: u32 = 20;
const FILE_INDEXES: u32 = 64;
const FILE_SECTORS: u32 = 112;
const BUFFER_PAGE: u32 = 0;
const BUFFER_NEXT: u32 = 12;
const BUFFER_DATA: u32 = 16;
const INDEX_SECTORS: u32 = 8;

const HEADER_BYTES: u32 = 352;
const SECTOR_BYTES: u32 = 1024;
const DIRECT_SECTORS: u32 = 64;
const SECTORS_PER_INDEX: u32 = 256;
/// A disk address is a sector's number times this.
const ADDRESS_FACTOR: u32 = 29;

// Bounds for a heap that a command has overwritten.
const MOST_BUFFERS: usize = 64;
const MOST_PIECES: usize = 1 << 19;
const MOST_BYTES: usize = 64 << 20;

/// The log as the host has last seen it.
#[derive(Default)]
pub(crate) struct SeenLog(Vec<u8>);

impl SeenLog {
    /// What is new in `log`, with LF at the end of each line.
    pub fn news(&mut self, log: Vec<u8>) -> Vec<u8> {
        let seen = log.iter().zip(&self.0).take_while(|(new, old)| new == old).count();
        self.0 = log;
        self.0[seen..].iter().map(|&byte| if byte == b'\r' { b'\n' } else { byte }).collect()
    }
}

impl System<'_> {
    /// `Oberon.Log`, or 0 if there is none.
    pub fn log(self) -> u32 {
        self.variable(Export::LOG).map_or(0, |variable| self.field(variable, 0))
    }

    /// The characters of a `Texts.Text`.
    pub fn characters(self, text: u32, image: &Image) -> Vec<u8> {
        let mut bytes = Vec::new();
        if text == 0 {
            return bytes;
        }
        let trailer = self.field(text, TEXT_TRAILER);
        let pieces = std::iter::successors(Some(trailer), |&piece| Some(self.field(piece, PIECE_NEXT)));
        for piece in pieces.skip(1).take_while(|&piece| piece != trailer && piece != 0).take(MOST_PIECES) {
            let mut position = self.field(piece, PIECE_OFFSET).saturating_add(HEADER_BYTES);
            let end = position.saturating_add(self.field(piece, PIECE_LENGTH));
            while position < end && bytes.len() < MOST_BYTES {
                let (page, offset) = (position / SECTOR_BYTES, position % SECTOR_BYTES);
                let length = (end - position).min(SECTOR_BYTES - offset);
                let sector = self.page(image, self.field(piece, PIECE_FILE), page);
                bytes.extend(&sector[offset as usize..][..length as usize]);
                position += length;
            }
        }
        bytes
    }

    /// One sector's worth of an open file.
    fn page(self, image: &Image, file: u32, page: u32) -> Vec<u8> {
        let first = self.field(file, FILE_FIRST_BUFFER);
        let buffers = std::iter::successors(Some(first), |&buffer| Some(self.field(buffer, BUFFER_NEXT)));
        if let Some(buffer) = buffers.take(MOST_BUFFERS).find(|&it| self.field(it, BUFFER_PAGE) == page) {
            return (0..SECTOR_BYTES).map(|offset| self.byte(buffer, BUFFER_DATA + offset)).collect();
        }
        let address = match page.checked_sub(DIRECT_SECTORS) {
            None => self.field(file, FILE_SECTORS + 4 * page),
            Some(page) => {
                let index = self.field(file, FILE_INDEXES + 4 * (page / SECTORS_PER_INDEX));
                self.field(index, INDEX_SECTORS + 4 * (page % SECTORS_PER_INDEX))
            }
        };
        let block = FILE_SYSTEM + address / ADDRESS_FACTOR * 2;
        [block, block + 1].map(|block| image.read(block).unwrap_or([b'?'; BLOCK_BYTES])).concat()
    }
}
