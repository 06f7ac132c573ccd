//! Project Oberon, compiled by us: the hardest test of the optimizer, and of the disk tool against Oberon's own modules.

use std::fs;

use crate::boot::{disk_2013, sha256};
use crate::support::{Folder, names};

const DESKTOP: &str = "d3603d8a3aaf7344718686935a8f02230d97c38162a41672c4fb3b61ec232e76";
/// Each after its imports.
const CORE: &str = "Kernel FileDir Files Modules Input Display Viewers Fonts Texts Oberon MenuViewers TextFrames \
                    System Edit ORS ORB ORG ORP";

fn each_module(text: impl Fn(&str) -> String) -> Vec<String> {
    CORE.split(' ').map(text).collect()
}

/// With `original.dsk`, and `rebuilt.dsk` made of nothing but its sources, fonts and tool text.
fn rebuild(flags: &str) -> Folder {
    let folder = Folder::new();
    folder.write("original.dsk", fs::read(disk_2013()).unwrap());
    let mut wanted = each_module(|module| format!("{module}.Mod"));
    let listing = folder.risc5("disk ls original.dsk").output();
    wanted.extend(
        listing.lines().filter(|name| name.ends_with(".Fnt") || *name == "System.Tool").map(String::from),
    );
    let wanted = wanted.join(" ");
    folder.risc5(&format!("disk get original.dsk {wanted}")).output();
    folder.risc5(&format!("build {flags} System.Mod Edit.Mod ORP.Mod")).output();
    let objects = each_module(|module| format!("{module}.rsc")).join(" ");
    folder.risc5(&format!("disk new rebuilt.dsk --core Modules.rsc {objects} {wanted}")).output();
    folder
}

/// Runs Oberon's commands, and gives the log.
fn execute(folder: &Folder, disk: &str, commands: &[String]) -> String {
    let mut boot = folder.command(&format!("boot {disk} --headless --max-instructions 1000000000"));
    let output = boot.args(commands.iter().flat_map(|command| ["--exec", command])).output().unwrap();
    assert!(output.status.success(), "{disk}: {}", String::from_utf8_lossy(&output.stderr));
    String::from_utf8_lossy(&output.stdout).into()
}

#[test]
fn the_rebuilt_system_shows_the_original_desktop() {
    for flags in ["", "-O0"] {
        let folder = rebuild(flags);
        folder
            .risc5("boot rebuilt.dsk --headless --max-instructions 20000000 --dump-framebuffer screen")
            .output();
        assert_eq!(sha256(&folder.read("screen")), DESKTOP, "built with {flags:?}");
    }
}

#[test]
fn the_rebuilt_compiler_writes_the_bytes_of_the_original() {
    let folder = rebuild("");
    let commands = each_module(|module| format!("ORP.Compile {module}.Mod/s~"));
    let outputs = each_module(|module| format!("{module}.rsc {module}.smb")).join(" ");
    // The compiler on the disk is not the one in its sources, so it first compiles those.
    execute(&folder, "original.dsk", &commands[14..]);
    folder.risc5("disk get original.dsk Input.Mod --text").output();
    for system in ["original", "rebuilt"] {
        let disk = format!("{system}.dsk");
        // This source ends its lines with CR LF, which ORP refuses in a hexadecimal string.
        folder.risc5(&format!("disk put {disk} Input.Mod --text")).output();
        // With the compiler loaded, and its old output gone, every file that is found is new.
        let prelude = ["ORP.Compile ~".into(), format!("System.DeleteFiles {outputs}~")];
        let log = execute(&folder, &disk, &[&prelude[..], &commands].concat());
        assert_eq!(log.matches("new symbol file").count(), 18, "{log}");
        folder.risc5(&format!("disk get {disk} {outputs} -o {system}")).output();
    }
    // It gets REAL literals wrong (1.0 becomes infinity), so it is no measure for the two modules with some.
    for name in outputs.split(' ').filter(|name| !["Texts.rsc", "ORS.rsc"].contains(name)) {
        assert!(
            folder.read(&format!("rebuilt/{name}")) == folder.read(&format!("original/{name}")),
            "{name} differs"
        );
    }
}

#[test]
fn oberon_goes_on_changing_a_directory_of_three_levels() {
    let folder = rebuild("");
    let large = Vec::from_iter((0..400_000u32).map(|index| (index % 251) as u8));
    folder.write("Large", &large);
    let numbered =
        |numbers: &mut dyn Iterator<Item = usize>| Vec::from_iter(numbers.map(|it| format!("N{it:03}")));
    let all = numbered(&mut (0..700));
    all.iter().for_each(|name| folder.write(name, name));
    folder.risc5(&format!("disk put rebuilt.dsk Large {}", all.join(" "))).output();

    // Full pages split, and then so many merge that the tree loses a level.
    let (copied, deleted) =
        (numbered(&mut (0..700).step_by(25)), numbered(&mut (0..700).filter(|it| it % 7 > 0)));
    let copies = Vec::from_iter(copied.iter().map(|name| format!("{name} => {name}.Copy")));
    let commands = [
        format!("System.CopyFiles Large => Large.Copy {}~", copies.join(" ")),
        format!("System.DeleteFiles {}~", deleted.join(" ")),
    ];
    let log = execute(&folder, "rebuilt.dsk", &commands);
    assert!(!log.contains("failed"), "{log}");

    folder.risc5("disk get rebuilt.dsk --all -o out").output();
    assert!(folder.read("out/Large.Copy") == large);
    let mut expected = numbered(&mut (0..700).step_by(7));
    expected.extend(copied.iter().map(|name| format!("{name}.Copy")));
    expected.sort();
    assert_eq!(
        Vec::from_iter(names(&folder.path("out")).into_iter().filter(|it| it.starts_with('N'))),
        expected
    );
    expected.iter().for_each(|name| assert_eq!(folder.read(&format!("out/{name}")), name.as_bytes()[..4]));
}
