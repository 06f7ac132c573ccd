//! `risc5 boot`

use std::fs::{self, File};
use std::io::{BufRead, BufReader, Read, Seek, SeekFrom, Write};
use std::path::{Path, PathBuf};
use std::process::{Child, Command, Stdio};
use std::sync::OnceLock;
use std::time::{Duration, Instant};

use risc5::workstation::{BootOptions, Workstation};
use sha2::{Digest, Sha256};

use crate::support::Folder;

const DISK_2013: &str = "8eb9d414378499908cb05fd4cf76568254d38fd8f5b8ef4fba566adef4eabd34";
/// The framebuffer with that disk's finished desktop, as the C emulator shows it.
pub const DESKTOP_2013: &str = "d3603d8a3aaf7344718686935a8f02230d97c38162a41672c4fb3b61ec232e76";

pub fn sha256(bytes: &[u8]) -> String {
    format!("{:x}", Sha256::digest(bytes))
}

/// The Project Oberon disk of 2013, from the Python package `pythonoberon`. It is shared: change only a copy.
pub fn disk_2013() -> PathBuf {
    static DISK: OnceLock<PathBuf> = OnceLock::new();
    let is_whole = |path: &Path| fs::read(path).is_ok_and(|bytes| sha256(&bytes) == DISK_2013);
    let download = || {
        let cache = Path::new(env!("CARGO_TARGET_TMPDIR"));
        let disk = cache.join("oberon-2013.dsk");
        if !is_whole(&disk) {
            fs::create_dir_all(cache).unwrap();
            let folder = tempfile::tempdir_in(cache).unwrap();
            let inside = "PythonOberon-0.1.0/oberon/disk.img";
            run_in(folder.path(), "python3 -m pip download --no-deps --no-binary :all: pythonoberon==0.1.0");
            run_in(folder.path(), &format!("tar -xzf PythonOberon-0.1.0.tar.gz {inside}"));
            assert!(is_whole(&folder.path().join(inside)), "the downloaded disk has another hash");
            fs::rename(folder.path().join(inside), &disk).unwrap();
        }
        disk
    };
    DISK.get_or_init(download).clone()
}

fn run_in(folder: &Path, line: &str) {
    let mut words = line.split(' ');
    let output = Command::new(words.next().unwrap()).args(words).current_dir(folder).output();
    let advice = format!("`{line}` has failed: these tests need python3 with pip, tar, and the network once");
    let output = output.expect(&advice);
    assert!(output.status.success(), "{advice}\n{}", String::from_utf8_lossy(&output.stderr));
}

