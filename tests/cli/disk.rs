//! `risc5 disk`

use std::fs::{self, File};
use std::io::{Read, Seek, SeekFrom, Write};

use crate::support::{Folder, names};

const CARD_OFFSET: u64 = 0x80002 * 512;

/// With the image `a.dsk` of the files `One` and `Two`, in sectors 64 and 65.
fn with_image() -> Folder {
    let folder = Folder::new();
    folder.write("One", "1");
    folder.write("Two", "22");
    folder.risc5("disk new a.dsk One Two").output();
    folder
}

fn patch(folder: &Folder, image: &str, offset: u64, bytes: &[u8]) {
    let mut file = File::options().write(true).open(folder.path(image)).unwrap();
    file.seek(SeekFrom::Start(offset)).unwrap();
    file.write_all(bytes).unwrap();
}

/// A failure that leaves `a.dsk` and its folder as they were.
#[track_caller]
fn refused(folder: &Folder, arguments: &str, words: &str) {
    let state = || (folder.read("a.dsk"), names(&folder.path("")));
    let before = state();
    folder.risc5(arguments).fails(1, words);
    assert!(state() == before, "risc5 {arguments} has changed something");
}

#[test]
fn files_go_in_and_come_out() {
    let folder = with_image();
    let large = Vec::from_iter((0..400_000u32).map(|index| (index % 251) as u8));
    folder.write("in/Large.Data", &large);
    folder.write("in/One", "eins");
    folder.risc5("disk put a.dsk in/Large.Data in/One").output();
    folder.risc5("disk rm a.dsk Two Two").output();
    assert_eq!(folder.risc5("disk ls a.dsk").output(), "Large.Data\nOne\n");
    assert_eq!(folder.risc5("disk ls -l a.dsk").output(), format!("Large.Data{:29}\nOne{:36}\n", 400_000, 4));
    assert_eq!(
        folder.risc5("disk check a.dsk").output(),
        "sound file system: 2 files, 400004 bytes; no inner core\n"
    );
    folder.risc5("disk get a.dsk --all -o out").output();
    assert_eq!(names(&folder.path("out")), ["Large.Data", "One"]);
    assert!(folder.read("out/Large.Data") == large);
    folder.risc5("disk get a.dsk One").output();
    assert_eq!(folder.read("One"), b"eins");
}

#[test]
fn a_card_keeps_what_lies_around_its_file_system() {
    let folder = with_image();
    folder.risc5("disk new card.img --card One").output();
    let places = [510, CARD_OFFSET - 4, CARD_OFFSET + (65 << 20)];
    places.iter().for_each(|&offset| patch(&folder, "card.img", offset, b"mine"));
    folder.risc5("disk put card.img Two").output();
    assert_eq!(
        folder.risc5("disk check card.img").output(),
        "sound SD card: 2 files, 3 bytes; no inner core\n"
    );

    let mut card = File::open(folder.path("card.img")).unwrap();
    let mut read = |offset, length| {
        let mut bytes = vec![0; length];
        card.seek(SeekFrom::Start(offset)).and_then(|_| card.read_exact(&mut bytes)).unwrap();
        bytes
    };
    places.iter().for_each(|&offset| assert_eq!(read(offset, 4), b"mine"));
    let alone = folder.read("a.dsk");
    assert!(read(CARD_OFFSET, alone.len()) == alone);
}

#[test]
fn only_texts_are_converted() {
    let folder = with_image();
    folder.write("Note.Text", "\u{FEFF}caf\u{E9}\r\nend\n");
    folder.write("Binary", b"a\0\0\r\n");
    folder.risc5("disk put a.dsk --text Note.Text Binary").output();
    folder.risc5("disk get a.dsk Note.Text Binary -o raw").output();
    let stored = folder.read("raw/Note.Text");
    assert!(stored.starts_with(b"\xF1") && stored.ends_with(b"caf\xE9\rend\r"));

    folder.risc5("disk put a.dsk --text raw/Note.Text").output();
    folder.risc5("disk get a.dsk --all --text -o plain").output();
    assert_eq!(folder.read("plain/Note.Text"), "caf\u{E9}\nend\n".as_bytes());
    assert_eq!([folder.read("raw/Binary"), folder.read("plain/Binary")], [b"a\0\0\r\n"; 2]);

    folder.write("Arrow", "a\nb \u{2192} c");
    refused(&folder, "disk put a.dsk --text Arrow", "Arrow: error: line 2 has '\u{2192}' (U+2192)");
}

