//! How `boot --on board` types and clicks, with the emulator in place of the slow simulation. The oracle is
//! `--exec` on the emulator, which calls Oberon directly.

use std::path::Path;

use risc5::Ending;
use risc5::workstation::{BootOptions, Workstation};
use risc5_compiler::{Language, Source, backend, opt};
use risc5_workstation::Image;
use risc5_workstation::board::{Board, Emulated};

use crate::boot::{PROBE, execute, with_disk};
use crate::support::Folder;

const DESK: &str = r#"MODULE Desk; IMPORT Input, Display, Viewers, Texts, Oberon, MenuViewers, TextFrames;
  VAR W: Texts.Writer;
  PROCEDURE Say(words: ARRAY OF CHAR);
  BEGIN Texts.WriteString(W, words); Texts.WriteLn(W); Texts.Append(Oberon.Log, W.buf)
  END Say;
  PROCEDURE Codes*;
    VAR R: Texts.Reader; ch: CHAR;
  BEGIN Texts.OpenReader(R, Oberon.Par.text, Oberon.Par.pos);
    REPEAT Texts.Read(R, ch); Texts.WriteInt(W, ORD(ch), 4) UNTIL ch = "~"; Say("")
  END Codes;
  PROCEDURE Clear*;
    VAR buffer: Texts.Buffer;
  BEGIN NEW(buffer); Texts.OpenBuf(buffer); Texts.Delete(Oberon.Log, 0, Oberon.Log.len, buffer); Say("cleared")
  END Clear;
  PROCEDURE Caret*;
  BEGIN IF Oberon.Par.frame(TextFrames.Frame).hasCar THEN Say("a caret") ELSE Say("no caret") END
  END Caret;
  PROCEDURE Scroll*;
  BEGIN TextFrames.Show(Oberon.Par.frame(TextFrames.Frame), Oberon.Log.len)
  END Scroll;
  PROCEDURE Nested*;
    VAR F: TextFrames.Frame;
  BEGIN F := TextFrames.NewMenu("Probe.Echo", "~"); TextFrames.Call(F, 0, FALSE); ASSERT(F = NIL)
  END Nested;
  PROCEDURE Idle*;
    VAR i: INTEGER;
  BEGIN FOR i := 1 TO 1000 DO END
  END Idle;
  PROCEDURE Ask*;
    VAR ch: CHAR;
  BEGIN Say("Well?"); Input.Read(ch)
  END Ask;
  PROCEDURE Ignore(F: Display.Frame; VAR M: Display.FrameMsg); END Ignore;
  PROCEDURE Hide*; BEGIN Oberon.OpenTrack(0, Display.Width) END Hide;
  PROCEDURE Cover*;
    VAR F: Display.Frame; V: Viewers.Viewer;
  BEGIN Hide; NEW(F); F.handle := Ignore;
    V := MenuViewers.New(TextFrames.NewMenu("Cover", "System.Close"), F, TextFrames.menuH, 0, Display.Height); Say("covered")
  END Cover;
  PROCEDURE Uncover*; BEGIN Viewers.CloseTrack(0); Say("uncovered") END Uncover;
BEGIN Texts.OpenWriter(W)
END Desk."#;

fn with_desk() -> Folder {
    let folder = with_disk();
    folder.write("Probe.Mod", PROBE);
    folder.write("Desk.Mod", DESK);
    folder.risc5("disk put disk --text Probe.Mod Desk.Mod").output();
    let log = execute(&folder, "", &["ORP.Compile Probe.Mod/s Desk.Mod/s"], 0).0;
    assert!(!log.contains("FAILED"), "{log}");
    folder
}

fn board(disk: &Path, limit: Option<u64>) -> Board {
    let source = Source::decode("boot ROM", risc5_runtime::DISK_BOOT.as_bytes());
    let mut unit = risc5_compiler::analyze(&source, Language::Oberon, &|_| None).unwrap();
    opt::optimize(&mut unit.ir, opt::Level::Full);
    let rom = backend::generate(&unit.ir, &source).unwrap().code;
    let mut board = Board::new(Box::new(Emulated::new(Image::open(disk).unwrap(), &rom)), limit).unwrap();
    board.boot().unwrap();
    board
}

