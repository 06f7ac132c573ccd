//! The native simulator updates every block in every pass, until nothing changes. The CPU is most of that work, and
//! has nothing to do in the passes in which signals only travel around it. This leaves it out of those.

use std::ops::{Deref, DerefMut};

use super::Cpu;
use crate::prelude::*;

/// The CPU, with the same ports and the same Verilog.
#[derive(Default)]
pub(crate) struct RestingCpu {
    cpu: Cpu,
    /// Its last pass changed nothing, so the next can only if an input does.
    settled: bool,
}

impl RestingCpu {
    fn has_new_input(&self) -> bool {
        fn is_new<T: Synth>(input: &Signal<In, T>) -> bool {
            input.next != input.val()
        }
        let Cpu { clock, reset, interrupt_request, code, data, .. } = &self.cpu;
        is_new(clock)
            || [reset, interrupt_request, &code.valid, &data.busy].into_iter().any(is_new)
            || [&code.word, &data.read_data].into_iter().any(is_new)
    }
}

impl Logic for RestingCpu {
    fn update(&mut self) {}
}

impl Block for RestingCpu {
    fn connect_all(&mut self) {
        self.cpu.connect_all();
    }

    fn update_all(&mut self) {
        if !self.settled || self.has_new_input() {
            self.cpu.update_all();
            self.settled = !self.cpu.has_changed();
        }
    }

    fn has_changed(&self) -> bool {
        !self.settled
    }

    fn accept(&self, name: &str, probe: &mut dyn Probe) {
        self.cpu.accept(name, probe);
    }
}

impl Deref for RestingCpu {
    type Target = Cpu;

    fn deref(&self) -> &Cpu {
        &self.cpu
    }
}

impl DerefMut for RestingCpu {
    fn deref_mut(&mut self) -> &mut Cpu {
        &mut self.cpu
    }
}
