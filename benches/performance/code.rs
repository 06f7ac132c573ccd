//! Our code against ORP's, on the programs in `tests/benchmarks`.

use std::path::Path;
use std::time::{Duration, Instant};
use std::{fs, io};

use risc5::{Command, Options, Program, Run, RunOptions};

pub fn report() {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/benchmarks");
    let table = fs::read_to_string(folder.join("orp.tsv")).unwrap();
    println!(
        "| Program | ORP's cycles | Ours | Speed-up | ORP's words | Ours | Size |\n|---|--:|--:|--:|--:|--:|--:|"
    );
    let (mut speedups, mut sizes, mut rates) = (Vec::new(), Vec::new(), Vec::new());
    for name in table.lines().skip(1).filter_map(|row| row.split('\t').next()) {
        let (source, object) = (folder.join(format!("{name}.Mod")), folder.join(format!("orp/{name}.rsc")));
        let ((theirs, time), (ours, _)) = (run(&object, name), run(&source, name));
        let cycles = [&theirs, &ours].map(|run| run.cycles.unwrap());
        let built = risc5::build(&[source], &Options::default()).unwrap().objects.pop().unwrap().code;
        let words = [fs::read(object).unwrap(), built]
            .map(|bytes| risc5_rsc::Module::read(&bytes).unwrap().code.len());
        let (speedup, size) = (cycles[0] as f64 / cycles[1] as f64, words[1] as f64 / words[0] as f64);
        println!(
            "| {name} | {} | {} | {speedup:.2} | {} | {} | {size:.2} |",
            cycles[0], cycles[1], words[0], words[1]
        );
        speedups.push(speedup);
        sizes.push(size);
        rates.push(theirs.instructions as f64 / time.as_secs_f64() / 1e6);
    }
    println!("| Geometric mean | | | {:.2} | | | {:.2} |\n", mean(&speedups), mean(&sizes));
    println!(
        "The emulator runs ORP's objects at {:.0} million instructions a second, linking included.\n",
        mean(&rates)
    );
}

/// A run of the benchmark's command, and the least time that one of several took.
fn run(file: &Path, name: &str) -> (Run, Duration) {
    let command = Command { name: format!("{name}.Run"), arguments: String::new() };
    let program = Program::load(file, Some(command), &Options::default()).unwrap();
    let runs = (0..5).map(|_| {
        let start = Instant::now();
        (program.run(&RunOptions::default(), &mut io::empty(), &mut io::sink()).unwrap(), start.elapsed())
    });
    runs.min_by_key(|&(_, time)| time).unwrap()
}

fn mean(figures: &[f64]) -> f64 {
    (figures.iter().map(|figure| figure.ln()).sum::<f64>() / figures.len() as f64).exp()
}
