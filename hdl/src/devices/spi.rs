use crate::prelude::*;

/// An SPI master in mode 0. A slow transfer is a byte; a fast one is a word, lowest byte first.
#[derive(LogicBlock, Default)]
pub struct Spi {
    pub clock: Signal<In, Clock>,
    pub reset: Signal<In, Bit>,
    /// Half a period of `serial_clock` in cycles, less one.
    pub slow_time: Signal<In, Bits<10>>,
    pub fast_time: Signal<In, Bits<10>>,
    /// Sends `value`.
    pub start: Signal<In, Bit>,
    /// Takes from `value` the devices to select, in bits 0 and 1, and fast transfers, in bit 2.
    pub set_control: Signal<In, Bit>,
    pub value: Signal<In, Bits<32>>,
    pub ready: Signal<Out, Bit>,
    pub received: Signal<Out, Bits<32>>,
    pub serial_clock: Signal<Out, Bit>,
    pub mosi: Signal<Out, Bit>,
    pub miso: Signal<In, Bit>,
    /// Active low.
    pub select: Signal<Out, Bits<2>>,
    control: DFF<Bits<3>>,
    /// Bits leave from bit 7. Each byte shifts up, and takes in the top bit of the byte above.
    shifting: DFF<Bits<32>>,
    bits_left: DFF<Bits<6>>,
    countdown: DFF<Bits<10>>,
    high: DFF<Bit>,
    fast: Signal<Local, Bit>,
    half_period: Signal<Local, Bits<10>>,
    incoming: Signal<Local, Bits<32>>,
}

impl Logic for Spi {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, control, shifting, bits_left, countdown, high);
        self.fast.next = self.control.q.val().get_bit(2);
        self.ready.next = self.bits_left.q.val() == 0;
        self.serial_clock.next = self.high.q.val();
        self.mosi.next = self.ready.val() || self.shifting.q.val().get_bit(7);
        self.select.next = !self.control.q.val().get_bits::<2>(0);
        if self.fast.val() {
            self.half_period.next = self.fast_time.val();
            self.received.next = self.shifting.q.val();
            self.incoming.next =
                (self.miso.val().to_bits::<32>() << 24) | ((self.shifting.q.val() >> 15) & 0x1_0101);
        } else {
            self.half_period.next = self.slow_time.val();
            self.received.next = self.shifting.q.val() & 255;
            self.incoming.next = self.miso.val().to_bits::<32>();
        }

        if self.ready.val() {
            self.countdown.d.next = self.half_period.val();
            if self.start.val() {
                self.shifting.d.next = self.value.val();
                if self.fast.val() {
                    self.bits_left.d.next = 32.into();
                } else {
                    self.bits_left.d.next = 8.into();
                }
            }
        } else if self.countdown.q.val() == 0 {
            self.countdown.d.next = self.half_period.val();
            self.high.d.next = !self.high.q.val();
            // The device changes its bit after the falling edge, so the latest moment to sample is at that edge.
            if self.high.q.val() {
                self.shifting.d.next =
                    ((self.shifting.q.val() << 1) & 0xFEFE_FEFE_u32.to_bits::<32>()) | self.incoming.val();
                self.bits_left.d.next = self.bits_left.q.val() - 1;
            }
        } else {
            self.countdown.d.next = self.countdown.q.val() - 1;
        }

        if self.set_control.val() {
            self.control.d.next = self.value.val().get_bits::<3>(0);
        }
        if self.reset.val() {
            self.control.d.next = 0.into();
            self.bits_left.d.next = 0.into();
            self.high.d.next = false;
        }
    }
}
