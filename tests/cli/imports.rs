//! Finding imports, and building in their order.

use crate::support::{Folder, WAYS, names};

const BASE: &str = "MODULE Base; TYPE Thing* = POINTER TO RECORD size*: INTEGER END; END Base.";
const MIDDLE: &str =
    "MODULE Middle; IMPORT Base; VAR thing*: Base.Thing; BEGIN NEW(thing); thing.size := 7 END Middle.";
const MAIN: &str = "MODULE Main; IMPORT Middle, Out; BEGIN Out.Int(Middle.thing.size, 0) END Main.";

#[test]
fn build_takes_files_in_any_order_and_run_leaves_nothing() {
    let folder = Folder::with(&[BASE, MIDDLE, MAIN]);
    assert_eq!(folder.risc5("run Main.Mod").output(), "7");
    assert_eq!(names(&folder.path("")), ["Base.Mod", "Main.Mod", "Middle.Mod"]);
    folder.risc5("build Main.Mod Base.Mod Middle.Mod Main.Mod -o new/objects").output();
    let expected = ["Base.rsc", "Base.smb", "Main.rsc", "Main.smb", "Middle.rsc", "Middle.smb"];
    assert_eq!(names(&folder.path("new/objects")), expected);
    assert_eq!(folder.risc5("run new/objects/Main.rsc").output(), "7");
}

#[test]
fn symbol_files_stand_in_for_sources() {
    let folder = Folder::with(&[BASE, MIDDLE, MAIN]);
    folder.risc5("build Main.Mod").output();
    let object = folder.read("Main.rsc");
    ["Base.Mod", "Middle.Mod", "Main.rsc"].iter().for_each(|file| folder.remove(file));
    assert_eq!(folder.risc5("run Main.Mod").output(), "7");
    folder.risc5("run --on ir Main.Mod").fails(1, "needs the source");
    ["Base.rsc", "Middle.rsc"].iter().for_each(|file| folder.remove(file));
    folder.risc5("build Main.Mod").output();
    assert_eq!(folder.read("Main.rsc"), object);
}

#[test]
fn an_object_alone_has_no_interface() {
    let folder = Folder::with(&[BASE, MIDDLE, MAIN]);
    folder.risc5("build Middle.Mod").output();
    ["Middle.Mod", "Middle.smb"].iter().for_each(|file| folder.remove(file));
    folder.risc5("run Main.Mod").fails(1, "neither its source nor Middle.smb");
}

#[test]
fn the_nearest_module_wins() {
    let library = |value| format!("MODULE Math; CONST e* = {value}; END Math.");
    let folder = Folder::new();
    folder.write(
        "program/Main.Mod",
        "MODULE Main; IMPORT Math, Out; BEGIN Out.Int(FLOOR(Math.e), 0) END Main.",
    );
    folder.write("first/Math.mod.TXT", library("10.0"));
    folder.write("second/Math.obn", library("20.0"));
    let run = |options| folder.risc5(&format!("run program/Main.Mod {options}")).output();
    assert_eq!([run(""), run("-I first -I second"), run("-I second -I first")], ["2", "10", "20"]);
    folder.write("program/Math.Mod", library("30.0"));
    assert_eq!(run("-I first"), "30");
}

#[test]
fn a_file_may_be_named_differently_from_its_module() {
    let folder = Folder::with(&[MIDDLE]);
    folder.write("grundläge.mod", BASE);
    folder.write("exercise", MAIN);
    assert_eq!(folder.risc5("run --lang oberon exercise").output(), "7");
    folder.write("Base.Mod", "MODULE Other; END Other.");
    folder.risc5("run Middle.Mod").fails(1, "module Base is imported, but this file holds module Other");
    folder.risc5("build Middle.Mod --lang oberon exercise Base.Mod grundläge.mod").output();
    folder.write("Copy.Mod", MIDDLE);
    folder.risc5("build Middle.Mod Copy.Mod").fails(1, "module Middle is also in Middle.Mod");
}

#[test]
fn a_cycle_is_spelled_out() {
    let folder = Folder::with(&[
        "MODULE A; IMPORT B; END A.",
        "MODULE B; IMPORT C; END B.",
        "MODULE C; IMPORT A; END C.",
    ]);
    let message =
        "C.Mod:1:18: error: the imports form a cycle: A imports B, which imports C, which imports A";
    folder.risc5("build --message-format short A.Mod").fails(1, message);
}

#[test]
fn modules_may_have_the_names_of_the_runtimes() {
    let folder = Folder::with(&[
        "MODULE Kernel; VAR k*: POINTER TO RECORD END; BEGIN NEW(k) END Kernel.",
        "MODULE Serial; VAR s*: INTEGER; BEGIN s := 2 END Serial.",
        "MODULE Out; VAR o*: INTEGER; BEGIN o := 3 END Out.",
        "MODULE IO; VAR i*: INTEGER; BEGIN i := 4 END IO.",
        "MODULE Heap; IMPORT Kernel, Serial, Out, IO, IO2005;
         BEGIN ASSERT(Kernel.k # NIL); IO2005.Write(Serial.s * Out.o * IO.i) END Heap.",
    ]);
    for way in WAYS {
        assert_eq!(folder.risc5(&format!("run {way} Heap.Mod")).output(), " 24");
    }
    folder.write("Plain.Mod", "MODULE Plain; BEGIN WriteInt(5, 1) END Plain.");
    assert_eq!(folder.risc5("run Plain.Mod").output(), "5");
    folder.remove("Kernel.Mod");
    folder.risc5("run Heap.Mod").fails(1, "Heap imports Kernel, but");
}

#[test]
fn more_modules_than_oberons_table_holds() {
    let folder = Folder::with(&[
        "MODULE M0; VAR n*: INTEGER; END M0.",
        "MODULE Main; IMPORT M80, Out; BEGIN Out.Int(M80.n, 0) END Main.",
    ]);
    for number in 1..=80 {
        let (name, import) = (format!("M{number}"), format!("M{}", number - 1));
        let source =
            format!("MODULE {name}; IMPORT {import}; VAR n*: INTEGER; BEGIN n := {import}.n + 1 END {name}.");
        folder.write(&format!("{name}.Mod"), source);
    }
    assert_eq!(folder.risc5("run Main.Mod").output(), "80");
}

#[test]
fn io_has_the_key_of_wirths() {
    let folder = Folder::copy_of("examples");
    assert!(folder.risc5("show object Numbers.Mod").output().contains("IO with key 3A8372E2"));
}

#[test]
fn a_procedure_out_of_reach_is_refused() {
    let folder = Folder::with(&[
        "MODULE Large; VAR a*: ARRAY 70000 OF BYTE; PROCEDURE P*; END P; END Large.",
        "MODULE Main; IMPORT Large; VAR p*: PROCEDURE; BEGIN p := Large.P END Main.",
    ]);
    folder
        .risc5("run Main.Mod")
        .fails(1, "Main.Mod: error: module Main uses a procedure's address that lies 70");
}

#[test]
fn a_symbol_file_without_an_appendix_loses_no_ancestor() {
    const FIRST_RELEASES_LENGTH: usize = 80;
    let folder = Folder::copy_of("tests/cases/wrong-type-test-misses-hidden-ancestor");
    folder.risc5("build Cars.Mod").output();
    folder.remove("Cars.Mod");
    folder.write("Cars.smb", &folder.read("Cars.smb")[..FIRST_RELEASES_LENGTH]);
    assert_eq!(folder.risc5("run Main.Mod").output(), "vehicle\nvehicle\n");
}
