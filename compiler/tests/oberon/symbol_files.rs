//! Symbol files: their keys, what they carry, and damaged ones.

use risc5_compiler::{Language, analyze};

use crate::programs::run;
use crate::{compile_all, compile_with, short, source};

const BASE: &str = include_str!("programs/Base.Mod");
const MIDDLE: &str = include_str!("programs/Middle.Mod");

/// The key is the file's checksum. These are what Wirth's compiler gives for the same sources.
#[test]
fn keys_are_those_of_wirths_compiler() {
    let keys: Vec<u32> = compile_all(&[BASE, MIDDLE]).iter().map(|unit| unit.ir.key).collect();
    assert_eq!(keys, [0x367E_CA1A, 0xCF43_77E6]);
}

#[test]
fn a_type_is_the_same_by_whichever_way_it_comes() {
    let client = "MODULE M; IMPORT Middle, B := Base; VAR leaf: Middle.Leaf; n: B.Node;
        BEGIN NEW(leaf); NEW(leaf.secret); n := leaf; Middle.Use(n^, leaf.secret);
          ASSERT(B.IsSecret(leaf.secret) & ~B.IsSecret(leaf) & (n IS Middle.Leaf) & (Middle.first = B.root))
        END M.";
    assert_eq!(run(&[BASE, MIDDLE, client]), Ok(()));
}

#[test]
fn an_indirect_import_is_needed_only_for_its_descriptors() {
    let client =
        |body| format!("MODULE M; IMPORT Middle; VAR leaf: Middle.Leaf; BEGIN NEW(leaf); {body} END M.");
    let (modest, needy) = (client("leaf.key := 1"), client("NEW(leaf.secret)"));
    let units = compile_all(&[BASE, MIDDLE]);
    let imports = |text, units| compile_with(text, Language::Oberon, units).map(|unit| unit.ir.imports.len());
    assert_eq!(imports(&modest, &units[1..]), Ok(1));
    assert_eq!(imports(&needy, &units), Ok(2));
    assert!(imports(&needy, &units[1..]).unwrap_err()[0].message.contains("type descriptor"));
}