/// Runs the commands both ways. Their logs and endings must be the same, and with `same_screen` each picture.
#[track_caller]
fn compare(folder: &Folder, commands: &[&str], same_screen: bool) -> (Board, Workstation) {
    folder.write("copy", folder.read("disk"));
    let mut called = Workstation::new(&folder.path("copy"), &BootOptions::default()).unwrap();
    called.boot().unwrap();
    let mut typed = board(&folder.path("disk"), None);
    for command in commands {
        let endings = (typed.execute(command), called.execute(command));
        let logs = [typed.take_log(), called.take_log()].map(|log| String::from_utf8(log).unwrap());
        assert_eq!(logs[0], logs[1], "{command}");
        match endings {
            (Ok(outcome), Ok(run)) => assert_eq!(outcome.trapped, matches!(run.ending, Ending::Trapped(_))),
            (Err(error), Err(other)) => {
                assert!(other.to_string().ends_with(&error.to_string()), "{error}\n{other}")
            }
            endings => panic!("{command}: {endings:?}"),
        }
        assert!(!same_screen || typed.screen().bytes() == called.framebuffer(), "the screen after {command}");
    }
    (typed, called)
}

#[test]
fn typed_commands_leave_the_log_and_the_screen_of_called_ones() {
    let commands = [
        "Probe.Echo 7 -8",
        "Desk.Caret",
        "Hilbert.Draw",
        "Edit.Open Desk.Mod",
        "System.Directory *.Tool",
        "Probe.Fail",
        "Desk.Clear",
        "System.Grow",
        "Probe.Echo 1",
        "System.Grow",
        "Probe.Echo 2~",
    ];
    compare(&with_desk(), &commands, true);
}

#[test]
fn any_text_can_be_typed_and_is_removed() {
    let numbers = |last: u32, gap: &str| (1..=last).map(|it| format!("{gap}{it}")).collect::<String>();
    let lines = [
        format!("Desk.Codes {}\t\r\n~", String::from_iter(' '..'~')),
        format!("Probe.Echo 1 x{}", numbers(400, " ")),
        format!("Probe.Echo{}", numbers(30, "\n")),
        format!("Probe.Echo 3 {}", "WWWWWWWWWWWWWWW ".repeat(8)),
        format!("Probe.Echo 4 {}", "W".repeat(100)),
    ];
    let lines: Vec<_> = lines.iter().map(String::as_str).collect();
    let folder = with_desk();
    compare(&folder, &lines[..1], false);
    compare(&folder, &lines[1..], true);
}

#[test]
fn a_log_that_is_covered_or_scrolled_is_tidied_when_it_can_be() {
    let folder = with_desk();
    let (typed, called) =
        compare(&folder, &["Desk.Cover", "Probe.Echo 1", "Desk.Uncover", "Probe.Echo 2"], false);
    assert!(typed.screen().bytes() == called.framebuffer());
    let (mut typed, _) = compare(&folder, &["Desk.Scroll", "Probe.Echo 3", "Desk.Hide"], false);
    assert!(typed.execute("Probe.Echo").unwrap_err().to_string().contains("shows no text to type it into"));
}

#[test]
fn the_counts_are_those_of_the_call_and_garbage_is_collected() {
    let folder = with_desk();
    let (mut typed, mut called) = compare(&folder, &[["Probe.Litter"; 4], ["Desk.Idle"; 4]].concat(), true);
    let (outcome, run) = (typed.execute("Probe.Pause").unwrap(), called.execute("Probe.Pause").unwrap());
    assert!(outcome.counts.cycles > 5000 * 25_000 && matches!(run.ending, Ending::Done));
    let (outcome, run) = (typed.execute("Desk.Idle").unwrap(), called.execute("Desk.Idle").unwrap());
    assert!(outcome.counts.instructions.abs_diff(run.instructions) < 5, "{outcome:?} {run:?}");
}

#[test]
fn failures_are_those_of_the_emulator() {
    let folder = with_desk();
    compare(&folder, &["Nothing.Run", "Probe.Nothing", "Probe", "", "Desk.Nested", "Desk.Ask"], false);
    let mut typed = board(&folder.path("disk"), Some(12_000_000));
    for (command, words) in [
        ("Probe.ANameThatIsLongerThanAClick", "too long"),
        ("7.Up", "starts with a letter"),
        ("Probe.Echo é", "no key for 'é'"),
        ("Probe.Spin", "still busy after 12000000 instructions, in the module"),
    ] {
        let error = typed.execute(command).unwrap_err().to_string();
        assert!(error.contains(words) && typed.take_log().is_empty(), "{error}");
    }
}
