//! Images in each format.

use std::collections::VecDeque;

use risc5_emulator::{Engine, Reference, Serial};
use risc5_runtime::protocol::{Decoder, Message};

use crate::support::Folder;
use crate::{CLIENT, WRITTEN};

#[test]
fn an_elf_image_runs_its_own_command_or_another() {
    let folder = Folder::copy_of(WRITTEN);
    for engine in ["emulator", "reference"] {
        assert_eq!(folder.risc5(&format!("run --on {engine} client.elf")).output(), format!("{CLIENT}7\n"));
    }
    assert_eq!(folder.risc5("run client.elf Client.Put 0").output(), format!("{CLIENT}0\n"));
    folder.risc5("run client.elf Client.Put 2").fails(3, "called from Client.Put at Client.Mod:13:40");
    folder.risc5("profile --top 99 client.elf").fails(0, "Client.Mod:27");
}

/// The host's end of the serial line.
#[derive(Default)]
struct Host {
    input: VecDeque<u8>,
    output: Vec<u8>,
    decoder: Decoder,
}

impl Serial for Host {
    fn transmit(&mut self, byte: u8) {
        self.decoder.push(byte, &mut self.output);
    }

    fn receive(&mut self) -> Option<u8> {
        self.input.pop_front()
    }

    fn finished(&self) -> bool {
        self.decoder.message().is_some()
    }
}

/// No command reads these two formats, so they go into memory as a test bench would put them there.
#[test]
fn raw_images_run_from_address_0_and_speak_the_serial_protocol() {
    let folder = Folder::copy_of(WRITTEN);
    let binary = folder.read("divide.bin").as_chunks().0.iter().copied().map(u32::from_le_bytes).collect();
    let text = String::from_utf8(folder.read("divide.hex")).unwrap();
    let hex = Vec::from_iter(text.lines().map(|line| u32::from_str_radix(line, 16).unwrap()));
    for words in [binary, hex] {
        let mut host = Host { input: b"2\n".iter().copied().collect(), ..Host::default() };
        Reference::new(&words).unwrap().run(&mut host, 100_000).unwrap();
        assert!(matches!(host.decoder.message(), Some(Message::Exit)));
        assert_eq!(host.output, b"42\n");
    }
}
