//! Each notation, against the same grammar in Wirth's.

use risc5_compiler::Source;
use risc5_ebnf::{Analysis, Grammar, Method, Parser, diagram};

fn source(text: &str) -> Source {
    Source::decode("text", text.as_bytes())
}

fn read(text: &str) -> Grammar {
    Grammar::read(&source(text)).unwrap_or_else(|errors| panic!("{text}: {}", errors[0].message))
}

/// The LL(1) table lists every rule, so equal tables mean equal grammars.
fn assert_same(pairs: &[(&str, &str)]) {
    for (other, wirth) in pairs {
        let table = |text| Analysis::new(&read(text)).ll_table().0;
        assert_eq!(table(other), table(wirth), "{other}");
    }
}

fn accepts(grammar: &str, input: &str) -> bool {
    let grammar = read(grammar);
    let analysis = Analysis::new(&grammar);
    let parses = |method| Parser::new(&analysis, method, false).unwrap().parse(&source(input), false).tree;
    let [ll, lr, earley] = [Method::Ll, Method::Lr, Method::Earley].map(|it| parses(it).ok());
    assert!(ll == lr && lr == earley, "{input}");
    ll.is_some()
}

#[test]
fn epsilon_is_empty_unless_it_is_defined() {
    assert_same(&[
        (r#"S = "a" S | ε."#, r#"S = "a" S | ∅."#),
        ("S → a S | ε.", r#"S = "a" S | ∅."#),
        ("S → a S | 𝜖;", r#"S = "a" S | ∅."#),
        (r#"S = "a", S | ϵ;"#, r#"S = "a" S | ∅."#),
        ("S ::= 'a' S | ε | ''", r#"S = "a" S | ∅ | ∅."#),
        (r#"<S> ::= a <S> | <empty> | "" | ϵ"#, r#"S = "a" S | ∅ | ∅ | ∅."#),
        ("S -> a S | epsilon | λ |", r#"S = "a" S | ∅ | ∅ | ∅."#),
        ("S → a | 'ε'", r#"S = "a" | "ε"."#),
    ]);
    for grammar in [r#"S = ε. ε = "e"."#, "S → ε\nε → e"] {
        assert!(accepts(grammar, "e") && !accepts(grammar, ""));
    }
}

#[test]
fn productions_may_share_a_line_and_primes_may_differ() {
    assert_same(&[
        ("S → A , B, A → a,B → b", r#"S = A "," B. A = "a". B = "b"."#),
        ("S -> A\tA -> a", r#"S = A. A = "a"."#),
    ]);
    assert!(accepts("E → x E′\nE' → + x E’ | ε", "x+x+x"));
}

/// Each grammar, its symbols with blanks between them, and the text at each warning.
fn assert_readings(readings: &[(&str, &str, &[&str])]) {
    for &(text, spelt_out, doubted) in readings {
        assert_same(&[(text, spelt_out)]);
        assert_eq!(
            Vec::from_iter(read(text).doubts.iter().map(|it| &text[it.span.range()])),
            doubted,
            "{text}"
        );
    }
}

#[test]
fn words_are_taken_apart_where_that_is_clear() {
    assert_readings(&[
        ("S → bε | εc | aεS", r#"S = "b" ∅ | ∅ "c" | "a" ∅ S."#, &[]),
        ("<S> ::= bε | a <S>", r#"S = "b" ∅ | "a" S."#, &[]),
        ("E → TE′\nE' → +TE’ | ε\nT → id", "E → T E'\nE' → + T E' | ε\nT → 'id'", &[]),
        ("S → aS″b\nS'' → cS`\nS' → c", "S → a S'' b\nS'' → c S'\nS' → c", &[]),
        ("S → aS₁ | S1b\nS₁ → S₁₂c\nS₁₂ → a₁a₂", "S → a S₁ | S₁ b\nS₁ → S₁₂ c\nS₁₂ → 'a₁' 'a₂'", &[]),
        ("S → aS_1b | S1\nS_1 → c", r#"S = "a" S_1 "b" | S "1". S_1 = "c"."#, &["S1"]),
        ("S → AB\nA → ab\nB → cd | 01", r#"S = A B. A = "a" "b". B = "c" "d" | "0" "1"."#, &[]),
        ("S → iSt | ti | idS | num", r#"S = "i" S "t" | "t" "i" | "id" S | "num"."#, &[]),
        ("S → ifSthenS | a-b", r#"S = "if" S "then" S | "a" "-" "b"."#, &[]),
        ("E → E PLUS T | NUM | print T\nT → ID", r#"E = E "PLUS" T | "NUM" | "print" T. T = "ID"."#, &[]),
        ("E → λx.E | x | λ", r#"E = "λ" "x" "." E | "x" | ∅."#, &[]),
        ("S → L | τέλος\nL → A | B | C", r#"S = L | "τέλος". L = "A" | "B" | "C"."#, &[]),
        ("<N> ::= 0|1|2|3|4|5|6|7|8|9|10", r#"N = "0"|"1"|"2"|"3"|"4"|"5"|"6"|"7"|"8"|"9"|"10"."#, &[]),
        ("list → ab list | Name", r#"list = "ab" list | "Name"."#, &[]),
    ]);
}

#[test]
fn a_guess_gets_a_warning_at_its_place() {
    assert_readings(&[
        ("S → aS | bB | B", r#"S = "a" S | "b" "B" | "B"."#, &["B"]),
        ("S → a S | bB", r#"S = "a" S | "b" "B"."#, &["B"]),
        ("S → ABC\nA → a", r#"S = A "B" "C". A = "a"."#, &["B", "C"]),
        ("E → TE'\nT → a", r#"E = T "E'". T = "a"."#, &["E'"]),
        ("S → aS₁ | b", r#"S = "a" "S₁" | "b"."#, &["S₁"]),
        ("Sum → Term Rest\nTerm → id", r#"Sum = Term "Rest". Term = "id"."#, &["Rest"]),
        ("S → ab | cd", r#"S = "a" "b" | "c" "d"."#, &["ab", "cd"]),
        ("S → a S b | ab | cd", r#"S = "a" S "b" | "a" "b" | "cd"."#, &["ab", "cd"]),
        ("S → aS | foo | pqS", r#"S = "a" S | "foo" | "pq" S."#, &["foo", "pqS"]),
        ("s → asb | c", r#"s = "a" s "b" | "c"."#, &["asb"]),
        ("E → E + Term | T\nT → a", r#"E = E "+" "Term" | T. T = "a"."#, &["Term", "Term"]),
        ("Sum → aSum | b", r#"Sum = "a" Sum | "b"."#, &["aSum"]),
        ("<S> ::= 0<S>1 | 01", r#"S = "0" S "1" | "01"."#, &["01"]),
        ("S → aS | ∈", r#"S = "a" S | "∈"."#, &["∈"]),
    ]);
}

#[test]
fn the_layouts_of_textbooks_are_read() {
    let two = r#"S = "a" B. B = "b"."#;
    assert_readings(&[
        ("1 S → a R\n2 R → + R\n3   | ε\n4   | 4", r#"S = "a" R. R = "+" R | ∅ | "4"."#, &[]),
        ("1. D → 0 |\n1 | 2", r#"D = "0" | "1" | "2"."#, &[]),
        ("S → aB; B → b", two, &[]),
        ("S → aB; B → b;", two, &[]),
        ("S → aB, B → b.", two, &[]),
        ("S → aB,\nB → b.", two, &[]),
        ("S → aB\nB ⟶ b", two, &[]),
        ("S → a B ;\nB → b", r#"S = "a" B ";". B = "b"."#, &[]),
        ("S → aSb | ε,\nS → c", r#"S = "a" S "b" | ∅ | "c"."#, &[]),
        ("S ::= (S)S | ε", r#"S = "(" S ")" S | ∅."#, &["::="]),
        ("D → T L ;, T → int, L → id ;", r#"D = T L ";". T = "int". L = "id" ";"."#, &[]),
        ("S → L, L → x | L .", r#"S = L. L = "x" | L "."."#, &[]),
        ("<T> ::= True | <T> → <T>", r#"T = "True" | T "→" T."#, &[]),
        ("S → NP\nNP → n\nPP → p", r#"S = NP. NP = "n". PP = "p"."#, &[]),
        ("S = aSb | c", r#"S = "a" S "b" | "c"."#, &[]),
        ("E ::= E+T | T\nT ::= (E) | id", r#"E = E "+" T | T. T = "(" E ")" | "id"."#, &["::="]),
        ("S₀ → S\nS → 0S0 | 1S1 | ε", "S₀ → S\nS → 0 S 0 | 1 S 1 | ε", &[]),
        ("I → a | Ia | I0 | I1", r#"I = "a" | I "a" | I "0" | I "1"."#, &[]),
        (r"S → a │ \epsilon | %empty | (empty) | 𝜆", r#"S = "a" | ∅ | ∅ | ∅ | ∅."#, &[]),
    ]);
}

#[test]
fn the_w3cs_signs_keep_their_meaning_without_strings() {
    assert_readings(&[
        ("program ::= decl*stmt+", "program = {decl} stmt {stmt}.", &[]),
        ("list ::= ID(COMMA ID)*SEMI", "list = ID {COMMA ID} SEMI.", &[]),
        ("sum ::= term | sum term /* a+b */", "sum = term | sum term.", &[]),
        ("bits ::= [01] bits | ε", "bits ::= [01] bits | ''", &[]),
        ("list ::= item [COMMA list] | ε", "list = item [COMMA list] | ∅.", &[]),
    ]);
}

#[test]
fn a_reading_that_has_a_rival_gets_a_warning() {
    assert_readings(&[
        ("S0 → S\nS → 0S0 | ε", "S0 → S\nS → 0 S0 | ε", &["0S0"]),
        ("S → S1 | S2\nS1 → a", "S → S1 | S 2\nS1 → a", &["S2"]),
        ("E → T E1 | T\nT → id", "E → T E 1 | T\nT → id", &["E1"]),
        ("S → F | num\nnum → 0", r#"S = "F" | num. num = "0"."#, &["F"]),
        ("sum → sum-term | term\nterm → id", "sum → sum - term | term\nterm → id", &["sum-term"]),
        ("S → aSd | add", r#"S = "a" S "d" | "add"."#, &["add"]),
        ("S → aS | hex", "S → a S | h e x", &["hex"]),
        ("S → a S | SET\nE → e\nT → t", "S → a S | S E T\nE → e\nT → t", &["SET"]),
        ("<S> → aSb | ε", r#"S = "aSb" | ∅."#, &["aSb"]),
        ("S → a | lambda", r#"S = "a" | "lambda"."#, &["lambda"]),
        ("S → a\nb S → c", r#"S = "a" "b" S "→" "c"."#, &["→"]),
        ("S → a\naS → b", r#"S = "a". aS = "b"."#, &["aS"]),
        ("S = \"if\". ident", r#"S = "if"."#, &["ident"]),
    ]);
}

#[test]
fn the_books_productions_are_read_as_printed() {
    assert_same(&[
        (r#"E = T | E "+" T"#, r#"E = T | E "+" T."#),
        (r#"S = ["a"] {"b" | S} ("c" | ∅)"#, r#"S = ["a"] {"b" | S} ("c" | ∅)."#),
        ("E = T | E \"+\" T. expression\nT = id. a term", r#"E = T | E "+" T. T = id."#),
    ]);
    assert!(Grammar::read(&source("S = \"a\". T\nT = \"b\".")).is_err());
}

#[test]
fn iso_14977() {
    assert_same(&[
        ("(* a -> b *) S = 'a', [T], {T | 'c'};\nT = ;", r#"S = "a" [T] {T | "c"}. T = ."#),
        ("S = 3 * 'a', {'b'}-.", r#"S = "a" "a" "a" "b" {"b"}."#),
        ("S = (/ 'a' /), (: 'b' :) / 'c' ! 'd';", r#"S = ["a"] {"b"} | "c" | "d"."#),
        ("S = T T? 'a'* 'b'+; T = 'x'; T = 'y';", r#"S = T [T] {"a"} "b" {"b"}. T = "x" | "y"."#),
        ("S = ? any ?, ';';", r#"S = any ";"."#),
    ]);
    let grammar =
        "two digits = first digit, any-digit; first digit = any-digit - '0'; any-digit = '0' | '1';";
    assert!(accepts(grammar, "10") && !accepts(grammar, "01"));
    assert!(Analysis::new(&read(grammar)).sets().contains(r#"first(first digit) = {"1"}"#));
}

#[test]
fn the_w3c_notation() {
    assert_same(&[
        (
            "/* x */ [1] S ::= T? ('a' | T)* [ vc: Odd ]\n[2a] T ::= #x62+ // y",
            r#"S = [T] {"a" | T}. T = "b" {"b"}."#,
        ),
        ("S = [T] 'a'* // no periods.\nT = 'b'", r#"S = [T] {"a"}. T = "b"."#),
        ("S ::= [a-c] '\\'", r#"S = ("a" | ... | "c") "\"."#),
        ("S ::= 'if' ['else' S] {S} [S];", r#"S = "if" ["else" S] {S} [S]."#),
    ]);
    let string = r##"list ::= text (',' list)?  text ::= '"' [^"#xA]* '"'"##;
    assert!(accepts(string, "\"a, é 😀\" , \"\"") && !accepts(string, "\"a\nb\""));
    let wide = "S ::= ([#x100-#x10FFFF] - 'λ') [-+]";
    assert!(accepts(wide, "😀-") && !accepts(wide, "λ+") && !accepts(wide, "é+"));
    assert!(diagram(&read("S ::= [a-z_0-9]")).contains("0 ... 9 | _ | a ... z"));
}

#[test]
fn bnf() {
    assert_same(&[
        ("<E> ::= <E>+<T> | <T>\n<T> ::= ( <E> )\n | id", r#"E = E "+" T | T. T = "(" E ")" | "id"."#),
        ("; note\n<S> ::= if <S> <= x ;\n<S> ::= { <S> }", r#"S = "if" S "<=" "x" ";" | "{" S "}"."#),
        (
            r#"<S> ::= "(" [<T>] {<T>} <T>+; <T> ::= "a".."c";"#,
            r#"S = "(" [T] {T} T {T}. T = "a" | ... | "c"."#,
        ),
        ("<S> -> <T> {(+ | -) <T>}\n<T> -> 0 | ... | 3", r#"S = T {("+" | "-") T}. T = "0" | ... | "3"."#),
        ("<S> ::= x (, x)* | (<S>)*<S>", r#"S = "x" {"," "x"} | "(" S ")" "*" S."#),
        ("<S> ::= S <if> T\n<if> ::= if\n<T> ::= < | >", r#"S = "S" if T. if = "if". T = "<" | ">"."#),
        ("<S> ::= \" <S> \" | '|'", r#"S = '"' S '"' | "|"."#),
    ]);
    assert!(Analysis::new(&read("<a b> ::= <c d>")).check()[0].message.starts_with("c d is undefined"));
}

#[test]
fn the_blackboard() {
    assert_same(&[
        ("A → x B | ε\nB → \"y\" A", r#"A = "x" B | ∅. B = "y" A."#),
        (
            "1. E -> E * T\n2. E -> T\nT -> id [ E ]\n  -> ( E )",
            r#"E = E "*" T | T. T = "id" "[" E "]" | "(" E ")"."#,
        ),
        ("S → aSb | SS+ | ab | id", r#"S = "a" S "b" | S S "+" | "a" "b" | "id"."#),
        ("E → IF E THEN E-E | ( | )", r#"E = "IF" E "THEN" E "-" E | "(" | ")"."#),
        ("list → item ( \",\" item )* ;\nitem → ID? ;", r#"list = item {"," item}. item = ["ID"]."#),
        ("S → T ';' ;\nT → a\nT → b", r#"S = T ";". T = "a" | "b"."#),
        ("E = E + T | T\nT = id", r#"E = E "+" T | T. T = "id"."#),
        ("E ::= E + T | T\nT ::= id", r#"E = E "+" T | T. T = "id"."#),
    ]);
    let primes = "E → TE'\nE' → +TE' | ε\nT → id";
    assert!(accepts(primes, "id + id") && !accepts(primes, "id +"));
}

#[test]
fn errors_speak_the_grammars_notation() {
    for (grammar, message) in [
        ("S = 'a', 'b'\nT = 'c';", "expected `;` before the production of T"),
        ("S = 'a' {, 'a'};", "expected `}`, found `,`"),
        ("S = ? open;", "this special sequence is never closed"),
        ("S = T - 'a'; T = 'a', 'b';", "each side of an exception must be a choice"),
        ("S = S - 'a';", "each side of an exception must be a choice"),
        ("S ::= 'a' - 'a'", "this exception leaves no symbol"),
        ("S ::= ('a'", "expected `)`, found the end of the production"),
        ("S ::= [z-a]", "rising order"),
        ("S ::= #x110000", "the last character is #x10FFFF"),
        ("My grammar\nS → a", "expected a production, which starts with a name and `→`"),
        ("<S> ::= \"a", "this string is not closed"),
        ("<S> ::= a\n[T] ::= b", "expected a name before `::=`"),
        ("S → deﬁne", "is a ligature"),
    ] {
        let errors = Grammar::read(&source(grammar)).err().unwrap_or_else(|| panic!("{grammar} is read"));
        assert!(errors[0].message.contains(message), "{grammar}: {}", errors[0].message);
    }
}
