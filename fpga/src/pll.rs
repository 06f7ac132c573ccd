//! Settings for a PLL, found by trying all that its maker allows.
//!
//! ```text
//! oscillator ─► / input ─► phase detector ─► VCO ─┬─► / output ─► clock
//!                               ▲                 │
//!                               └─ / multiplier ◄─┴─ / feedback
//! ```

use std::ops::RangeInclusive;

use crate::family::megahertz;

/// The dividers of the diagram, and the clock that they give.
#[derive(Clone, Copy, Debug)]
pub struct Pll {
    pub oscillator_hz: u32,
    pub input: u32,
    pub multiplier: u32,
    pub feedback: u32,
    pub output: u32,
    pub hz: u32,
}

impl Pll {
    pub fn detector_mhz(self) -> f64 {
        megahertz(self.oscillator_hz) / f64::from(self.input)
    }

    pub fn vco_mhz(self) -> f64 {
        self.detector_mhz() * f64::from(self.multiplier * self.feedback)
    }
}

/// What a maker allows.
pub struct Limits {
    pub oscillator_mhz: RangeInclusive<f64>,
    pub detector_mhz: RangeInclusive<f64>,
    pub vco_mhz: RangeInclusive<f64>,
    pub output_mhz: RangeInclusive<f64>,
    pub most_input: u32,
    pub most_multiplier: u32,
    pub feedbacks: Vec<u32>,
    /// The output dividers that can go with a feedback divider.
    pub outputs: fn(u32) -> Vec<u32>,
}

impl Limits {
    /// Of the settings that come nearest, the one that jitters least: with the fastest phase detector, with the
    /// clock itself fed back, and with the VCO in the middle of its range.
    pub fn nearest(&self, oscillator_hz: u32, mhz: f64) -> Option<Pll> {
        let middle = self.vco_mhz.start().midpoint(*self.vco_mhz.end());
        self.settings(oscillator_hz).min_by_key(|pll| {
            let off_centre = (pll.vco_mhz() - middle).abs() as u32;
            (pll.hz.abs_diff((mhz * 1e6).round() as u32), pll.input, pll.feedback != pll.output, off_centre)
        })
    }

    fn settings(&self, oscillator_hz: u32) -> impl Iterator<Item = Pll> {
        let unset = Pll { oscillator_hz, input: 1, multiplier: 1, feedback: 1, output: 1, hz: 0 };
        (1..=self.most_input)
            .map(move |input| Pll { input, ..unset })
            .filter(|pll| self.detector_mhz.contains(&pll.detector_mhz()))
            .flat_map(|pll| (1..=self.most_multiplier).map(move |multiplier| Pll { multiplier, ..pll }))
            .flat_map(|pll| self.feedbacks.iter().map(move |&feedback| Pll { feedback, ..pll }))
            .filter(|pll| self.vco_mhz.contains(&pll.vco_mhz()))
            .flat_map(|pll| (self.outputs)(pll.feedback).into_iter().map(move |output| Pll { output, ..pll }))
            .map(|pll| Pll { hz: (pll.vco_mhz() * 1e6 / f64::from(pll.output)).round() as u32, ..pll })
            .filter(|pll| self.output_mhz.contains(&megahertz(pll.hz)))
    }
}
