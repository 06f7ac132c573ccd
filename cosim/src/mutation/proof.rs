//! Proves that a mutant changes nothing: that no inputs, from power-up on, make its ports differ from the
//! sound CPU's in any cycle. Yosys turns both into gates, and its model checker ABC does the proof.

use std::path::Path;
use std::process::{Command, Stdio};
use std::{env, fs, io};

use rayon::prelude::*;

use super::mutant::{self, Mutant};
use crate::Error;
use crate::verilog::modules;

const TO_GATES: &str = "read_verilog -sv -DSYNTHESIS cpu.v; hierarchy -top observed; proc; flatten; \
    memory -nordff; opt_clean; techmap; dffunmap; setundef -zero -init; aigmap; opt_clean; \
    write_aiger -zinit -symbols cpu.aig";

/// Merges the registers that induction shows to be equal, then searches what is left for a while.
const PROVE: &str = "lcorr; pdr -T 10";

/// For each mutant, whether the proof succeeds. If not, the two may differ, or the proof may be too hard.
pub(super) fn change_nothing(verilog: &str, mutants: &[Mutant]) -> Result<Vec<bool>, Error> {
    if mutants.is_empty() {
        return Ok(Vec::new());
    }
    let scratch = tempfile::tempdir().map_err(Error::file("create a folder in", &env::temp_dir()))?;
    let (folder, machine) = (scratch.path(), mutant::selectable(verilog, mutants));
    let needed = modules(&machine).filter(|(name, _)| name.contains("_cpu") || name.contains("_register"));
    let cpu: String = needed.map(|(_, range)| format!("{}endmodule\n", &machine[range])).collect();
    let text = cpu.replace("code$", "code_").replace("data$", "data_") + include_str!("observed.v");
    fs::write(folder.join("cpu.v"), text).map_err(Error::file("write", &folder.join("cpu.v")))?;
    run("yosys", ["-p", TO_GATES], folder)?;

    run("yosys-abc", ["-c", &select(0)], folder)?;
    let prove = |number| {
        let script = format!("{}; miter -n 0.aig {number}.aig; {PROVE}", select(number));
        Ok(run("yosys-abc", ["-c", &script], folder)?.contains("Property proved"))
    };
    (1..=mutants.len()).into_par_iter().map(prove).collect()
}

/// ABC's commands to write the gates of one mutant to a file named by its number.
fn select(number: usize) -> String {
    let bits: String = (0..16).map(|bit| format!("cof mutant[{bit}] {}; ", number >> bit & 1)).collect();
    format!("read cpu.aig; logic; {bits} strash; write {number}.aig")
}

fn run(tool: &'static str, arguments: [&str; 2], folder: &Path) -> Result<String, Error> {
    let run = Command::new(tool).args(arguments).current_dir(folder).stdin(Stdio::null()).output();
    let output = run.map_err(|error| match error.kind() {
        io::ErrorKind::NotFound => Error::YosysMissing { tool },
        _ => Error::file("run", Path::new(tool))(error),
    })?;
    if !output.status.success() {
        return Err(Error::Proof {
            tool,
            log: String::from_utf8_lossy(&output.stderr).trim_end().to_owned(),
        });
    }
    Ok(String::from_utf8_lossy(&output.stdout).into_owned())
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Model;

    #[test]
    fn a_harmless_change_is_proved_and_a_fault_is_not() {
        let verilog = Model::verilog().unwrap();
        let all = Mutant::all(&verilog);
        // The first sends links to R14. The second shifts by 30, not 31, where both leave only the sign.
        let changes = ["+ memory$next_write[(64'h1)+:(4)] = 32'he;", "+ aligned = aligned >> 32'h1e;"];
        let find =
            |line: &str| all.iter().find(|mutant| mutant.to_string().ends_with(line)).expect(line).clone();
        assert_eq!(change_nothing(&verilog, &changes.map(find)).unwrap(), [false, true]);
    }
}
