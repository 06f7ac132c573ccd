//! `risc5 fpga flash`, and the bootloader that a ULX3S may have.

use super::mocks::Mocks;

const WRITE: &str = "openFPGALoader -b ulx3s -f risc5.bit";

/// The first commands of a bitstream for the ECP5, after a header whose length is no multiple of 4.
fn bitstream(control_0: u32) -> Vec<u8> {
    let words = [0xFFFF_BDB3, !0, 0x3B00_0000, 0xE200_0000, 0x4111_3043, 0x2200_0000, control_0, 0x4600_0000];
    [&[0xFF; 285][..], words.map(u32::to_be_bytes).as_flattened()].concat()
}

#[test]
fn a_bootloader_is_kept_unless_an_offset_says_otherwise() {
    let mocks = Mocks::new(80.0);
    mocks.flash_memory(&bitstream(0x4010_0038));
    let calls = mocks.refuses("flash --board ulx3s", "Give --offset 2048K to keep it");
    assert!(!calls.iter().any(|call| call.starts_with(WRITE)), "{calls:?}");
    for offset in ["2048K", "2M", "0x200000"] {
        let (calls, progress) = mocks.fpga(&format!("flash --board ulx3s --offset {offset}"), 0);
        assert_eq!(calls[1..], [format!("{WRITE} --offset 2097152")]);
        assert!(!progress.contains("warning"), "{progress}");
    }
    assert_eq!(mocks.fpga("flash --board ulx3s --offset 0", 0).0, [WRITE]);
    for offset in ["1M", "2049K", "3M", "0xFFFF0000"] {
        let words = "or 2048K for the bootloader";
        assert!(mocks.refuses(&format!("flash --board ulx3s --offset {offset}"), words).is_empty());
    }
    mocks.refuses("flash --board tangnano20k --offset 2M", "--offset must be 0");
    mocks.fpga("flash --board ulx3s --offset 2M --volatile", 2);
    mocks.flash_memory(&bitstream(0x4000_003B));
    assert!(mocks.fpga("flash --board ulx3s --offset 2M", 0).1.contains("no bootloader was found"));
}

#[test]
fn any_other_contents_are_overwritten() {
    let mocks = Mocks::new(80.0);
    for start in [bitstream(0x4000_003B), Vec::new()] {
        mocks.flash_memory(&start);
        let (calls, progress) = mocks.fpga("flash --board ulx3s", 0);
        assert!(calls.last().unwrap() == WRITE && progress.contains("has no bootloader"), "{progress}");
    }
    // openFPGALoader can succeed without having read anything.
    mocks.tool("openFPGALoader", "");
    for format in ["human", "short", "json"] {
        let errors = mocks.fpga(&format!("flash --board ulx3s --message-format {format}"), 0).1;
        assert!(errors.contains("warning") && errors.contains("If it has, this overwrites it"), "{errors}");
    }
    let (calls, progress) = mocks.fpga("flash --board tangnano20k", 0);
    assert!(calls.len() == 4 && !progress.contains("bootloader"), "{calls:?}");
}

#[test]
fn a_protected_flash_memory_is_named_as_the_cause() {
    let mocks = Mocks::new(80.0);
    // The cause is not among the last lines.
    mocks.tool(
        "openFPGALoader",
        "echo Error: block protection is set >&2; for line in 1 2 3 4 5 6; do echo $line; done; exit 1",
    );
    for (options, is_offered) in [("", true), ("--offset 0", true), ("--offset 2M", false)] {
        let errors = mocks.fpga(&format!("flash --board ulx3s {options}"), 1).1;
        let error = errors.split_once("error: ").unwrap().1;
        assert!(error.contains("write-protected") && error.contains("--unprotect-flash"), "{error}");
        assert!(!error.contains("plugged in") && error.contains("--offset 2048K") == is_offered, "{error}");
    }
}
