//! Record extension across modules, whether each record of a chain is exported, hidden or anonymous.

use std::path::Path;
use std::{fs, io};

use risc5::{Ending, Engine, Options, Program, RunOptions};

const LEVELS: usize = 4;
/// So many chains share their modules, where like records then stand side by side.
const BATCH: usize = 9;

#[derive(Clone, Copy, PartialEq)]
enum Record {
    Exported,
    Hidden,
    Anonymous,
}

/// Four pointer types, each of which extends the one before.
struct Chain {
    /// Its digits in base 3 tell the kinds of the records.
    number: usize,
    /// Bit `n` is set if a new module begins after level `n`.
    split: usize,
}

impl Chain {
    fn record(&self, level: usize) -> Record {
        [Record::Exported, Record::Hidden, Record::Anonymous][self.number / 3usize.pow(level as u32) % 3]
    }

    fn module(&self, level: usize) -> usize {
        (self.split % (1 << level)).count_ones() as usize
    }

    fn name(&self, prefix: &str, level: usize) -> String {
        format!("{prefix}{}x{level}", self.number)
    }

    /// The name as the module `from` spells it.
    fn path(&self, prefix: &str, level: usize, from: Option<usize>) -> String {
        let (module, name) = (self.module(level), self.name(prefix, level));
        if from == Some(module) { name } else { format!("M{module}.{name}") }
    }

    /// The types of a level, and procedures that make and recognize them in their own module.
    fn declarations(&self, level: usize) -> (String, String) {
        let home = Some(self.module(level));
        let [pointer, record, new, is] = ["P", "R", "New", "Is"].map(|prefix| self.name(prefix, level));
        let base = level.checked_sub(1).map_or(String::new(), |it| format!("({})", self.path("P", it, home)));
        let fields = format!("RECORD {base} f{level}*: INTEGER; link{level}: {pointer} END");
        let types = match self.record(level) {
            Record::Exported => format!("{pointer}* = POINTER TO {record}; {record}* = {fields};\n"),
            Record::Hidden => format!("{pointer}* = POINTER TO {record}; {record} = {fields};\n"),
            Record::Anonymous => format!("{pointer}* = POINTER TO {fields};\n"),
        };
        let root = self.path("P", 0, home);
        let procedures = format!(
            "PROCEDURE {new}*(): {root}; VAR p: {pointer}; BEGIN NEW(p) RETURN p END {new};
            PROCEDURE {is}*(p: {root}): BOOLEAN; RETURN p IS {pointer} END {is};\n"
        );
        (types, procedures)
    }

    /// Procedures that make a record of each level, and one beside the last, and ask each for its type.
    fn checks(&self, path: impl Fn(&str, usize) -> String) -> String {
        let (number, pointer) = (self.number, |level| path("P", level));
        let root = pointer(0);
        let tests = each(1..LEVELS, |level| {
            let (pointer, is) = (pointer(level), path("Is", level));
            format!(
                "ASSERT((p IS {pointer}) = (level >= {level})); ASSERT({is}(p) = (level >= {level}));
                IF level >= {level} THEN p({pointer}).f{level} := level END;\n"
            )
        });
        let arms =
            each((1..LEVELS).rev(), |level| format!("{}: ASSERT(p.f{level} = {level}) | ", pointer(level)));
        let exported = || (0..LEVELS).filter(|&level| self.record(level) == Record::Exported);
        let (by_reference, call) = exported().next().map_or(Default::default(), |first| {
            let tests = each(exported(), |it| format!("ASSERT((r IS {}) = (level >= {it}));", path("R", it)));
            (
                format!("PROCEDURE Ask(VAR r: {}; level: INTEGER); BEGIN {tests} END Ask;", path("R", first)),
                format!("IF level >= {first} THEN Ask(p({})^, level) END;", pointer(first)),
            )
        });
        let variables = each(0..LEVELS, |level| format!("p{level}: {}; ", pointer(level)));
        let uses = each(0..LEVELS, |level| {
            let assignments = each(0..level, |base| format!("p{base} := p{level}; "));
            let new = path("New", level);
            format!(
                "NEW(p{level}); {assignments} Probe{number}(p0, {level}); Probe{number}({new}(), {level});\n"
            )
        });
        format!(
            "PROCEDURE Probe{number}(p: {root}; level: INTEGER); {by_reference}
            BEGIN {tests} {call} CASE p OF {arms} {root}: ASSERT(level = 0) END; Out.Int(level, 0)
            END Probe{number};
            PROCEDURE Check{number}; VAR {variables} own: POINTER TO RECORD ({}) END;
            BEGIN {uses} NEW(own); Probe{number}(own, 2)
            END Check{number};\n",
            pointer(2)
        )
    }