#[test]
fn a_command_that_fails_changes_nothing() {
    let folder = with_image();
    folder.write("Three", "333");
    folder.write("my_file", "");
    folder.write("other/Three", "drei");
    folder.write("Huge", vec![0; 3_210_913]);
    for command in ["put", "new"] {
        let refused =
            |rest: &str, words| refused(&folder, &format!("disk {command} a.dsk Three {rest}"), words);
        refused("Missing", "Missing: error: cannot read it");
        refused("my_file", "\"my_file\" is no Oberon file name");
        refused("other/Three", "Three would have the same name");
        refused("Huge", "the file has 3210913 bytes, and one on an Oberon disk can have 3210912");
        refused("a.dsk", "cannot be put into itself");
        refused("--core One", "One: error: bad object file");
    }
    refused(&folder, "disk rm a.dsk One two", "there is no file two, but there is Two");
    refused(&folder, "disk get a.dsk One Four -o out", "there is no file Four");
    refused(&folder, "disk ls One", "One: error: this is no Oberon disk image");
    refused(&folder, "disk put other One", "only an image in a plain file");
    refused(&folder, "disk new One Two", "no Oberon disk image, so it is not replaced");
    assert_eq!(folder.read("One"), b"1");
    for incomplete in ["get", "put", "rm"] {
        folder.risc5(&format!("disk {incomplete} a.dsk")).fails(2, "required");
    }
}

#[test]
fn a_damaged_image_gives_up_its_whole_files_and_is_not_changed() {
    let folder = with_image();
    patch(&folder, "a.dsk", 63 * 1024, b"oops");
    let message = "a.dsk: error: sector 64 (file One): it begins with 73706F6F";
    for command in ["check a.dsk", "ls a.dsk", "get a.dsk One -o out", "put a.dsk One", "rm a.dsk Two"] {
        refused(&folder, &format!("disk {command}"), message);
    }
    folder.risc5("disk get a.dsk --all -o out").fails(1, message);
    assert_eq!((names(&folder.path("out")), folder.read("out/Two")), (vec!["Two".into()], b"22".into()));
}

#[test]
fn a_name_in_an_image_stays_in_the_output_folder() {
    for name in ["../Out", "A/../../Out", "..", "A\\..\\Out", ""] {
        let folder = with_image();
        patch(&folder, "a.dsk", 64, format!("{name}\0").as_bytes());
        folder.risc5("disk get a.dsk --all -o out").fails(1, "is no Oberon file name");
        folder.risc5(&format!("disk get a.dsk Two {name} -o out")).fails(1, "is no Oberon file name");
        assert_eq!(names(&folder.path("")), ["One", "Two", "a.dsk", "out"]);
        assert_eq!(names(&folder.path("out")), ["Two"]);
    }
    let folder = with_image();
    folder.write("old/a.dsk", "small");
    folder.risc5("disk put a.dsk old/a.dsk").output();
    refused(&folder, "disk get a.dsk --all", "holds a file of its own name");
}

#[test]
fn commands_at_the_same_time_lose_no_file() {
    let folder = with_image();
    let start = |number| {
        folder.write(&format!("F{number}"), "");
        folder.command(&format!("disk put a.dsk F{number}")).spawn().unwrap()
    };
    for mut child in Vec::from_iter((0..8).map(start)) {
        assert!(child.wait().unwrap().success());
    }
    assert_eq!(folder.risc5("disk ls a.dsk").output().lines().count(), 10);
}

#[test]
fn the_core_is_linked_from_objects_beside_it_or_on_the_disk() {
    let folder = Folder::with(&[
        "MODULE Base; VAR x*: INTEGER; END Base.",
        "MODULE Top; IMPORT Base; BEGIN LED(Base.x) END Top.",
        "MODULE Fat; VAR a*: ARRAY 16000 OF INTEGER; END Fat.",
    ]);
    folder.risc5("build Top.Mod Fat.Mod").output();
    folder.risc5("disk new a.dsk --core Top.rsc Base.rsc").output();
    assert!(folder.risc5("disk check a.dsk").output().contains("inner core of"));
    let image = folder.read("a.dsk");
    assert_eq!(image[1024 + 0x100..][..5], *b"Base\0");

    folder.remove("Base.rsc");
    folder.risc5("disk put a.dsk --core Top.rsc").output();
    assert!(folder.read("a.dsk") == image);
    refused(&folder, "disk new a.dsk --core Top.rsc", "Base.rsc is neither beside it nor on the disk");
    refused(&folder, "disk put a.dsk --core Fat.rsc", "a disk's boot area has 63488");
    folder.write("Base.Mod", "MODULE Base; VAR x*, y*: INTEGER; END Base.");
    folder.risc5("build Base.Mod").output();
    refused(&folder, "disk put a.dsk --core Top.rsc", "key conflict");
}

#[cfg(unix)]
mod unix {
    use std::os::unix::fs::{PermissionsExt, symlink};
    use std::process::Command;

    use super::*;

