//! The readers of objects, symbol files, images and disks.

use std::path::Path;
use std::sync::LazyLock;

use risc5_compiler::{Language, Source};
use risc5_isa::memory::RAM_BYTES;
use risc5_loader::disk::{Name, Volume, text as oberon_text};
use risc5_loader::{Entry, Hooks, Image};
use risc5_rsc::Module;

use super::{files, text};

const BASE: &str = include_str!("../../../compiler/tests/oberon/programs/Base.Mod");
const MIDDLE: &str = include_str!("../../../compiler/tests/oberon/programs/Middle.Mod");
const NUMBERS: &str = include_str!("../../../examples/Numbers.Mod");

pub fn object(bytes: &[u8]) -> bool {
    let Ok(module) = Module::read(bytes) else { return false };
    assert_eq!(Module::read(&module.write()).as_ref(), Ok(&module));
    let Some(image) = link(module) else { return false };
    assert_eq!(Image::from_elf(&image.to_elf()).unwrap().words, image.words);
    true
}

/// Wirth's compiler's objects, and ours, which have debug tables.
pub fn objects(root: &Path) -> Vec<Vec<u8>> {
    let sources = files(root, "Mod").into_iter().step_by(6).chain([BASE.into(), NUMBERS.into()]);
    let compile = |bytes: Vec<u8>| {
        text::compile(&Source::decode("Input", &bytes), Language::Oberon, &text::runtime_symbols)
    };
    sources.filter_map(compile).map(|object| object.write()).chain(files(root, "rsc")).collect()
}

/// Links a module with a stand-in for each of its imports and for the runtime.
fn link(module: Module) -> Option<Image> {
    if module.standalone {
        return risc5_loader::link_standalone(&module, RAM_BYTES).ok();
    }
    let stand_in = |name: &str, key| Module {
        name: name.into(),
        key,
        code: vec![0],
        entries: vec![0; 32],
        ..Module::default()
    };
    let entry = Entry { module: "runtime.Kernel".into(), number: 1 };
    let mut modules = vec![stand_in(&entry.module, 0)];
    modules.extend(module.imports.iter().map(|import| stand_in(&import.name, import.key)));
    modules.push(module);
    let hooks = Hooks { verify: entry.clone(), exit: entry.clone(), trap: entry, allocate: None };
    risc5_loader::link(&modules, &hooks, RAM_BYTES).ok()
}

pub fn image(bytes: &[u8]) -> bool {
    let Ok(mut image) = Image::from_elf(bytes) else { return false };
    _ = image.set_command("Numbers.Gcd", "1 2");
    assert_eq!(Image::from_elf(&image.to_elf()).unwrap().words, image.words);
    true
}

pub fn images(root: &Path) -> Vec<Vec<u8>> {
    let linked = objects(root).into_iter().filter_map(|bytes| link(Module::read(&bytes).unwrap()));
    linked.map(|image| image.to_elf()).filter(|file| file.len() < 12_000).collect()
}

/// The input is imported as `Base` or as `Middle`, with its key mended so that the reader looks further.
pub fn symbol_file(bytes: &[u8]) -> bool {
    const CLIENTS: [&str; 4] = [
        MIDDLE,
        "MODULE M; IMPORT Base; CONST a* = Base.count; b* = Base.pi; c* = Base.bits; d* = Base.none;
           VAR s*: Base.Secret; n*: Base.NodeDesc; t*: Base.Table; v*: Base.Visit; yes: BOOLEAN;
         BEGIN NEW(s); n := s^; t := n.table; v := n.visit;
           yes := v(Base.pair.a, s.code, Base.mark) & Base.IsSecret(t[s.key]) & (Base.root IS Base.Secret) & Base.yes
         END M.",
        "MODULE M; IMPORT Middle; TYPE Twig* = RECORD (Middle.LeafDesc) END; VAR leaf*: Middle.Leaf; twig: Twig;
         BEGIN NEW(leaf); leaf^ := twig; Middle.Use(twig, leaf.secret); leaf := Middle.first(Middle.Leaf) END M.",
        "MODULE M; IMPORT Base, Middle; BEGIN Base.root.key := Middle.first.key END M.",
    ];
    let mut bytes = bytes.to_vec();
    if let Some((header, rest)) = bytes.split_at_mut_checked(8) {
        let key = rest.as_chunks().0.iter().map(|&word| u32::from_le_bytes(word)).fold(0, u32::wrapping_add);
        header[4..].copy_from_slice(&key.to_le_bytes());
    }
    let [base, middle] = &*SYMBOL_FILES;
    let is_middle = bytes.get(8) == Some(&b'M');
    let imports = |name: &str| match name {
        "Base" => Some(if is_middle { &base[..] } else { &bytes[..] }),
        "Middle" => Some(if is_middle { &bytes[..] } else { &middle[..] }),
        _ => None,
    };
    let compile =
        |client: &str| text::compile(&Source::decode("M", client.as_bytes()), Language::Oberon, &imports);
    CLIENTS.map(compile).iter().all(Option::is_some)
}

static SYMBOL_FILES: LazyLock<[Vec<u8>; 2]> = LazyLock::new(|| {
    let symbols = |text: &str, base: &[u8]| {
        let source = Source::decode("Input", text.as_bytes());
        risc5_compiler::analyze(&source, Language::Oberon, &|_| Some(base)).unwrap().symbols
    };
    let base = symbols(BASE, &[]);
    let middle = symbols(MIDDLE, &base);
    [base, middle]
});

pub fn symbol_files(_: &Path) -> Vec<Vec<u8>> {
    SYMBOL_FILES.to_vec()
}

/// Of the boot area only the first words are ever read, so an input leaves these bytes of an image out.
const GAP: std::ops::Range<usize> = 1024 + 32..63 * 1024;

/// A sound volume must take a change and keep its files. A damaged one must refuse to be written.
pub fn disk(bytes: &[u8]) -> bool {
    let mut bytes = bytes.to_vec();
    if bytes.len() > GAP.start {
        bytes.splice(GAP.start..GAP.start, vec![0; GAP.len()]);
    }
    let contents = |volume: &Volume| {
        Vec::from_iter(volume.files().keys().map(|name| (name.clone(), volume.contents(name).unwrap())))
    };
    let mut volume = Volume::read(bytes);
    let is_sound = volume.damage().iter().map(ToString::to_string).next().is_none();
    volume.put(Name::new("New").unwrap(), &[7; 2000]).unwrap();
    let files = contents(&volume);
    for (name, bytes) in &files {
        assert_eq!(volume.files()[name].length, bytes.len());
        assert_eq!(Path::new(name.as_str()).file_name(), Some(name.as_str().as_ref()));
        _ = oberon_text::to_plain(bytes);
    }
    let written = volume.into_bytes();
    assert_eq!(written.is_ok(), is_sound);
    if let Ok(volume) = written.map(Volume::read) {
        assert_eq!((volume.damage(), contents(&volume)), (&[][..], files));
    }
    is_sound
}

/// A small disk, one with two levels of directory, and one with an index sector.
pub fn disks(_: &Path) -> Vec<Vec<u8>> {
    let disk = |(count, length): (usize, usize)| {
        let mut volume = Volume::default();
        for number in 0..count {
            let text = oberon_text::from_plain(&"x\n".repeat(length / 2)).unwrap();
            volume.put(Name::new(&format!("File{number}.Text")).unwrap(), &text).unwrap();
        }
        let mut bytes = volume.into_bytes().unwrap();
        bytes.drain(GAP);
        bytes
    };
    [(2, 900), (25, 10), (1, 66_000)].map(disk).into()
}
