//! Tells Verilator to order the generated logic signal by signal, which makes the simulation over half again as fast.
//!
//! rust-hdl writes a module's logic as one block. Two modules that talk both ways then look like a loop, and Verilator
//! evaluates them again and again. It can give each signal a block of its own. That means the same as long as no
//! statement reads a signal that a later one assigns, so a module with such a statement is left whole.

use std::collections::HashSet;

/// Verilator's configuration file for this Verilog from rust-hdl.
pub fn configuration(verilog: &str) -> String {
    let lines = verilog.split("\nmodule ").filter_map(|module| {
        let (head, logic) = module.split_once("always @(*)")?;
        let name = names(head).next()?;
        reads_only_final_values(logic).then(|| format!("isolate_assignments -module \"{name}\" -var \"*\"\n"))
    });
    lines.fold("`verilator_config\n".into(), |text, line| text + &line)
}

/// The logic has at most one statement in a line.
fn reads_only_final_values(logic: &str) -> bool {
    let mut read = HashSet::new();
    logic.lines().all(|line| {
        let (target, source) = line.split_once(" = ").unwrap_or(("", line));
        let mut targets = names(target);
        let assigned = targets.next();
        read.extend(targets.chain(names(source)));
        assigned.is_none_or(|name| !read.contains(name))
    })
}

fn names(text: &str) -> impl Iterator<Item = &str> {
    text.split(|it: char| !it.is_alphanumeric() && it != '_' && it != '$').filter(|name| !name.is_empty())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_module_that_reads_a_value_and_then_changes_it_is_left_whole() {
        let modules = [
            ("overrides", "a$d = 0;\nif (b)\na$d = 1;\nc = a$d;"),
            ("accumulates", "a = b;\na = a + 1;"),
            ("tests_early", "a = b;\nif (a)\nc = 1;\na = d;"),
            ("indexes_early", "i = 0;\na[i] = 1;\ni = 1;"),
        ];
        let text =
            modules.map(|(name, logic)| format!("\nmodule {name}(b);\nalways @(*)\n{logic}\nendmodule"));
        let wanted = "`verilator_config\nisolate_assignments -module \"overrides\" -var \"*\"\n";
        assert_eq!(configuration(&text.concat()), wanted);
    }
}