    #[test]
    fn a_link_in_the_output_folder_is_not_followed() {
        let folder = with_image();
        fs::create_dir(folder.path("out")).unwrap();
        symlink("../One", folder.path("out/Two")).unwrap();
        refused(&folder, "disk get a.dsk --all -o out", "out/Two: error: this is a link");
        assert_eq!(folder.read("One"), b"1");
    }

    #[test]
    fn an_image_keeps_its_links_and_permissions() {
        let folder = with_image();
        let set_mode =
            |mode| fs::set_permissions(folder.path("a.dsk"), fs::Permissions::from_mode(mode)).unwrap();
        set_mode(0o600);
        symlink("a.dsk", folder.path("link.dsk")).unwrap();
        folder.risc5("disk rm link.dsk One").output();
        assert_eq!(folder.risc5("disk ls a.dsk").output(), "Two\n");
        assert_eq!(fs::metadata(folder.path("a.dsk")).unwrap().permissions().mode() & 0o777, 0o600);
        set_mode(0o400);
        refused(&folder, "disk rm a.dsk Two", "read-only");
    }

    /// A limit on the size of files kills the command in the middle of a write, or fails the write as a full disk does.
    #[test]
    fn a_write_that_is_cut_short_leaves_the_old_image() {
        for (prelude, status) in [("", None), ("trap '' XFSZ;", Some(1))] {
            let folder = with_image();
            folder.write("Large", vec![1; 500_000]);
            let before = folder.read("a.dsk");
            let script = format!("{prelude} ulimit -c 0; ulimit -f 200; exec \"$0\" disk put a.dsk Large");
            let mut shell = Command::new("sh");
            shell.args(["-c", &script, env!("CARGO_BIN_EXE_risc5")]).current_dir(folder.path(""));
            assert_eq!(shell.output().unwrap().status.code(), status);
            assert!(folder.read("a.dsk") == before);
        }
    }
}

#[test]
fn a_card_has_the_same_sectors_and_takes_little_room() {
    let folder = with_image();
    folder.risc5("disk card a.dsk -o card.img").fails(0, "a.dsk: warning: the image has no inner core");
    let (disk, mut file) = (folder.read("a.dsk"), File::open(folder.path("card.img")).unwrap());
    let mut volume = vec![0; disk.len()];
    file.seek(SeekFrom::Start(CARD_OFFSET)).and_then(|_| file.read_exact(&mut volume)).unwrap();
    assert!(volume == disk);

    // A card as the input, and a change to the result.
    folder.write("Three", "333");
    folder.risc5("disk card card.img -o again.img").fails(0, "warning");
    folder.risc5("disk put again.img Three").output();
    assert_eq!(folder.risc5("disk ls again.img").output(), "One\nThree\nTwo\n");
    let metadata = fs::metadata(folder.path("again.img")).unwrap();
    assert_eq!(metadata.len(), 320 << 20);
    #[cfg(target_os = "linux")]
    assert!(std::os::unix::fs::MetadataExt::blocks(&metadata) * 512 < 4 << 20);

    refused(&folder, "disk card a.dsk -o One", "no Oberon disk image, so it is not replaced");
    fs::create_dir(folder.path("folder")).unwrap();
    folder.risc5("disk card a.dsk -o folder").fails(1, "give that to a card flasher");
    patch(&folder, "a.dsk", 63 * 1024, b"oops");
    refused(&folder, "disk card a.dsk -o new.img", "a damaged image is not put on a card");
}

#[test]
fn a_desktop_finds_a_volume_on_a_card_and_oberon_boots_from_it() {
    let folder = Folder::new();
    folder.write("a.dsk", fs::read(crate::boot::disk_2013()).unwrap());
    assert_eq!(folder.risc5("disk card a.dsk -o card.img").errors, "");
    let util_linux = |tool: &str, arguments: &str| {
        let mut command = std::process::Command::new(tool);
        command.env("PATH", "/usr/sbin:/usr/bin:/sbin:/bin").current_dir(folder.path(""));
        let output = command.args(arguments.split(' ')).output().expect("`apt install util-linux`");
        Vec::from_iter(String::from_utf8(output.stdout).unwrap().split_whitespace()).join(" ")
    };
    assert_eq!(
        util_linux("partx", "-g -o START,SECTORS,TYPE card.img"),
        "2048 522240 0xe 524288 131072 0xda"
    );
    assert_eq!(util_linux("blkid", "-p -O 1048576 -o value -s LABEL -s VERSION card.img"), "OBERON FAT16");
    for image in ["a.dsk", "card.img"] {
        folder.risc5(&format!("boot {image} --headless --dump-framebuffer {image}.screen")).output();
    }
    assert!(folder.read("a.dsk.screen") == folder.read("card.img.screen"));
}
