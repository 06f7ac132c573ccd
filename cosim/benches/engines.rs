//! How many instructions a second each engine runs: `cargo bench -p risc5-cosim`.
//!
//! Processor time, which includes the simulators' processes, and peak memory come from Linux's `/proc`.

use std::fs;
use std::time::Instant;

use risc5_cosim::random::Campaign;
use risc5_cosim::{Hardware, Lockstep, Model, Options};
use risc5_emulator::{BufferedSerial, Engine, EngineError};

/// An endless loop of arithmetic, memory accesses and branches.
const WORK: &str = "
next: AND R2, R1, 0xFFC
      LDW R3, [R2+4096]
      ADD R3, R3, R1
      ROR R4, R3, 7
      BMI skip
      XOR R3, R3, R4
skip: STW R3, [R2+4096]
      ADD R1, R1, 4
      B next";

type Outcome = Result<u64, EngineError>;

fn main() -> Result<(), EngineError> {
    let (image, options) = (risc5_isa::assemble(WORK)?.words, Options::default());
    let verilog = Model::verilog()?;
    println!("{:28}{:>14}{:>12}{:>18}{:>10}", "", "instructions", "a second", "a CPU second", "peak MB");
    for (name, instructions) in [("hdl", 50_000), ("verilator", 10_000_000)] {
        // Each run has its own model, whose processes end, and so are counted, with it.
        let model = || if name == "hdl" { Model::Native } else { Model::from_verilog(verilog.clone()) };
        // The simulator is built before anything is timed.
        Hardware::new(&model(), &image, &options)?;
        measure(name, || run(Hardware::new(&model(), &image, &options)?, instructions))?;
        for instructions in [instructions / 10, instructions] {
            let lockstep = || run(Lockstep::new(&model(), &image, &options)?, instructions);
            measure(&format!("{name}, lockstep"), lockstep)?;
        }
        let campaign = Campaign::new(1, instructions / 5000);
        measure(&format!("{name}, random programs"), || {
            Ok(campaign.run(&model(), |_| {})?.counts.instructions)
        })?;
    }
    Ok(())
}

fn run(mut engine: impl Engine, instructions: u64) -> Outcome {
    engine.run(&mut BufferedSerial::default(), instructions)?;
    Ok(engine.counts().instructions)
}

fn measure(name: &str, work: impl FnOnce() -> Outcome) -> Outcome {
    let (start, used) = (Instant::now(), processor_seconds());
    let instructions = work()?;
    let [by_clock, by_processor] = [start.elapsed().as_secs_f64(), processor_seconds() - used]
        .map(|seconds| instructions as f64 / seconds);
    println!("{name:28}{instructions:14}{by_clock:12.0}{by_processor:18.0}{:10.1}", peak_megabytes());
    Ok(instructions)
}

/// Of this process and of its children that have ended: fields 14 to 17, in hundredths.
fn processor_seconds() -> f64 {
    let Ok(stat) = fs::read_to_string("/proc/self/stat") else { return f64::NAN };
    stat.split(' ').skip(13).take(4).map(|ticks| ticks.parse().unwrap_or(f64::NAN)).sum::<f64>() / 100.0
}

fn peak_megabytes() -> f64 {
    let status = fs::read_to_string("/proc/self/status").unwrap_or_default();
    let kilobytes = status.split_whitespace().skip_while(|&word| word != "VmHWM:").nth(1);
    kilobytes.and_then(|number| number.parse().ok()).unwrap_or(f64::NAN) / 1024.0
}
