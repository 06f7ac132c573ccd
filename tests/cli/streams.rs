//! Input, output and arguments.

use std::io::{Read, Write};
use std::process::Stdio;

use crate::support::{Folder, WAYS};

const ECHO: &str = r#"MODULE Echo; IMPORT In, Out; VAR ch: CHAR;
    BEGIN Out.Char(">"); In.Char(ch); WHILE In.Done DO Out.Char(ch); In.Char(ch) END END Echo."#;

#[test]
fn every_byte_passes_both_ways() {
    // Among them are the escape with each byte that may follow it, and the escape at the very end.
    let input: Vec<u8> = (0..=255).flat_map(|byte| [byte, 0x10]).collect();
    for way in WAYS.iter().chain(&["--on verilator"]) {
        let run = Folder::with(&[ECHO]).feed(&format!("run {way} Echo.Mod"), input.clone());
        assert_eq!((run.status, run.bytes), (Some(0), [b">", &input[..]].concat()), "{way}");
    }
}

#[test]
fn input_that_looks_like_utf_16_can_stay_as_it_is() {
    let (folder, input) = (Folder::with(&[ECHO]), b"\xFF\xFEa\0\xE9\0");
    assert_eq!(folder.feed("run Echo.Mod", input).output(), ">aé");
    assert_eq!(folder.feed("run --binary-input Echo.Mod", input).bytes, [b">", &input[..]].concat());
}

#[test]
fn lines_of_input_end_in_a_line_feed_however_they_were_saved() {
    let folder = Folder::with(&[ECHO]);
    for saved in ["a\r\n\r\nb\r\n", "a\r\rb\r", "a\n\nb\n\x1A", "\u{FEFF}a\r\n\r\nb\r\n\x1A"] {
        assert_eq!(folder.feed("run Echo.Mod", saved).output(), ">a\n\nb\n", "{saved:?}");
        assert_eq!(folder.feed("run --binary-input Echo.Mod", saved).output(), format!(">{saved}"));
    }
    assert_eq!(folder.feed("run Echo.Mod", "a\r\n\0\x1A").output(), ">a\r\n\0\x1A", "not a text");
}

#[test]
fn a_string_may_stand_in_curly_quotes() {
    let folder = Folder::with(&[r#"MODULE Quoted; IMPORT In, Out; VAR s: ARRAY 8 OF CHAR;
        BEGIN In.String(s); WHILE In.Done DO Out.String(s); Out.Char(";"); In.String(s) END END Quoted."#]);
    let read = |input: &[u8]| folder.feed("run Quoted.Mod", input).output();
    assert_eq!(read("“1234567” “” “€\"’” \"”\" “12345678”".as_bytes()), "1234567;;€\"’;”;");
    assert_eq!(read(b"\x93a b\x94 \x93open\n\x94"), "a b;");
}

#[test]
fn a_prompt_shows_before_the_program_waits() {
    let folder = Folder::with(&[ECHO]);
    let mut child =
        folder.command("run Echo.Mod").stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap();
    let mut seen = [0];
    child.stdout.as_mut().unwrap().read_exact(&mut seen).unwrap();
    child.stdin.take().unwrap().write_all(b"yes").unwrap();
    assert_eq!((&seen, &child.wait_with_output().unwrap().stdout[..]), (b">", &b"yes"[..]));
}

#[test]
fn a_closed_pipe_ends_the_run_quietly() {
    let folder = Folder::with(&["MODULE Yes; IMPORT Out; BEGIN REPEAT Out.Ln UNTIL FALSE END Yes."]);
    for arguments in ["run Yes.Mod", "run --on ir Yes.Mod", "show asm Yes.Mod"] {
        let (reader, writer) = std::io::pipe().unwrap();
        drop(reader);
        let output = folder.command(arguments).stdout(writer).output().unwrap();
        assert_eq!((output.status.code(), &output.stderr[..]), (Some(0), &b""[..]), "{arguments}");
    }
}

#[test]
fn arguments_may_be_negative_and_options_may_follow() {
    let folder = Folder::with(&["MODULE List; PROCEDURE All*; VAR n: INTEGER;
        BEGIN OpenInput; WHILE ~eot() DO ReadInt(n); WriteChar(32); WriteInt(n, 1) END END All; END List."]);
    for way in WAYS {
        let output = folder.risc5(&format!("run List.Mod List.All -3 0FFH -2147483648 -7~ 9 {way}")).output();
        assert_eq!(output, " -3 255 -2147483648 -7");
        assert_eq!(folder.risc5(&format!("run {way} List.Mod List.All")).output(), "");
    }
}

#[cfg(unix)]
#[test]
fn stats_can_follow_the_output_in_one_file() {
    let folder = Folder::copy_of("examples");
    let log = std::fs::File::create(folder.path("log")).unwrap();
    assert!(folder.command("run --stats /dev/stdout Hello.Mod").stdout(log).status().unwrap().success());
    assert!(folder.read("log").starts_with(b"Hello, RISC5!\n{\"cycles\":"));
}
