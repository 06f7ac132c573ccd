//! Finds and exchanges the modules in Verilog text.

use std::ops::Range;

use crate::Error;

/// The top module of the simulated machine.
const MACHINE: &str = "risc5_simulation";
/// The part of it that holds the CPU.
pub(crate) const CORE: &str = "risc5_simulation_core";
/// The CPU inside that.
pub(crate) const INNER_CPU: &str = "risc5_simulation_cpu";
/// The head of the module that a machine with caches has as its memory.
pub(crate) const CACHED_MEMORY: &str = "module risc5_cached(";
/// The CPU as it is shipped on its own.
const CPU: &str = "risc5_cpu";

/// The machine as it is generated from the design.
pub(crate) fn generate(boot_rom: &[u32]) -> Result<String, Error> {
    risc5_hdl::simulation::verilog(boot_rom).map_err(|error| Error::Design(error.to_string()))
}

/// Each module's name, and where it lies from `module` to just before `endmodule`.
pub(crate) fn modules(verilog: &str) -> impl Iterator<Item = (&str, Range<usize>)> {
    let heads = verilog.match_indices("module").filter_map(|(start, keyword)| {
        let before = verilog[..start].trim_end_matches([' ', '\t']);
        let after = verilog[start + keyword.len()..].strip_prefix(char::is_whitespace)?.trim_start();
        let name = after.split(|it: char| it.is_whitespace() || "(#;".contains(it)).next()?;
        (before.is_empty() || before.ends_with('\n')).then_some((name, start))
    });
    // The end is kept from one head to the next, so that no text is searched twice.
    heads.scan(0, |end, (name, start)| {
        if *end <= start {
            *end = start + verilog[start..].find("endmodule")?;
        }
        Some((name, start..*end))
    })
}

fn module(verilog: &str, wanted: &str) -> Option<Range<usize>> {
    modules(verilog).find_map(|(name, range)| (name == wanted).then_some(range))
}

/// A whole machine from a file that holds either one, or only a CPU. The file's lines keep their numbers.
pub(crate) fn machine_from(text: &str, generated: &str) -> Option<String> {
    if module(text, MACHINE).is_some() {
        return Some(text.to_owned());
    }
    module(text, CPU)?;
    let around = modules(generated).filter(|(name, _)| !name.starts_with(INNER_CPU));
    let around: String = around.map(|(_, range)| format!("{}endmodule\n", &generated[range])).collect();
    // The machine spells the ports of the retire interface without rust-hdl's `$`.
    Some(format!("{}\n{}", text.replace("retire$", "retire_"), around.replace(INNER_CPU, CPU)))
}

/// The machine with another boot ROM.
pub(crate) fn with_rom(verilog: &str, boot_rom: &[u32]) -> Result<String, Error> {
    const ROM: &str = "risc5_simulation_rom_array";
    let generated = generate(boot_rom)?;
    let both = module(verilog, ROM).zip(module(&generated, ROM));
    let (old, new) = both.ok_or_else(|| Error::Design(format!("the Verilog has no module {ROM}")))?;
    Ok([&verilog[..old.start], &generated[new], &verilog[old.end..]].concat())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn modules_are_found_whatever_blanks_surround_their_names() {
        let text = "module a(x);endmodule\r\n\tmodule\tb\t#();endmodule // module c\nmodule\n d;endmodule";
        let found: Vec<_> = modules(text).map(|(name, range)| (name, &text[range])).collect();
        assert_eq!(found, [("a", "module a(x);"), ("b", "module\tb\t#();"), ("d", "module\n d;")]);
    }

    #[test]
    fn a_million_heads_are_read_in_one_pass() {
        let count = |head: &str, end| modules(&(head.repeat(1_000_000) + end)).count();
        assert_eq!(count("module a\n", ""), 0);
        assert_eq!(count("module a\n", "endmodule"), 1_000_000);
        assert_eq!(count("module a ", "endmodule"), 1);
    }
}
