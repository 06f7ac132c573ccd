//! How many instructions a second each engine runs: `cargo bench -p risc5-cosim`.

use std::time::Instant;

use risc5_cosim::random::Campaign;
use risc5_cosim::{Hardware, Lockstep, Model, Options};
use risc5_emulator::{BufferedSerial, Engine, EngineError, Reference};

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

fn main() -> Result<(), EngineError> {
    let (image, options) = (risc5_isa::assemble(WORK)?.words, Options::default());
    measure("reference", &mut Reference::new(&image)?, 200_000_000)?;
    let models = [("hdl", Model::Native, 100_000), ("verilator", Model::verilator()?, 10_000_000)];
    for (name, model, instructions) in models {
        measure(name, &mut Hardware::new(&model, &image, &options)?, instructions)?;
        measure(&format!("{name}, lockstep"), &mut Lockstep::new(&model, &image, &options)?, instructions)?;

        let start = Instant::now();
        let report = Campaign::new(1, instructions / 5000).run(&model, |_| {})?;
        show(&format!("{name}, random programs"), report.counts.instructions, start);
    }
    Ok(())
}

fn measure(name: &str, engine: &mut dyn Engine, instructions: u64) -> Result<(), EngineError> {
    let start = Instant::now();
    engine.run(&mut BufferedSerial::default(), instructions)?;
    show(name, instructions, start);
    Ok(())
}

fn show(name: &str, instructions: u64, start: Instant) {
    let rate = instructions as f64 / start.elapsed().as_secs_f64();
    println!("{name:28}{rate:12.0} instructions a second, over {instructions}");
}
