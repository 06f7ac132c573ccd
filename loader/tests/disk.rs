//! Oberon's file system: what is written reads back, and no damage makes reading fail.

use std::collections::BTreeMap;

use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::Index;
use proptest::test_runner::RngSeed;
use risc5_loader::disk::{ChangeError, LARGEST_FILE, LARGEST_VOLUME, Name, Volume, text};

const SECTOR: usize = 1024;
const HEADER: usize = 352;

type Files = BTreeMap<Name, Vec<u8>>;

fn name(text: &str) -> Name {
    Name::new(text).unwrap()
}

/// No two sectors of it are the same.
fn noise(length: usize, seed: usize) -> Vec<u8> {
    (0..length)
        .map(|index| (((index + seed) as u32).wrapping_pow(2).wrapping_mul(0x9E37_79B1) >> 24) as u8)
        .collect()
}

fn numbered(count: usize) -> Files {
    (0..count).map(|number| (name(&format!("F{number:05}")), noise(number % 7, number))).collect()
}

fn image(files: &Files) -> Vec<u8> {
    let mut volume = Volume::default();
    files.iter().for_each(|(name, contents)| volume.put(name.clone(), contents).unwrap());
    volume.into_bytes().unwrap()
}

fn whole_files(volume: &Volume) -> Files {
    volume.files().keys().map(|name| (name.clone(), volume.contents(name).unwrap())).collect()
}

#[track_caller]
fn assert_holds(image: Vec<u8>, files: &Files) {
    let volume = Volume::read(image);
    assert_eq!(volume.damage(), []);
    assert!(whole_files(&volume) == *files, "the {} files do not read back", files.len());
}

fn set(image: &mut [u8], sector: usize, offset: usize, word: u32) {
    image[(sector - 1) * SECTOR + offset..][..4].copy_from_slice(&word.to_le_bytes());
}

#[test]
fn files_of_every_shape_read_back() {
    let edges = [1, 2, 64, 65, 64 + 256, 65 + 256].map(|sectors| sectors * SECTOR - HEADER);
    let lengths = edges.into_iter().flat_map(|edge| [edge - 1, edge, edge + 1]).chain([0, LARGEST_FILE]);
    let files = lengths.map(|length| (name(&format!("L{length}")), noise(length, length))).collect();
    assert_holds(image(&files), &files);
}

#[test]
fn directories_of_one_to_four_levels_are_sound() {
    for count in (0..80).chain([624, 625, 626, 650, 15_624, 15_625]) {
        assert_holds(image(&numbered(count)), &numbered(count));
    }
}

#[test]
fn the_limits_of_a_file_and_of_the_disk_are_errors() {
    let mut volume = Volume::default();
    let large = vec![1; LARGEST_FILE + 1];
    assert_eq!(volume.put(name("Large"), &large), Err(ChangeError::TooLarge(LARGEST_FILE + 1)));
    for number in 0..20 {
        volume.put(name(&format!("F{number}")), &large[1..]).unwrap();
    }
    assert_eq!(volume.put(name("More"), &large[1..]), Err(ChangeError::Full));
    // 2,512 sectors are left, and 10 of them must be index sectors.
    volume.put(name("Rest"), &large[..2502 * SECTOR - HEADER]).unwrap();
    assert_eq!(volume.put(name("Empty"), &[]), Err(ChangeError::Full));
    let image = volume.into_bytes().unwrap();
    assert_eq!(image.len(), LARGEST_VOLUME);
    assert_eq!(Volume::read(image).damage(), []);
}

#[test]
fn the_sectors_of_removed_files_are_used_again() {
    let before = image(&numbered(100));
    let mut volume = Volume::read(before.clone());
    assert!(volume.remove(&name("F00003")) && !volume.remove(&name("F00003")));
    volume.put(name("G"), b"new").unwrap();
    volume.put(name("F00004"), b"newer").unwrap();
    assert_eq!(volume.into_bytes().unwrap().len(), before.len());
}

/// F00000 to F00029 in sectors 64 to 93, Long in 94 to 162 with its index in 163, and two leaves in 164 and 165.
fn sample() -> (Files, Vec<u8>) {
    let mut files = numbered(30);
    files.insert(name("Long"), noise(70_000, 0));
    let image = image(&files);
    (files, image)
}