#[test]
fn what_wirths_compiler_cannot_export_arrives() {
    let types: String = (0..300).map(|index| format!("T{index}* = ARRAY {index} OF CHAR; ")).collect();
    let library = format!(
        "MODULE A; CONST text* = \"some text\";
          TYPE {types} List* = POINTER TO RECORD next*: List END;
            Ring = POINTER TO RingDesc; RingDesc = RECORD next*: Ring END; Holder* = RECORD ring*: Ring END;
          VAR last*: T299;
        END A."
    );
    let relay = "MODULE B; IMPORT A; TYPE Alias* = A.Holder; VAR holder*: A.Holder; END B.";
    let client = "MODULE M; IMPORT B, A; VAR list: A.List; copy: A.T299; holder: B.Alias;
        BEGIN NEW(list); NEW(list.next); copy := A.last; copy := A.text; holder := B.holder; NEW(holder.ring);
          ASSERT((copy = \"some text\") & (LEN(A.last) = 299) & (holder.ring.next = NIL))
        END M.";
    assert_eq!(run(&[&library, relay, client]), Ok(()));
}

#[test]
fn a_stale_import_is_named() {
    let mut units = compile_all(&[BASE, MIDDLE]);
    units[0] = compile_all(&[&BASE.replace("count*", "total*")]).remove(0);
    let client = "MODULE M; IMPORT Middle; END M.";
    let errors = short(client, &compile_with(client, Language::Oberon, &units).unwrap_err());
    assert_eq!(errors, "Test.Mod:1:18: error: `Middle` was compiled against another version of `Base`\n");
}

fn renew_key(file: &mut [u8]) {
    let words = file[8..].as_chunks().0.iter().map(|&word| u32::from_le_bytes(word));
    let key = words.fold(0, u32::wrapping_add);
    file[4..8].copy_from_slice(&key.to_le_bytes());
}

#[test]
fn a_procedure_cannot_borrow_a_type_that_is_none() {
    let mut units = compile_all(&[
        "MODULE A; TYPE Act* = PROCEDURE; Rec* = RECORD END; END A.",
        "MODULE B; IMPORT A; VAR p*: A.Act; END B.",
    ]);
    let file = &mut units[1].symbols;
    let find = |text: &[u8]| file.windows(text.len()).position(|it| it == text).unwrap();
    let (variable, origin) = (find(b"\x02p\0"), find(b"Act\0"));
    // A constant of a procedure type is a procedure.
    file[variable] = 1;
    file[origin..][..3].copy_from_slice(b"Rec");
    renew_key(file);
    let client = "MODULE M; IMPORT A, B; VAR r: A.Rec; BEGIN r := B.p END M.";
    let errors = short(client, &compile_with(client, Language::Oberon, &units).unwrap_err());
    assert_eq!(errors, "Test.Mod:1:21: error: the symbol file of `B` is damaged, or is of another format\n");
}

#[test]
fn a_damaged_file_is_an_error_even_if_its_key_fits() {
    let whole = compile_all(&[BASE]).remove(0).symbols;
    let client = source(
        "MODULE M; IMPORT Base; VAR s*: Base.Secret; n*: Base.NodeDesc; b: BOOLEAN;
        BEGIN NEW(s); n := s^; s.table := n.table; b := n.visit(Base.pair.a, s.code, Base.mark) & Base.IsSecret(s)
        END M.",
    );
    let accepts =
        |bytes: &[u8]| analyze(&client, Language::Oberon, &|name| (name == "Base").then_some(bytes)).is_ok();
    assert!(accepts(&whole));
    let mut refused = 0;
    for index in 8..whole.len() {
        assert!(!accepts(&whole[..index]));
        for byte in
            [0, 1, 3, 5, 7, 10, 12, 13, 14, 0x7F, 0x80, 0xF0, 0xF1, 0xF2, 0xF5, 0xF7, 0xF8, 0xFC, 0xFF]
        {
            let mut bytes = whole.clone();
            bytes[index] = byte;
            assert_eq!(accepts(&bytes), byte == whole[index]);
            renew_key(&mut bytes);
            refused += usize::from(!accepts(&bytes));
        }
    }
    assert!(refused > 10 * whole.len());
}

#[test]
fn parentheses_do_not_change_an_exported_real() {
    let symbols = |value| compile_all(&[&format!("MODULE M; CONST c* = {value}; END M.")]).remove(0).symbols;
    assert_eq!(symbols("(\n\t2.718281828 (* e *) )"), symbols("2.718281828"));
}

const SHAPES: &str = "MODULE Shapes;
    TYPE Dot* = POINTER TO RECORD END; Twin* = POINTER TO RECORD END; Disc* = POINTER TO RECORD (Twin) END;
    END Shapes.";
const RINGS: &str =
    "MODULE Rings; IMPORT Shapes; TYPE Ring* = POINTER TO RECORD (Shapes.Disc) END; END Rings.";
/// Their keys and the lengths of their files in the first release, which wrote no appendix.
const RELEASED: [(u32, usize); 2] = [(0xC2C3_118B, 80), (0xD3F2_DA32, 48)];

#[test]
fn records_that_look_alike_stay_apart() {
    let units = compile_all(&[SHAPES, RINGS]);
    let accepts = |base: &str| {
        let client =
            format!("MODULE M; IMPORT Rings, Shapes; VAR r: Rings.Ring; b: {base}; BEGIN b := r END M.");
        compile_with(&client, Language::Oberon, &units).is_ok()
    };
    assert_eq!(["Shapes.Dot", "Shapes.Twin", "Shapes.Disc"].map(accepts), [false, true, true]);
}

#[test]
fn the_appendix_changes_no_key_and_may_be_absent() {
    let mut units = compile_all(&[SHAPES, RINGS]);
    for (unit, (key, length)) in units.iter_mut().zip(RELEASED) {
        assert!(unit.ir.key == key && unit.symbols.len() > length);
        unit.symbols.truncate(length);
    }
    let client =
        "MODULE M; IMPORT Rings, Shapes; VAR r: Rings.Ring; d: Shapes.Disc; BEGIN NEW(r); NEW(d) END M.";
    assert!(compile_with(client, Language::Oberon, &units).is_ok());
}

#[test]
fn a_hidden_ancestor_needs_no_symbol_file_of_its_own() {
    let client = "MODULE M; IMPORT Rings; VAR p: POINTER TO RECORD (Rings.Ring) END; BEGIN NEW(p) END M.";
    let units = compile_all(&[SHAPES, RINGS]);
    let compiled = |units| compile_with(client, Language::Oberon, units).unwrap().ir;
    let (with, without) = (compiled(&units), compiled(&units[1..]));
    assert_eq!((with.imports.len(), with.to_string()), (2, without.to_string()));
}

#[test]
fn a_damaged_appendix_is_an_error_or_harmless() {
    let client = "MODULE M; IMPORT Rings, Shapes; VAR p*: POINTER TO RECORD (Rings.Ring) END; d: Shapes.Twin;
        BEGIN NEW(p); d := p END M.";
    let mut units = compile_all(&[SHAPES, RINGS]);
    let (whole, mut refused) = (units[1].symbols.clone(), 0);
    for index in RELEASED[1].1..whole.len() {
        for byte in [0, 1, 2, 3, 4, 0x3F, 0x7F, 0x80, 0xFF] {
            units[1].symbols.clone_from(&whole);
            units[1].symbols[index] = byte;
            renew_key(&mut units[1].symbols);
            refused += usize::from(compile_with(client, Language::Oberon, &units).is_err());
        }
    }
    assert!(refused > 4 * (whole.len() - RELEASED[1].1));
}
