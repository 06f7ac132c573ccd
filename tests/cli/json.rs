//! `risc5 show --format json`.

use serde_json::{Value, json};

use crate::support::Folder;

#[track_caller]
pub fn shown(folder: &Folder, arguments: &str) -> Value {
    serde_json::from_str(&folder.risc5(&format!("show {arguments} --format json")).output()).unwrap()
}

const EXAMPLES: [(&str, &str); 4] = [
    ("Queens.Mod", "oberon"),
    ("Sieve.cm", "c-minus"),
    ("Pascal.fra", "francis"),
    ("Root.slp", "straight-line"),
];

#[test]
fn each_token_and_each_symbol_stands_at_its_place() {
    let folder = Folder::copy_of("examples");
    for (file, language) in EXAMPLES {
        let text = String::from_utf8(folder.read(file)).unwrap();
        let stands = |item: &Value, key: &str| {
            let [line, column] = ["line", "column"].map(|it| item[it].as_u64().unwrap() as usize - 1);
            let rest = String::from_iter(text.split('\n').nth(line).unwrap().chars().skip(column));
            assert!(rest.starts_with(item[key].as_str().unwrap()), "{file}: {item}");
        };
        let (tokens, symbols) =
            (shown(&folder, &format!("tokens {file}")), shown(&folder, &format!("symbols {file}")));
        assert!(tokens["language"] == language && symbols["language"] == language);
        let scopes = symbols["scopes"].as_array().unwrap();
        let symbols = scopes.iter().flat_map(|scope| scope["symbols"].as_array().unwrap());
        assert!(symbols.inspect(|symbol| stands(symbol, "name")).count() > 1);
        assert!(
            tokens["tokens"].as_array().unwrap().iter().inspect(|token| stands(token, "text")).count() > 20
        );
    }
}

#[test]
fn the_tree_is_that_of_the_text_form() {
    fn indented(node: &Value, depth: usize) -> String {
        let children = node["children"].as_array().unwrap().iter().map(|child| indented(child, depth + 1));
        format!("{}{}\n{}", "  ".repeat(depth), node["label"].as_str().unwrap(), String::from_iter(children))
    }
    let folder = Folder::copy_of("examples");
    for (file, _) in EXAMPLES {
        let text = folder.risc5(&format!("show ast {file}")).output();
        assert_eq!(indented(&shown(&folder, &format!("ast {file}"))["tree"], 0), text);
    }
    folder.write("deep.slp", format!("a := 1{}", " + 1".repeat(9000)));
    assert_eq!(folder.risc5("show ast --format json deep.slp").output().matches("]}").count(), 18_004);
}

#[test]
fn tokens_have_classes_and_in_francis_pairs() {
    let folder = Folder::new();
    folder.write("a.fra", "PROGRAM P;\r\n\t2.5");
    let expected = json!([
        { "kind": "Program", "class": "keyword", "text": "PROGRAM", "line": 1, "column": 1, "pair": [2, 21] },
        { "kind": "Identifier", "class": "identifier", "text": "P", "line": 1, "column": 9, "pair": [5, 1] },
        { "kind": "Semicolon", "class": "symbol", "text": ";", "line": 1, "column": 10, "pair": [1, 1] },
        { "kind": "RealNumber", "class": "literal", "text": "2.5", "line": 2, "column": 2, "pair": [4, 1] },
        { "kind": "EndOfFile", "class": "end", "text": "", "line": 2, "column": 5, "pair": null },
    ]);
    assert_eq!(shown(&folder, "tokens a.fra")["tokens"], expected);
    assert_eq!(shown(&folder, "tokens --hash a.fra")["tokens"][1]["pair"], json!([5, b'P']));
}

#[test]
fn control_characters_are_escaped_and_keep_their_value() {
    let string = "\"\\ \u{1B} \u{7F}\"";
    let folder = Folder::with(&[&format!("MODULE M; CONST s = {string}; END M.")]);
    assert!(!folder.risc5("show tokens --format json M.Mod").output().contains(['\u{1B}', '\u{7F}']));
    assert_eq!(shown(&folder, "tokens M.Mod")["tokens"][6]["text"], string);
}

#[test]
fn errors_leave_the_output_empty() {
    let folder = Folder::with(&["MODULE M; BEGIN x := 1 END M."]);
    let run = folder.risc5("show symbols --format json --message-format json M.Mod");
    assert_eq!(run.text, "");
    run.fails(1, "\"severity\":\"error\"");
    folder.risc5("show ir --format json M.Mod").fails(2, "tokens, ast and symbols");
    folder.risc5("show symbols --format dot M.Mod").fails(2, "ast and ir");
}