#[test]
fn damage_is_named_with_its_sector() {
    let letters = |text: &[u8; 4]| u32::from_le_bytes(*text);
    let cases = [
        (1, 4, 25, 0, "sector 1 (the directory): the page counts 25 entries"),
        (1, 8, 30, 16, "sector 1 (the directory): it holds 0x1E as a sector's address"),
        (1, 8, 29, 16, "sector 1 (the directory): it refers to sector 1, which is kept"),
        (1, 8, 0, 16, "sector 1 (the directory): some of the page's entries have a page below"),
        (1, 8, 165 * 29, 16, "sector 1 (the directory): F00015 comes after Long"),
        (164, 0, 7, 16, "sector 164 (the directory): it begins with 00000007, not with the mark 9B1EA38D"),
        (164, 4, 11, 27, "sector 164 (the directory): the page has 11 entries, and must have at least 12"),
        (164, 64, letters(b"../x"), 30, "sector 164 (the directory): \"../x00\" is no Oberon file name"),
        (164, 96, 900 * 29, 30, "sector 164 (file F00000): it refers to sector 900, which lies past the end"),
        (164, 96, 65 * 29, 29, "sector 65 (file F00001): it is in use already, by file F00000"),
        (64, 0, 0, 30, "sector 64 (file F00000): it begins with 00000000, not with the mark 9BA71D86"),
        (64, 36, 4000, 30, "sector 64 (file F00000): no file has a length of 4000 sectors"),
        (64, 40, 351, 30, "sector 64 (file F00000): no file has a length of 0 sectors and 351 bytes"),
        (64, 96, 65 * 29, 30, "sector 64 (file F00000): the header gives sector 65 as the first"),
        (94, 48, 0, 30, "sector 94 (file Long): it holds 0x0 as a sector's address"),
        (163, 4, 70 * 29, 29, "sector 70 (file Long): it is in use already, by file F00006"),
        (163, 4, 65536 * 29, 30, "sector 163 (file Long): it holds 0x1D0000 as a sector's address"),
        (2, 16, 70_000, 31, "sector 2 (the inner core): it gives the core 70000 bytes"),
        (2, 16, 1000, 31, "sector 2 (the inner core): it begins with 00000000, which is no branch"),
    ];
    for (sector, offset, word, whole, message) in cases {
        let (_, mut image) = sample();
        set(&mut image, sector, offset, word);
        let volume = Volume::read(image);
        let first = volume.damage()[0].to_string();
        assert!(first.starts_with(message), "{first}");
        assert_eq!(volume.files().len(), whole, "{message}");
        assert!(matches!(volume.into_bytes(), Err(ChangeError::Damaged(_))));
    }
}

#[test]
fn a_chain_of_pages_is_not_followed_to_its_end() {
    let mut image = vec![0; 20_000 * SECTOR];
    for (sector, below) in [(1, 64)].into_iter().chain((64..20_000).map(|sector| (sector, sector + 1))) {
        set(&mut image, sector, 0, 0x9B1E_A38D);
        set(&mut image, sector, 8, 29 * below as u32);
    }
    let last = Volume::read(image).damage().last().unwrap().to_string();
    assert_eq!(
        last,
        "sector 68 (the directory): the page lies at level 6, which puts the tree out of balance"
    );
}

#[test]
fn a_text_has_the_header_that_oberon_stores() {
    let stored = b"\xF1\x22\0\0\0\x01Oberon10.Scn.Fnt\0\x01\0\x03\0\0\0\0\x03\0\0\0a\xE9\r";
    assert_eq!(text::from_plain("aé\n").unwrap(), stored);
    assert_eq!(text::from_plain("").unwrap(), b"\xF1\x0A\0\0\0\0\0\0\0\0");
    assert_eq!(text::to_plain(b"a\rb\r\nc\n").unwrap(), "a\nb\nc\n");
    assert_eq!(text::to_plain(&stored[..stored.len() - 1]), None);
}

/// Words that get past the first checks: addresses, counts and marks.
fn plausible_word() -> impl Strategy<Value = u32> {
    prop_oneof![
        (0..170u32).prop_map(|sector| 29 * sector),
        0..80u32,
        Just(0x9B1E_A38D),
        Just(0x9BA7_1D86),
        any::<u32>()
    ]
}

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(5), failure_persistence: None, ..ProptestConfig::default() })]

    #[test]
    fn changes_read_back(
        rounds in vec(vec(("[a-cZ][a.0]{0,2}|[A-Z][a-z0-9.]{30}", prop::option::weighted(0.7, prop_oneof![9 => 0..2000usize, 1 => 60_000..70_000usize])), 0..40), 1..4),
    ) {
        let (mut files, mut image) = (Files::new(), image(&Files::new()));
        for round in rounds {
            let mut volume = Volume::read(image);
            for (seed, (text, length)) in round.into_iter().enumerate() {
                if let Some(length) = length {
                    volume.put(name(&text), &noise(length, seed)).unwrap();
                    files.insert(name(&text), noise(length, seed));
                } else {
                    prop_assert_eq!(volume.remove(&name(&text)), files.remove(&name(&text)).is_some());
                }
            }
            image = volume.into_bytes().unwrap();
            assert_holds(image.clone(), &files);
        }
    }

    /// An image that passes as sound must also survive a change.
    #[test]
    fn mutated_images_are_read_or_refused(
        mutations in vec((prop::sample::select(vec![1, 2, 64, 93, 94, 163, 164, 165]), 0..40usize, plausible_word()), 1..4),
        cut in prop::option::weighted(0.1, any::<Index>()),
    ) {
        let (_, mut image) = sample();
        mutations.into_iter().for_each(|(sector, index, word)| set(&mut image, sector, 4 * index, word));
        image.truncate(cut.map_or(image.len(), |cut| cut.index(image.len())));
        let mut volume = Volume::read(image);
        let (mut files, is_sound) = (whole_files(&volume), volume.damage().is_empty());
        prop_assert!(cut.is_none() || !is_sound);
        files.insert(name("New"), noise(5000, 1));
        volume.put(name("New"), &noise(5000, 1)).unwrap();
        match volume.into_bytes() {
            Ok(image) => assert_holds(image, &files),
            Err(_) => prop_assert!(!is_sound),
        }
    }

    #[test]
    fn texts_read_back(plain in "[\t\n -~\u{A0}-\u{FF}]*") {
        prop_assert_eq!(text::to_plain(&text::from_plain(&plain).unwrap()), Some(plain));
    }

    #[test]
    fn a_text_is_never_longer_than_its_file(offset in 0..40u8, rest in vec(prop_oneof![Just(0u8), 0..9u8], 0..40)) {
        let file = [&[0xF1, offset, 0, 0, 0][..], &rest].concat();
        prop_assert!(text::to_plain(&file).is_none_or(|plain| plain.len() + 10 <= file.len()));
    }
}
