//! Objects and symbol files.

use std::fs;

use crate::support::{Folder, names, repository};
use crate::{CLIENT, SOURCES, WRITTEN};

const LIBRARY: &str = "\
a  1  2  1.500000E+00  2.500000E+00q rname 1
 26 0000001A
9.000000E+00 6.
CXEF 4 2
  3142  2718   707  1649  -693 -1000  1000   125
   479   878   546   524  1047   464  2678
   521  1128   462   481  1317   549
";

/// A folder for each level of optimization, with the objects and no source.
fn objects() -> [Folder; 2] {
    ["objects", "objects-O0"].map(|name| Folder::copy_of(&format!("{WRITTEN}/{name}")))
}

#[test]
fn objects_of_every_language_run_with_the_present_runtime() {
    for folder in objects() {
        for (object, input, output) in [
            ("Library", "a 1 2 1.5 2.5 \"q r\" name 26 3.0", LIBRARY),
            ("Client", "", CLIENT),
            ("Divide", "2", "42\n"),
            ("Halve", "42 1.5", "2\n2.250000E+00\n"),
            ("Line", "", "8 7\n80\n"),
        ] {
            for level in ["-O0", "-O1"] {
                assert_eq!(folder.feed(&format!("run {level} {object}.rsc"), input).output(), output);
            }
        }
    }
}

#[test]
fn debug_tables_place_a_trap_and_its_calls() {
    for folder in objects() {
        let errors = folder.risc5("run Client.rsc Client.Put 2").fails(3, "Shapes.Mod:29:14: trap[index]");
        assert!(errors.contains("called from Client.Put at Client.Mod:13:40"), "{errors}");
        folder.risc5("run Client.rsc Client.Recurse").fails(3, "Client.Mod:16:13: trap[stack]");
        folder.feed("run Divide.rsc", "0").fails(3, "called from Divide.main at Divide.cm:2:26");
        folder.feed("run Halve.rsc", "0 1").fails(3, "Halve.fra:5:8: trap[division]");
        assert!(folder.risc5("show object Line.rsc").output().contains("debug table for Line.slp"));
        folder.risc5("profile --top 99 Client.rsc").fails(0, "Client.Mod:27");
    }
}

/// Either side is compiled anew, and the other has only its object and symbol file.
#[test]
fn old_and_new_modules_import_each_other() {
    for (source, main) in [("Client.Mod", "Client.Mod"), ("Shapes.Mod", "Client.rsc")] {
        for folder in objects() {
            folder.write(source, fs::read(repository(SOURCES).join(source)).unwrap());
            assert_eq!(folder.risc5(&format!("run {main}")).output(), CLIENT, "{source}");
        }
    }
}

/// An object holds the checksum of each import's symbol file, and links with no other.
#[test]
fn the_same_sources_give_the_same_symbol_files() {
    for (sources, written, count) in [(SOURCES, "objects", 4), ("runtime/oberon", "runtime", 10)] {
        let (folder, written) = (Folder::copy_of(sources), repository(WRITTEN).join(written));
        let files = names(&written);
        let modules = Vec::from_iter(files.iter().filter_map(|name| name.strip_suffix(".smb")));
        assert_eq!(modules.len(), count);
        folder.risc5(&format!("build {}.Mod", modules.join(".Mod "))).output();
        for file in modules.iter().map(|module| format!("{module}.smb")) {
            assert!(folder.read(&file) == fs::read(written.join(&file)).unwrap(), "{file} has changed");
        }
    }
}
