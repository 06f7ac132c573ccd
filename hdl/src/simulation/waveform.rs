//! Records a block's signals as VCD.

use std::cell::RefCell;
use std::io::{self, BufWriter, Write};
use std::rc::Rc;

use rust_hdl::core::vcd_probe::VCDProbe;

use crate::prelude::*;

/// Half a period of the original's 25 MHz.
const PICOSECONDS_A_SAMPLE: u64 = 20_000;

pub struct Waveform {
    /// Absent only while rust-hdl holds it.
    probe: Option<VCDProbe<BufWriter<Sink>>>,
    error: Rc<RefCell<Option<io::Error>>>,
    samples: u64,
}

impl Waveform {
    pub fn new(output: impl Write + 'static, block: &dyn Block) -> Self {
        let error = Rc::default();
        let sink = Sink { output: Box::new(output), error: Rc::clone(&error) };
        Self { probe: Some(write_vcd_header(BufWriter::new(sink), block)), error, samples: 0 }
    }

    pub fn sample(&mut self, block: &dyn Block) {
        self.probe = self.probe.take().map(|mut probe| {
            probe.timestamp(self.samples * PICOSECONDS_A_SAMPLE).expect("the sink keeps its errors");
            write_vcd_change(probe, block)
        });
        self.samples += 1;
    }

    pub fn finish(self) -> io::Result<()> {
        drop(self.probe);
        self.error.take().map_or(Ok(()), Err)
    }
}

/// Keeps the first error for later, because rust-hdl panics on one.
struct Sink {
    output: Box<dyn Write>,
    error: Rc<RefCell<Option<io::Error>>>,
}

impl Write for Sink {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let mut error = self.error.borrow_mut();
        if error.is_none() {
            *error = self.output.write_all(bytes).and_then(|()| self.output.flush()).err();
        }
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}
