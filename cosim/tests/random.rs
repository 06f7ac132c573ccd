//! Random programs on both models. These tests need Verilator.

use risc5_cosim::random::{self, Campaign, Report};
use risc5_cosim::{Model, Program};

fn run(campaign: Campaign, model: &Model) -> Report {
    campaign.run(model, |_| {}).unwrap_or_else(|failure| panic!("{failure}"))
}

#[test]
fn the_verilog_passes_a_campaign_that_hits_every_bin() {
    let report = run(Campaign::new(1, 400), &Model::verilator().unwrap());
    assert_eq!(report.coverage.missed(), [""; 0], "\n{}", report.coverage);
}

#[test]
fn the_native_model_passes_a_campaign_in_the_same_cycles() {
    let campaign = Campaign::new(2, 8);
    let (native, verilator) = (run(campaign, &Model::Native), run(campaign, &Model::verilator().unwrap()));
    assert_eq!((native.programs, native.counts), (8, verilator.counts));
    assert_eq!(native.coverage, verilator.coverage);
}

#[test]
fn shards_add_up_to_the_whole() {
    let (model, whole) = (Model::verilator().unwrap(), Campaign::new(3, 10));
    let parts = [0, 1, 2].map(|shard| run(Campaign { shard, shards: 3, ..whole }, &model));
    assert_eq!(parts.each_ref().map(|part| part.programs), [4, 3, 3]);
    assert_eq!(parts.iter().map(|part| part.counts.cycles).sum::<u64>(), run(whole, &model).counts.cycles);
}

#[test]
fn programs_depend_on_seed_and_number_alone() {
    assert_eq!(random::program(5, 6), random::program(5, 6));
    assert_ne!(random::program(5, 6), random::program(6, 5));
    assert_ne!(random::program(5, 6), random::program(5, 7));
}

#[test]
fn a_saved_program_reads_back_with_its_disturbances() {
    for number in 0..10 {
        let program = random::program(4, number);
        assert_eq!(program.to_string().parse(), Ok(program));
    }
}

#[test]
fn a_bad_schedule_is_named_and_placed() {
    let error = |text: &str| text.parse::<Program>().unwrap_err()[0].to_string();
    assert_eq!(error("B -1\n ;@ code=1"), "2:2: `;@` must follow an instruction on its line");
    assert!(error("B -1 ;@ data=64").starts_with("1:6: expected `code=`"));
}
