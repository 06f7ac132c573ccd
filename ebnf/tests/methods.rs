//! Bottom-up parsing and Earley's method, on the examples and exercises of Wirth's chapters 2 and 4.

use risc5_compiler::Source;
use risc5_ebnf::{Analysis, Grammar, Method, Parsed, Parser};

const EXPRESSIONS: &str = include_str!("../../grammars/expression.ebnf");

/// Algol 60's expressions and statements, as in exercises 2.1 and 2.2.
const ALGOL: &str = r#"
stat = plain | cond.
cond = if | if "ELSE" stat.
if = "IF" bool "THEN" plain.
plain = "A" | "B" | "FOR" var ":=" arith "DO" stat | ... .
bool = equiv | "IF" bool "THEN" equiv "ELSE" bool.
equiv = impl | equiv "≡" impl.
impl = or | impl "⊃" or.
or = and | or "∨" and.
and = not | and "∧" not.
not = atom | "¬" atom.
atom = var | arith ("=" | "≠" | "≤" | "<" | "≥" | ">") arith | "(" bool ")" | ... .
arith = sum | "IF" bool "THEN" sum "ELSE" arith.
sum = [("+" | "-")] term | sum ("+" | "-") term.
term = power | term ("×" | "/" | "÷") power.
power = primary | power "↑" primary.
primary = var | "(" arith ")" | ... .
var = "a" | ... | "z".
"#;

fn source(text: &str) -> Source {
    Source::decode("text", text.as_bytes())
}

fn parse_from(
    start: Option<&str>,
    grammar: &str,
    method: Method,
    input: &str,
) -> Result<Parsed, Vec<String>> {
    let mut grammar = Grammar::read(&source(grammar)).unwrap();
    assert!(start.is_none_or(|name| grammar.start_at(name)));
    let analysis = Analysis::new(&grammar);
    let parser = Parser::new(&analysis, method, false);
    Ok(parser
        .map_err(|faults| Vec::from_iter(faults.into_iter().map(|it| it.message)))?
        .parse(&source(input), true))
}

fn parse(grammar: &str, method: Method, input: &str) -> Parsed {
    parse_from(None, grammar, method, input).unwrap()
}

fn conflicts(grammar: &str) -> Vec<String> {
    parse_from(None, grammar, Method::Lr, "").err().unwrap_or_default()
}

/// The leaves, with brackets around each node that has several children.
fn shape(tree: &str) -> String {
    let mut done: Vec<(usize, String)> = Vec::new();
    for line in tree.lines().rev() {
        let (indent, mut children) = (line.len() - line.trim_start().len(), Vec::new());
        while let Some((_, child)) = done.pop_if(|it| it.0 > indent) {
            children.push(child);
        }
        done.push((
            indent,
            match children.len() {
                0 => line.split('"').nth(1).unwrap_or("").into(),
                1 => children.concat(),
                _ => format!("[{}]", children.join(" ")),
            },
        ));
    }
    done.remove(0).1
}

/// The shapes of the trees that Earley's method gives, sorted.
fn shapes(start: &str, grammar: &str, input: &str) -> Vec<String> {
    let Parsed { tree, ambiguity, .. } = parse_from(Some(start), grammar, Method::Earley, input).unwrap();
    let mut shapes =
        Vec::from_iter([tree.unwrap()].into_iter().chain(ambiguity.map(|it| it.0)).map(|it| shape(&it)));
    shapes.sort();
    shapes
}

#[test]
fn the_steps_are_those_of_section_4_3() {
    let letters = |method| {
        parse(EXPRESSIONS, method, "x * (y + z)").trace.lines().skip(1).map(|it| &it[..1]).collect::<String>()
    };
    assert_eq!(letters(Method::Lr), "SRRSSSRRRSSRRRSRRR");
    assert_eq!(letters(Method::Earley), "PPPPMMPMPPPPMMPPMM");
}

#[test]
fn exercise_2_1_gives_its_trees() {
    for (input, expected) in [
        ("x + y + z", "[[x + y] + z]"),
        ("x × y + z", "[[x × y] + z]"),
        ("x + y × z", "[x + [y × z]]"),
        ("(x - y) × (x + y)", "[[( [x - y] )] × [( [x + y] )]]"),
        ("-x ÷ y", "[- [x ÷ y]]"),
    ] {
        assert_eq!(shapes("arith", ALGOL, input), [expected]);
    }
    assert_eq!(shapes("bool", ALGOL, "a + b < c + d"), ["[[a + b] < [c + d]]"]);
    assert_eq!(
        shapes("bool", ALGOL, "a + b < c ∨ d ≠ e ∧ ¬ f ⊃ g > h ≡ i × j = k ↑ l ∨ m - n + p ≤ q"),
        ["[[[[[a + b] < c] ∨ [[d ≠ e] ∧ [¬ f]]] ⊃ [g > h]] ≡ [[[i × j] = [k ↑ l]] ∨ [[[m - n] + p] ≤ q]]]"]
    );
}

#[test]
fn exercise_2_2_gives_two_trees() {
    assert_eq!(
        shapes("bool", ALGOL, "IF a THEN b ELSE c = d"),
        ["[IF a THEN b ELSE [c = d]]", "[[IF a THEN b ELSE c] = d]"]
    );
    assert_eq!(
        shapes("stat", ALGOL, "IF a THEN FOR i := n DO IF b THEN A ELSE B"),
        [
            "[IF a THEN [FOR i := n DO [[IF b THEN A] ELSE B]]]",
            "[[IF a THEN [FOR i := n DO [IF b THEN A]]] ELSE B]"
        ]
    );
    // The exercise's own productions allow no IF right after THEN.
    assert!(parse(ALGOL, Method::Earley, "IF a THEN IF b THEN A ELSE B").tree.is_err());
    assert_eq!(
        shapes("stat", &ALGOL.replace("\"THEN\" plain", "\"THEN\" stat"), "IF a THEN IF b THEN A ELSE B"),
        ["[IF a THEN [[IF b THEN A] ELSE B]]", "[[IF a THEN [IF b THEN A]] ELSE B]"]
    );
}

