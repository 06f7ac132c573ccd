//! Disk images of both kinds.

use std::fs::{self, File};
use std::io::{Seek, SeekFrom, Write};

use crate::support::{Folder, repository};
use crate::{CLIENT, SOURCES, WRITTEN};

const KINDS: [(&str, u64); 2] = [("file system", 0), ("SD card", 268_436_480)];

/// A folder with the image `a.dsk`, whose file system starts at this byte.
fn with_image(offset: u64) -> Folder {
    let folder = Folder::new();
    let mut image = File::create(folder.path("a.dsk")).unwrap();
    image.seek(SeekFrom::Start(offset)).unwrap();
    image.write_all(&fs::read(repository(WRITTEN).join("files.dsk")).unwrap()).unwrap();
    folder
}

#[test]
fn a_disk_is_read_and_changed() {
    for (kind, offset) in KINDS {
        let folder = with_image(offset);
        let summary = format!("sound {kind}: 3 files, 2919 bytes; inner core of 640 bytes\n");
        assert_eq!(folder.risc5("disk check a.dsk").output(), summary);
        folder.risc5("disk get a.dsk --all --text").output();
        assert_eq!(folder.read("Shapes.Mod"), fs::read(repository(SOURCES).join("Shapes.Mod")).unwrap());
        folder.remove("Shapes.Mod");
        assert_eq!(folder.risc5("run Client.rsc").output(), CLIENT);

        folder.write("Notes", "new");
        folder.risc5("disk put a.dsk Notes").output();
        folder.risc5("disk rm a.dsk Shapes.Mod").output();
        assert_eq!(folder.risc5("disk ls a.dsk").output(), "Client.rsc\nNotes\nShapes.rsc\n");
    }
}

#[test]
fn its_inner_core_boots() {
    for (kind, offset) in KINDS {
        let folder = with_image(offset);
        folder.risc5("boot a.dsk --headless --dump-framebuffer screen").output();
        assert!(folder.read("screen").starts_with(b"RSC5"), "{kind}");
    }
}
