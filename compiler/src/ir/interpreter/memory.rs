//! The interpreter's memory: globals and a stack in the first megabyte, a heap in the second.

use std::collections::BTreeMap;
use std::ops::Range;

use crate::ir::{Contents, Width};

/// Where the globals start.
pub const DATA: u32 = 0x100;
/// Where the stack starts, to grow toward the globals.
pub const STACK: u32 = 0xF_0000;
const HEAP: Range<u32> = 0x10_0000..0x20_0000;
/// Where the addresses of functions start. No memory is there.
pub const CODE: u32 = HEAP.end;
const HEADER: u32 = Contents::HEADER;

pub struct Memory {
    bytes: Vec<u8>,
    /// The start and end of each block in use.
    blocks: BTreeMap<u32, u32>,
    /// The gaps between them, lowest last.
    free: Vec<Range<u32>>,
}

impl Memory {
    pub fn new() -> Self {
        Self { bytes: vec![0; HEAP.end as usize], blocks: BTreeMap::new(), free: vec![HEAP] }
    }

    fn span(address: u32, width: Width) -> Range<usize> {
        let start = address as usize / width as usize * width as usize;
        start..start + width as usize
    }

    /// Gives 0 where there is no memory.
    pub fn read(&self, address: u32, width: Width) -> u32 {
        let bytes = self.bytes.get(Self::span(address, width)).unwrap_or_default();
        bytes.iter().rev().fold(0, |word, &byte| word << 8 | u32::from(byte))
    }

    pub fn write(&mut self, address: u32, width: Width, value: u32) {
        if let Some(bytes) = self.bytes.get_mut(Self::span(address, width)) {
            bytes.copy_from_slice(&value.to_le_bytes()[..width as usize]);
        }
    }

    pub fn clear(&mut self, addresses: Range<u32>) {
        self.bytes[addresses.start as usize..addresses.end as usize].fill(0);
    }

    /// A new record, unless the heap is full of what the memory in `roots` and `values` can reach.
    pub fn allocate(&mut self, descriptor: u32, roots: [Range<u32>; 2], values: &[i32]) -> Option<u32> {
        let size = self.read(descriptor, Width::Word).max(HEADER + 4);
        let start = self.take(size).or_else(|| {
            self.collect(roots.into(), values);
            self.take(size)
        })?;
        self.blocks.insert(start, start + size);
        self.clear(start..start + size);
        self.write(start, Width::Word, descriptor);
        Some(start + HEADER)
    }

    fn take(&mut self, size: u32) -> Option<u32> {
        while self.free.last()?.len() < size as usize {
            self.free.pop();
        }
        let gap = self.free.last_mut()?;
        gap.start += size;
        Some(gap.start - size)
    }

    /// Keeps every block into which some word that can be reached points.
    fn collect(&mut self, mut to_scan: Vec<Range<u32>>, values: &[i32]) {
        let mut unreached = std::mem::take(&mut self.blocks);
        let mut words = Vec::from_iter(values.iter().map(|&value| value as u32));
        while let Some(range) = to_scan.pop() {
            words.extend(range.step_by(4).map(|address| self.read(address, Width::Word)));
            for word in words.drain(..) {
                if let Some((&start, &end)) =
                    unreached.range(..=word).next_back().filter(|(_, end)| word < **end)
                {
                    unreached.remove(&start);
                    self.blocks.insert(start, end);
                    to_scan.push(start..end);
                }
            }
        }
        let starts = [&HEAP.start].into_iter().chain(self.blocks.values());
        self.free =
            starts.zip(self.blocks.keys().chain([&HEAP.end])).map(|(&start, &end)| start..end).collect();
        self.free.reverse();
    }
}