#[test]
fn an_ambiguity_is_shown_where_it_is() {
    let grammar = "S → ( E )\nE → E - E | 1 | 2 | 4";
    assert_eq!(shapes("E", grammar, "4 - 2 - 1"), ["[4 - [2 - 1]]", "[[4 - 2] - 1]"]);
    assert_eq!(parse(grammar, Method::Earley, "(4-2-1)").ambiguity.unwrap().1.span.range(), 1..6);
    let dangling_else = parse("P → ( S )\nS → if S | if S else S | a", Method::Earley, "(if if a else a)");
    assert_eq!(dangling_else.ambiguity.unwrap().1.span.range(), 1..15);
    assert_eq!(parse("S → S | a", Method::Earley, "a").ambiguity.unwrap().0, "S\n  S\n    \"a\"\n");
    assert!(parse(r#"S = ["a"] ["a"] | {["a"]}."#, Method::Earley, "a").ambiguity.is_none());
}

#[test]
fn lr_has_canonical_power_and_brackets_add_no_conflicts() {
    let not_lalr = "S → a A d | b B d | a B e | b A e\nA → c\nB → c";
    assert!(parse(not_lalr, Method::Lr, "a c e").tree.unwrap().contains('B'));
    assert!(parse(not_lalr, Method::Lr, "b c e").tree.unwrap().contains('A'));
    assert_eq!(
        shape(&parse(r#"S = {"a"} "a" "b" | "a" "a" "c"."#, Method::Lr, "aab").tree.unwrap()),
        "[a a b]"
    );
}

#[test]
fn each_conflict_comes_with_an_input() {
    for (grammar, message) in [
        (
            "S → if C then S | if C then S else S | a\nC → b b | c",
            r#"in S (shift/reduce): after the input `if c then if c then a`, with "else" next, the parser can shift or reduce S = "if" C "then" S"#,
        ),
        (
            "S → A x | B x\nA → ε\nB → ε",
            r#"at the start, with "x" next, the parser can reduce A = ∅ or reduce B = ∅"#,
        ),
        ("E ::= E '+' E | number  number ::= [0-9]+ '.'", "after the input `0. + 0.`, with \"+\" next"),
        (r#"S = {"a"} "b" | "a" S."#, "from two different starts"),
    ] {
        let conflicts = conflicts(grammar);
        assert!(conflicts.iter().any(|it| it.contains(message)), "{conflicts:?}");
    }
}

#[test]
fn words_that_start_alike_are_told_apart() {
    let numbers = "S ::= S ',' N | N  N ::= int | real  int ::= [0-9]+  real ::= [0-9]+ '.' [0-9]+";
    let twins = "S ::= key '=' | call '('  key ::= [a-z]+  call ::= [a-z]+";
    for method in [Method::Lr, Method::Earley] {
        let tree = parse(numbers, method, "12, 3.5").tree.unwrap();
        assert!(tree.contains("int \"12\"") && tree.contains("real \"3.5\""), "{tree}");
    }
    assert!(parse(twins, Method::Lr, "ab (").tree.unwrap_err().message.contains("both key and call"));
    assert!(parse(twins, Method::Earley, "ab (").tree.unwrap().contains("call \"ab\""));
}

#[test]
fn the_tables_are_those_of_the_textbooks() {
    let grammar = Grammar::read(&source("S → C C\nC → c C | d")).unwrap();
    let expected = r#"1  S = C C
2  C = "c" C
3  C = "d"

state  "c"  "d"  <end>  S  C
0      s3   s4          1  2
1                acc
2      s6   s7             5
3      s3   s4             8
4      r3   r3
5                r1
6      s6   s7             9
7                r3
8      r2   r2
9                r2
"#;
    assert_eq!(Analysis::new(&grammar).lr_table().0, expected);

    let grammar = Grammar::read(&source(r#"E = T {"+" T}. T = "a" | "a" "!"."#)).unwrap();
    let expected = r#"1  E = T E.1
2  E.1 = "+" T E.1
3  E.1 = ∅
4  T = "a"
5  T = "a" "!"

     "+"  "a"  "!"  <end>
E         1
E.1  2              3
T         4/5
"#;
    assert_eq!(Analysis::new(&grammar).ll_table().0, expected);
}

#[test]
fn a_greedy_parser_that_goes_round_in_a_circle_blames_the_grammar() {
    for (text, input, rule) in [
        (r#"S = "(" C ")". B = A. C = A. A = B | "a"."#, "(a)", "A = B"),
        (r#"S = A S "b" | B "c". A = ∅. B = ∅."#, "cb", "A = ∅"),
    ] {
        let grammar = Grammar::read(&source(text)).unwrap();
        let analysis = Analysis::new(&grammar);
        let parsed = Parser::new(&analysis, Method::Lr, true).unwrap().parse(&source(input), false);
        let message = parsed.tree.unwrap_err().message;
        assert!(parsed.blames_grammar && message.contains(&format!("reduce {rule} for ever")), "{message}");
    }
}
