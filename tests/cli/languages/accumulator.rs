//! The one-address assembly is run here, and must print what the program prints.

use std::collections::HashMap;

use crate::support::Folder;

/// Knows integers only. Each line is one word, or as many as its `DS` says.
fn execute(listing: &str, input: &str) -> String {
    let (mut words, mut addresses) = (vec![], HashMap::new());
    for line in listing.lines() {
        let mut fields = line.split_whitespace().take_while(|field| !field.starts_with('('));
        if !line.starts_with(' ') {
            assert!(addresses.insert(fields.next().unwrap(), words.len()).is_none(), "{line}");
        }
        let word = (fields.next().unwrap(), fields.next().unwrap_or(""));
        words.extend(vec![word; if word.0 == "DS" { word.1.parse().unwrap() } else { 1 }]);
    }
    let contents = |&(operation, operand): &(&str, &str)| match operation {
        "DC" => operand.parse().unwrap(),
        "ARG" => addresses[operand] as i32,
        _ => 0,
    };
    let mut memory: Vec<i32> = words.iter().map(contents).chain([0; 1000]).collect();
    let mut next = words.iter().position(|word| !["DC", "DS", "ARG"].contains(&word.0)).unwrap();
    let (mut input, mut output, mut register) = (input.split_whitespace(), String::new(), 0i32);
    loop {
        let (operation, operand) = words[next];
        next += 1;
        let address = match operand.trim_end_matches(')').split_once('(') {
            Some((base, offset)) => memory[addresses[base]] as usize + offset.parse::<usize>().unwrap(),
            None if operand.is_empty() => 0,
            None => addresses[operand],
        };
        let word = memory[address];
        match (operation, register.signum()) {
            ("LD", _) => register = word,
            ("LDI", _) => register = memory[word as usize],
            ("ST", _) => memory[address] = register,
            ("STI", _) => memory[word as usize] = register,
            ("INC", _) => memory[address] += 1,
            ("ADD", _) => register += word,
            ("SUB", _) => register -= word,
            ("MPY", _) => register *= word,
            ("DIV", _) => register /= word,
            ("EXP", _) => register = register.pow(word as u32),
            ("AND", _) => register &= word,
            ("OR", _) => register |= word,
            ("JMP", _) | ("BN", -1) | ("BZ", 0) | ("BP", 1) => next = address,
            ("NOP" | "BN" | "BZ" | "BP", _) => {}
            ("JSB", _) => (memory[address], next) = (next as i32, address + 1),
            ("RTN", _) => next = word as usize,
            ("XI", _) => register = input.next().unwrap().parse::<i32>().unwrap(),
            ("XP", _) => output += &format!("{register}\n"),
            ("END", _) => return output,
            _ => panic!("{operation} is no instruction"),
        }
    }
}

#[test]
fn runs_as_the_program_does() {
    for case in ["arithmetic", "call-by-address", "column-major", "hanoi", "logic"] {
        let folder = Folder::copy_of(&format!("tests/cases/francis-{case}"));
        let part = |name| std::fs::read_to_string(folder.path(name)).unwrap_or_default();
        let listing = folder.risc5("show accumulator main.fra").output();
        assert_eq!(listing.contains("CURACT"), case == "hanoi");
        assert_eq!(execute(&listing, &part("stdin")), part("expected.out"), "{case}");
    }
}

#[test]
fn keeps_its_own_names_apart_from_the_programs() {
    let folder = Folder::new();
    for recursion in ["", "IF T1 LT 0 THEN CALL S(A, T1);"] {
        let text = format!(
            "PROGRAM P; VARIABLE INTEGER: T1, I1, L1, ONE, TEMP, CURACT, S; DIMENSION INTEGER: STACK(3);
             T1 = 2; I1 = 3; L1 = 4; ONE = 5; TEMP = 6; CURACT = 7; S = 8; CALL S(STACK, T1);
             IF STACK(2) GT 1 THEN S = STACK(2) + T1 * I1 * L1 * ONE * TEMP * CURACT * S; OUTPUT S; ENP;
             SUBROUTINE S(INTEGER: A(), T1); {recursion} A(T1) = 9 - T1; ENS;"
        );
        folder.write("a.fra", text);
        assert_eq!(execute(&folder.risc5("show accumulator a.fra").output(), ""), "40327\n");
    }
}
