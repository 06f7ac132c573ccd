//! Random programs through the workstation's caches and SDRAM. These tests need Verilator.

use super::Campaign;
use crate::Model;
use crate::bench::Verilated;

fn machine(data_bits: u32) -> Model {
    Model::verilator().unwrap().with_sdram(data_bits).unwrap()
}

#[test]
fn both_widths_pass_a_campaign_that_hits_every_bin_of_memory() {
    for bits in [16, 32] {
        let report = Campaign::new(bits.into(), 200).run(&machine(bits), |_| {});
        let coverage = report.unwrap_or_else(|failure| panic!("{failure}")).coverage;
        let missed: Vec<_> = coverage.missed().into_iter().filter(|bin| bin.starts_with("Memory")).collect();
        assert!(missed.is_empty() && coverage.to_string().contains("\nMemory"), "{missed:?}\n{coverage}");
    }
}

/// A fault, the start of the line of Verilog that prevents it, and the term there that the fault turns to 1 or 0.
const FAULTS: [(&str, &str, &str, u8); 10] = [
    ("a store leaves the code cache alone", "code_cache$write =", "code_tags$hit", 0),
    ("a store leaves a byte in the data cache alone", "data_cache$write =", "data_cache$hit", 0),
    ("a byte enters the data cache without its word", "data_cache$write =", "data_cache$hit", 1),
    ("a store ends during a fill", "stores = |lanes", "filling", 0),
    ("a store ends though the buffer is full", "stores = |lanes", "buffer$full", 0),
    ("a store trusts a tag that is being written", "stores = |lanes", "code_tags$unsure", 0),
    ("a fill overtakes the buffer", "may_fill =", "buffer$empty", 1),
    ("a fill overtakes the store under way", "may_fill =", "~|lanes$q", 1),
    ("a word is read while it is written", "hit = tags$read_data", "unsure", 0),
    ("an interrupt overtakes a store to its vector", "interrupts$drained =", "data$busy", 0),
];

#[test]
fn the_campaign_finds_each_broken_rule() {
    let Model::Verilator(sound) = machine(16) else { unreachable!("an SDRAM needs Verilator") };
    let choice = "integer fault; initial if (!$value$plusargs(\"fault=%d\", fault)) fault = 0;";
    let mut verilog = sound.verilog().replacen("// Module arguments", choice, 1);
    for (number, (name, line, term, value)) in (1..).zip(FAULTS) {
        let line = verilog.find(&format!(" {line}")).expect(name) + line.len();
        let start = line + verilog[line..].lines().next().and_then(|rest| rest.find(term)).expect(name);
        let faulty = format!("(risc5_simulation.fault == {number} ? 1'b{value} : {term})");
        verilog.replace_range(start..start + term.len(), &faulty);
    }
    let simulator = Verilated::new(verilog);
    let run = |number: usize, programs| {
        let model = Model::Verilator(simulator.with_argument(format!("+fault={number}")));
        Campaign::new(1, programs).search(&model, |_| {})
    };
    assert!(run(0, 20).is_ok());
    let escapes = |index: &usize| !run(index + 1, 300).is_err_and(|(_, error)| error.is_cpu_fault());
    assert_eq!((0..FAULTS.len()).filter(escapes).map(|index| FAULTS[index].0).collect::<Vec<_>>(), [""; 0]);
}