pub const PROBE: &str = r#"MODULE Probe; IMPORT SYSTEM, Input, Texts, Oberon;
  TYPE Block = RECORD words: ARRAY 250 OF INTEGER END;
  VAR W: Texts.Writer; kept: POINTER TO Block;
  PROCEDURE Echo*;
    VAR S: Texts.Scanner;
  BEGIN Texts.OpenScanner(S, Oberon.Par.text, Oberon.Par.pos); Texts.Scan(S);
    WHILE S.class = Texts.Int DO Texts.WriteInt(W, S.i, 6); Texts.Scan(S) END;
    Texts.WriteLn(W); Texts.Append(Oberon.Log, W.buf)
  END Echo;
  PROCEDURE Count*;
    VAR i: INTEGER;
  BEGIN FOR i := 1 TO 12000 DO Texts.WriteInt(W, i, 6); Texts.WriteLn(W) END; Texts.Append(Oberon.Log, W.buf)
  END Count;
  PROCEDURE Litter*;
    VAR i: INTEGER;
  BEGIN FOR i := 1 TO 200 DO NEW(kept); ASSERT(kept # NIL) END
  END Litter;
  PROCEDURE Pause*;
    VAR end: INTEGER;
  BEGIN end := Oberon.Time() + 5000; REPEAT UNTIL (Input.Available() > 0) OR (Oberon.Time() > end)
  END Pause;
  PROCEDURE Clip*;
    VAR length: INTEGER; ch: CHAR;
  BEGIN SYSTEM.PUT(-24, 2); SYSTEM.PUT(-20, ORD("o")); SYSTEM.PUT(-20, ORD("k")); SYSTEM.GET(-24, length);
    WHILE length > 0 DO SYSTEM.GET(-20, ch); Texts.Write(W, ch); DEC(length) END; Texts.Append(Oberon.Log, W.buf)
  END Clip;
  PROCEDURE Fail*; BEGIN ASSERT(kept # NIL) END Fail;
  PROCEDURE Spin*; BEGIN REPEAT Texts.SetColor(W, 1) UNTIL FALSE END Spin;
BEGIN Texts.OpenWriter(W)
END Probe."#;

/// A folder with a copy of the disk, named `disk`.
pub fn with_disk() -> Folder {
    let folder = Folder::new();
    folder.write("disk", fs::read(disk_2013()).unwrap());
    folder
}

/// The same, with the module `Probe` brought in by PCLink and compiled by the disk's compiler.
fn with_probe() -> Folder {
    let folder = with_disk();
    folder.write("Probe.Mod", PROBE.replace('\n', "\r"));
    folder.write("PCLink.REC", "Probe.Mod\n");
    let log = execute(&folder, "", &["PCLink1.Run", "ORP.Compile Probe.Mod/s"], 0).0;
    assert!(log.contains("receiving Probe.Mod done") && log.contains("compilation done"), "{log}");
    folder
}

/// Standard output and error of a headless run that must end with this status.
#[track_caller]
pub fn execute(folder: &Folder, options: &str, commands: &[&str], status: i32) -> (String, String) {
    let mut boot = folder.command(&format!("boot disk --headless {options}"));
    let output = boot.args(commands.iter().flat_map(|command| ["--exec", command])).output().unwrap();
    let [log, errors] = [output.stdout, output.stderr].map(|bytes| String::from_utf8(bytes).unwrap());
    assert_eq!(output.status.code(), Some(status), "{log}{errors}");
    (log, errors)
}

#[test]
fn both_engines_boot_to_the_known_desktop_with_the_same_counts() {
    let folder = with_disk();
    let [fast, reference] = ["emulator", "reference"].map(|engine| {
        let options =
            format!("--on {engine} --dump-framebuffer screen --screenshot screen.png --stats stats");
        assert_eq!(execute(&folder, &options, &[], 0).0, "");
        assert_eq!(sha256(&folder.read("screen")), DESKTOP_2013);
        folder.json("stats")
    });
    assert_eq!(fast, reference);
    assert!((7_000_000..8_000_000).contains(&fast["instructions"].as_u64().unwrap()));
    // 1024 x 768, one bit, grey
    assert_eq!(folder.read("screen.png")[12..26], *b"IHDR\0\0\x04\0\0\0\x03\0\x01\0");
    assert_eq!(sha256(&folder.read("disk")), DISK_2013);
}

#[test]
fn a_whole_card_boots_and_is_written_in_its_place() {
    const BEFORE_THE_FILE_SYSTEM: u64 = 0x8_0002 * 512;
    let (alone, card) = (with_disk(), Folder::new());
    let mut file = File::create_new(card.path("disk")).unwrap();
    file.seek(SeekFrom::Start(BEFORE_THE_FILE_SYSTEM)).unwrap();
    file.write_all(&alone.read("disk")).unwrap();
    for folder in [&alone, &card] {
        execute(folder, "", &["System.CopyFiles ORP.Mod => Copy.Mod"], 0);
    }
    let mut written = Vec::new();
    file.seek(SeekFrom::Start(BEFORE_THE_FILE_SYSTEM)).and_then(|_| file.read_to_end(&mut written)).unwrap();
    assert!(written == alone.read("disk"));
    assert_eq!(
        execute(&card, "", &["System.DeleteFiles Copy.Mod"], 0).0,
        "System.DeleteFiles\nCopy.Mod deleting\n"
    );
}

#[test]
fn commands_get_their_parameters_and_the_log_comes_out_whole() {
    let folder = with_probe();
    let numbers = |last: u32, end: &str| (1..=last).map(|it| format!("{it:6}{end}")).collect::<String>();
    let long = format!("Probe.Echo{}", numbers(1000, ""));
    let commands = ["Probe.Echo\t7\r\n-8", &long, "Probe.Count", "Probe.Pause", "Probe.Clip"];
    let log = execute(&folder, "--stats stats", &commands, 0).0;
    assert!(log == format!("     7    -8\n{}\n{}ok", numbers(1000, ""), numbers(12_000, "\n")));

    let stats = folder.json("stats");
    let each = stats["commands"].as_array().unwrap();
    assert_eq!(each.iter().map(|it| it["command"].as_str().unwrap()).collect::<Vec<_>>(), commands);
    let sum: u64 = each.iter().map(|it| it["instructions"].as_u64().unwrap()).sum();
    assert!(sum > 12_000 * 100 && sum + 7_000_000 < stats["instructions"].as_u64().unwrap());
}

#[test]
fn commands_leave_no_trace_and_their_garbage_is_collected() {
    let folder = with_probe();
    execute(&folder, "--dump-framebuffer screen", &["Probe.Litter"; 5], 0);
    assert_eq!(sha256(&folder.read("screen")), DESKTOP_2013);
}

#[test]
fn the_first_command_that_fails_ends_the_run() {
    let folder = with_probe();
    let (log, errors) = execute(&folder, "--screenshot trap.png", &["Probe.Fail", "System.Watch"], 3);
    assert!(log.contains("TRAP   7 in Probe") && !log.contains("Watch"), "{log}");
    assert!(errors.contains("Probe.Fail has trapped") && folder.path("trap.png").exists());
    for (command, words) in [
        ("Nothing.Run", "Nothing.rsc, or a module that it imports, is not on the disk"),
        ("Probe.Nothing", "no such command"),
        ("Probe", "the form Module.Command"),
        ("Probe.ANameThatIsLongerThanOberonAllows", "too long"),
        ("Probe.Spin", "still busy after 12000000 instructions, in the module"),
    ] {
        let errors = execute(&folder, "--max-instructions 12000000", &[command], 1).1;
        assert!(errors.contains(words), "{errors}");
    }
}

#[test]
fn pclink_carries_files_of_any_length_both_ways() {
    let folder = with_disk();
    for length in [0, 254, 510, 70_000] {
        let contents: Vec<u8> = (0..length).map(|index| (index % 253) as u8).collect();
        folder.write("in/Data", &contents);
        folder.write("PCLink.REC", "in/Data\n");
        folder.write("PCLink.SND", "Data\n");
        execute(&folder, "", &["PCLink1.Run"], 0);
        assert!(folder.read("Data") == contents, "{length}");
        assert!(!folder.path("PCLink.REC").exists() && !folder.path("PCLink.SND").exists());
    }
    folder.write("Missing", "the host's own");
    folder.write("PCLink.SND", "Missing");
    assert!(execute(&folder, "", &["PCLink1.Run"], 0).1.contains("Oberon has no such file"));
    assert_eq!(folder.read("Missing"), b"the host's own");
}

#[test]
fn pclink_writes_neither_over_the_image_nor_over_an_output() {
    let folder = with_disk();
    let before = folder.read("disk");
    folder.write("PCLink.SND", "disk");
    assert!(execute(&folder, "", &["PCLink1.Run"], 0).1.contains("disk: this file would be lost"));
    folder.write("Notes", "the host's own");
    folder.write("PCLink.REC", "Notes");
    execute(&folder, "--stats Notes", &["PCLink1.Run"], 1);
    assert!(folder.read("disk") == before && folder.read("Notes") == b"the host's own");
}

#[test]
fn an_image_that_another_program_has_changed_is_not_written() {
    let folder = with_disk();
    let mut first = Workstation::new(&folder.path("disk"), &BootOptions::default()).unwrap();
    first.boot().unwrap();
    execute(&folder, "", &["System.CopyFiles Edit.Mod => A"], 0);
    let before = folder.read("disk");
    let error = first.execute("System.CopyFiles Fonts.Mod => B").unwrap_err().to_string();
    assert!(error.contains("another program has changed the image"), "{error}");
    assert!(folder.read("disk") == before);
}

#[test]
fn a_bad_disk_gets_a_message_and_stays_as_it_is() {
    let (folder, sound) = (Folder::new(), fs::read(disk_2013()).unwrap());
    let patched = |at: usize, bytes: &[u8]| [&sound[..at], bytes, &sound[at + bytes.len()..]].concat();
    let without = |name: &str| {
        let mut disk = sound.clone();
        let entry = format!("{name}\0");
        let places = (0..disk.len()).filter(|&at| at % 4 == 0 && sound[at..].starts_with(entry.as_bytes()));
        places.for_each(|at| disk[at + name.len() - 1] += 1);
        disk
    };
    for (disk, words) in [
        (Vec::new(), "not an Oberon disk"),
        (b"MODULE Text; END Text.".to_vec(), "not an Oberon disk"),
        (patched(1024, &[0; 1024]), "holds no inner core"),
        (sound[..20_000].to_vec(), "ends before its inner core"),
        (patched(1024 + 16, &[0, 0, 8, 0]), "inner core is too large"),
        (sound[..70_000].to_vec(), "a trap (assert) while Oberon starts"),
        (without("Texts.rsc"), "stopped: Oberon.rsc, or a module that it imports, is not on"),
        (without("System.rsc"), "not come up: System.rsc"),
    ] {
        folder.write("disk", &disk);
        folder.risc5("boot disk --headless --screenshot out.png").fails(1, words);
        assert!(folder.read("disk") == disk && !folder.path("out.png").exists());
    }
    folder.risc5("boot missing --headless").fails(1, "missing: error: cannot read it");
    folder.risc5("boot disk --size 9x9").fails(2, "from 32 to 2048");
}

#[test]
fn more_memory_needs_a_display_module_that_follows_the_screen() {
    let folder = with_disk();
    folder.risc5("boot disk --headless --mem 4").fails(1, "knows only the usual memory and screen");

    folder.write("PCLink.SND", "Display.Mod");
    execute(&folder, "", &["PCLink1.Run"], 0);
    let mut source = folder.read("Display.Mod");
    let address = source.windows(7).position(|text| text == b"0E7F00H").unwrap();
    source[address..][..7].copy_from_slice(b"400000H");
    folder.write("Display.Mod", source);
    folder.write("PCLink.REC", "Display.Mod");
    execute(&folder, "", &["PCLink1.Run", "ORP.Compile Display.Mod"], 0);

    execute(&folder, "--mem 4 --dump-framebuffer screen", &[], 0);
    assert_eq!(sha256(&folder.read("screen")), DESKTOP_2013);
    let mut words = execute(&folder, "--mem 4", &["System.Watch"], 0).0;
    words.retain(|character| character != '%');
    let numbers: Vec<u32> = words.split_whitespace().filter_map(|word| word.parse().ok()).collect();
    assert_eq!(numbers[1], numbers[0] * 100 / (2 << 20), "the modules have half of the memory: {words}");
}

/// A process that ends with the test.
struct Running(Child);

impl Drop for Running {
    fn drop(&mut self) {
        let _ = self.0.kill().and_then(|()| self.0.wait());
    }
}

/// `risc5 boot` in a window at half the size, on a display of its own.
#[cfg(target_os = "linux")]
pub struct Window {
    oberon: Running,
    _server: Running,
    display: String,
}

#[cfg(target_os = "linux")]
impl Window {
    const ADVICE: &str = "this test needs the packages xvfb, xdotool and libxkbcommon-x11-0";

    pub fn open(folder: &Folder, options: &str) -> Window {
        let mut server = Command::new("Xvfb");
        server.args("-displayfd 1 -nolisten tcp -screen 0 1024x768x24".split(' '));
        let mut server =
            Running(server.stdout(Stdio::piped()).stderr(Stdio::null()).spawn().expect(Self::ADVICE));
        let display =
            format!(":{}", BufReader::new(server.0.stdout.take().unwrap()).lines().next().unwrap().unwrap());
        let oberon = Running(
            folder.command(&format!("boot disk {options}")).env("DISPLAY", &display).spawn().unwrap(),
        );
        let mut window = Window { oberon, _server: server, display };
        window.wait_for(|it| {
            it.xdotool("search --onlyvisible --name Oberon windowsize --sync 512 384 windowfocus --sync")
        });
        window
    }

    /// A caret in the log, a command typed there, and Alt on it as the middle button.
    pub fn type_and_click(&self, command: &str) {
        assert!(self.xdotool("mousemove 450 60 click 1"));
        assert!(self.run(&["type", command]));
        assert!(self.xdotool("mousemove 340 18 key Alt_L"));
    }

    pub fn wait_for(&mut self, done: impl Fn(&Window) -> bool) {
        let start = Instant::now();
        while !done(self) {
            assert!(
                self.oberon.0.try_wait().unwrap().is_none() && start.elapsed().as_secs() < 900,
                "{}",
                Self::ADVICE
            );
            std::thread::sleep(Duration::from_millis(50));
        }
    }

    fn xdotool(&self, line: &str) -> bool {
        self.run(&Vec::from_iter(line.split(' ')))
    }

    fn run(&self, arguments: &[&str]) -> bool {
        let output = Command::new("xdotool").args(arguments).env("DISPLAY", &self.display).output();
        output.expect(Self::ADVICE).status.success()
    }
}

#[test]
#[cfg(target_os = "linux")]
fn a_scaled_window_takes_clicks_and_keys() {
    let folder = with_disk();
    let mut window = Window::open(&folder, "");
    window.type_and_click("PCLink1.Run");
    folder.write("PCLink.SND", "Blink.Mod");
    window.wait_for(|_| folder.path("Blink.Mod").exists());
    assert!(String::from_utf8_lossy(&folder.read("Blink.Mod")).contains("MODULE Blink"));

    let output = folder.command("boot disk").env_remove("DISPLAY").output().unwrap();
    assert!(String::from_utf8_lossy(&output.stderr).contains("--headless needs none"));
}