    /// Passes on the types and procedures of a level under the same names.
    fn aliases(&self, level: usize) -> (String, String) {
        let alias = |prefix| format!("{}* = {};\n", self.name(prefix, level), self.path(prefix, level, None));
        let record = if self.record(level) == Record::Exported { alias("R") } else { String::new() };
        let (root, [new, is]) = (self.name("P", 0), ["New", "Is"].map(|prefix| self.name(prefix, level)));
        let home = self.module(level);
        let procedures = format!(
            "PROCEDURE {new}*(): {root}; RETURN M{home}.{new}() END {new};
            PROCEDURE {is}*(p: {root}): BOOLEAN; RETURN M{home}.{is}(p) END {is};\n"
        );
        (alias("P") + &record, procedures)
    }
}

fn each<Item>(items: impl IntoIterator<Item = Item>, text: impl FnMut(Item) -> String) -> String {
    items.into_iter().map(text).collect()
}

/// The chains' modules; `Direct`, which imports them all; and `Main`, which imports only that.
fn modules(chains: &[Chain]) -> Vec<(String, String)> {
    let levels = || chains.iter().flat_map(|chain| (0..LEVELS).map(move |level| (chain, level)));
    let imports = |count| each(0..count, |index| format!("M{index}, "));
    let module = |name: String, imports: String, rest: String| {
        let source = format!("MODULE {name}; IMPORT {imports} Out;\n{rest} END {name}.");
        (name, source)
    };
    let count = chains[0].module(LEVELS - 1) + 1;
    let mut modules = Vec::from_iter((0..count).map(|index| {
        let own = levels().filter(|(chain, level)| chain.module(*level) == index);
        let (types, procedures): (String, String) =
            own.map(|(chain, level)| chain.declarations(level)).unzip();
        module(format!("M{index}"), imports(index), format!("TYPE {types} {procedures}"))
    }));
    let calls = each(chains, |chain| format!("Check{}; ", chain.number));
    let (types, procedures): (String, String) = levels().map(|(chain, level)| chain.aliases(level)).unzip();
    let checks = each(chains, |chain| chain.checks(|prefix, level| chain.path(prefix, level, None)));
    modules.push(module(
        "Direct".into(),
        imports(count),
        format!("TYPE {types} {procedures} {checks} BEGIN {calls}"),
    ));
    let checks =
        each(chains, |chain| chain.checks(|prefix, level| format!("Direct.{}", chain.name(prefix, level))));
    modules.push(module("Main".into(), "Direct,".into(), format!("{checks} BEGIN {calls}")));
    modules
}

#[track_caller]
fn prints(main: &Path, options: &Options, engines: &[Engine], expected: &str) {
    let program = Program::load(main, None, options).unwrap_or_else(|error| panic!("{error}"));
    for &engine in engines {
        let (mut run_options, mut output) = (RunOptions::default(), Vec::new());
        run_options.engine = engine;
        let ending = program.run(&run_options, &mut io::empty(), &mut output).unwrap().ending;
        assert!(matches!(ending, Ending::Done), "{engine:?}: {ending:?}");
        assert_eq!(String::from_utf8(output).unwrap(), expected);
    }
}

/// Runs the last module from the sources, and after each module has been built alone, with no source beside it.
fn holds(modules: &[(String, String)], optimize: bool, expected: &str) {
    let mut options = Options::default();
    options.optimize = optimize;
    let (sources, objects) = (tempfile::tempdir().unwrap(), tempfile::tempdir().unwrap());
    for (name, source) in modules {
        let file = objects.path().join(name).with_extension("Mod");
        fs::write(&file, source).unwrap();
        let build =
            risc5::build(std::slice::from_ref(&file), &options).unwrap_or_else(|error| panic!("{error}"));
        fs::write(file.with_extension("rsc"), &build.objects[0].code).unwrap();
        fs::write(file.with_extension("smb"), &build.objects[0].symbols).unwrap();
        fs::rename(&file, sources.path().join(name).with_extension("Mod")).unwrap();
    }
    prints(&sources.path().join("Main.Mod"), &options, &[Engine::Emulator, Engine::Ir], expected);
    prints(&objects.path().join("Main.rsc"), &options, &[Engine::Emulator], expected);
}

fn all_648_chains(optimize: bool) {
    for split in 0..1 << (LEVELS - 1) {
        let chains = Vec::from_iter((0..3usize.pow(LEVELS as u32)).map(|number| Chain { number, split }));
        for batch in chains.chunks(BATCH) {
            println!("split {split:03b}, chains from {}", batch[0].number);
            holds(&modules(batch), optimize, &"001122332".repeat(2 * BATCH));
        }
    }
}

#[test]
fn all_648_chains_when_optimized() {
    all_648_chains(true);
}

#[test]
fn all_648_chains_without_optimization() {
    all_648_chains(false);
}

/// At both levels.
fn sources_hold(sources: &[&str], expected: &str) {
    let named = |source: &&str| (source.split([' ', ';']).nth(1).unwrap().to_owned(), source.to_string());
    for optimize in [true, false] {
        holds(&Vec::from_iter(sources.iter().map(named)), optimize, expected);
    }
}

#[test]
fn the_collector_follows_the_pointers_of_hidden_ancestors() {
    let cells = "MODULE Cells;
        TYPE Cell* = POINTER TO RECORD n: INTEGER; next: Cell END;
          Pair* = POINTER TO PairDesc; PairDesc = RECORD (Cell) flag: CHAR; more: ARRAY 2 OF Cell END;
        PROCEDURE New*(n: INTEGER): Cell; VAR c: Cell; BEGIN NEW(c); c.n := n RETURN c END New;
        PROCEDURE Fill*(p: Pair); BEGIN p.next := New(1); p.more[1] := New(2) END Fill;
        PROCEDURE Sum*(p: Pair): INTEGER; RETURN p.next.n + p.more[1].n END Sum;
        END Cells.";
    let middle = "MODULE Middle; IMPORT Cells; TYPE Node* = POINTER TO RECORD (Cells.Pair) END; END Middle.";
    let main = "MODULE Main; IMPORT Middle, Cells, Out;
        VAR all: ARRAY 50 OF POINTER TO RECORD (Middle.Node) END; junk: Cells.Cell; i, sum: INTEGER;
        BEGIN
          FOR i := 0 TO 49 DO NEW(all[i]); Cells.Fill(all[i]) END;
          FOR i := 1 TO 60000 DO junk := Cells.New(1000) END;
          FOR i := 0 TO 49 DO INC(sum, Cells.Sum(all[i])) END;
          Out.Int(sum, 0)
        END Main.";
    sources_hold(&[cells, middle, main], "150");
}

#[test]
fn a_record_without_a_name_is_one_type_wherever_it_occurs() {
    let library = "MODULE A;
        TYPE Box* = RECORD left*, right*: RECORD n*: INTEGER END END;
        VAR p*, q*: POINTER TO RECORD END;
        END A.";
    let main = "MODULE Main; IMPORT A, Out; VAR box: A.Box;
        BEGIN box.left.n := 4; box.right := box.left; Out.Int(box.right.n + ORD(A.p = A.q), 0) END Main.";
    sources_hold(&[library, main], "5");
}

/// Such a cycle gives every type in the symbol file a reference, those within `A.Ring` too.
#[test]
fn a_hidden_record_may_lead_back_to_itself_through_a_hidden_pointer() {
    let library = "MODULE A;
        TYPE Root* = POINTER TO RECORD END;
          Link = POINTER TO Desc; Desc = RECORD (Root) next*: Link END; Ring* = POINTER TO Desc;
        PROCEDURE IsRing*(r: Root): BOOLEAN; RETURN r IS Link END IsRing;
        END A.";
    let middle = "MODULE B; IMPORT A; TYPE Ring* = A.Ring; Wide* = POINTER TO RECORD (A.Ring) END; END B.";
    let main = "MODULE Main; IMPORT B, A, Out; VAR p: POINTER TO RECORD (B.Wide) END; r: A.Ring;
        BEGIN NEW(p); NEW(p.next); r := p; r.next.next := p; Out.Int(ORD(A.IsRing(p) & A.IsRing(p.next)), 0)
        END Main.";
    sources_hold(&[library, middle, main], "1");
}
