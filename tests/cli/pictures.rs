//! `risc5 show --format dot` and `risc5 show page`.

use crate::support::Folder;

const EXAMPLES: [&str; 4] = ["Queens.Mod", "Sieve.cm", "Pascal.fra", "Root.slp"];
const HOSTILE: &str = r#"MODULE Main; IMPORT Out;
  (* </div></script><script>alert(1)</script><!-- &lt; *)
BEGIN Out.String("\N &amp; <img src=x onerror='alert(2)'> }\")
END Main."#;

/// Lets Graphviz lay a graph out.
fn drawn(folder: &Folder, arguments: &str, format: &str) -> String {
    folder.risc5(&format!("show {arguments} --format dot -o graph.dot")).output();
    let run = std::process::Command::new("dot").arg(format).arg(folder.path("graph.dot")).output();
    let run = run.expect("this test needs `dot`: install the package graphviz");
    assert!(run.status.success(), "{}", String::from_utf8_lossy(&run.stderr));
    String::from_utf8(run.stdout).unwrap()
}

fn count(text: &str, start: &str) -> usize {
    text.lines().filter(|line| line.starts_with(start)).count()
}

#[test]
fn a_graph_has_a_node_for_each_line_of_the_tree_and_each_block() {
    let folder = Folder::copy_of("examples");
    for file in EXAMPLES {
        let nodes = folder.risc5(&format!("show ast {file}")).output().lines().count();
        let graph = drawn(&folder, &format!("ast {file}"), "-Tplain");
        assert_eq!((count(&graph, "node "), count(&graph, "edge ")), (nodes, nodes - 1), "{file}");

        let ir = folder.risc5(&format!("show ir {file}")).output();
        let graph = drawn(&folder, &format!("ir {file}"), "-Tplain");
        assert_eq!(count(&graph, "node "), count(&ir, "b"), "{file}");
        assert_eq!(count(&graph, "edge "), count(&ir, "    jump") + 2 * count(&ir, "    branch"), "{file}");
    }
}

#[test]
fn source_text_stays_text() {
    let folder = Folder::new();
    folder.write("<b>&.Mod", HOSTILE);
    let picture = drawn(&folder, "ast <b>&.Mod", "-Tsvg");
    assert!(picture.contains(r"\N &amp;amp; &lt;img src=x"), "{picture}");

    let page = folder.risc5("show page <b>&.Mod").output();
    assert!(page.contains("&lt;/script&gt;&lt;script&gt;alert(1)&lt;/script&gt;&lt;!-- &amp;lt;"));
    assert!(page.contains("<title>&lt;b&gt;&amp;.Mod</title>"));
    assert_eq!(["<script", "<img", "<b>", "<!--", "://"].map(|it| page.matches(it).count()), [1, 0, 0, 0, 0]);
}

#[test]
fn the_page_ties_each_row_to_its_line() {
    let folder = Folder::new();
    folder.write("a.cm", "void main(void)\n{ int x; x = input();\n  x = x * x;\n  output(x); }\n");
    assert_eq!(folder.risc5("show page a.cm -o out/a.html").output(), "");
    let page = String::from_utf8(folder.read("out/a.html")).unwrap();
    let panes: Vec<_> = page.split("<section").skip(1).collect();
    assert_eq!(panes.len(), 3);
    for (pane, text) in panes.iter().zip(["x * x", "multiply", "MUL"]) {
        let row = pane.lines().find(|row| row.contains(text)).unwrap();
        assert!(row.contains("data-line=\"3\""), "{row}");
    }
}

#[test]
fn what_cannot_be_shown_is_refused_and_nothing_is_written() {
    let folder = Folder::copy_of("examples");
    folder.risc5("show asm --format dot Sieve.cm").fails(2, "for the stages ast and ir");
    folder.risc5("show quads Sieve.cm").fails(1, "only FRANCIS");
    folder.risc5("show page Sieve.cm -o ./Sieve.cm").fails(2, "would be lost");
    folder.write("bad.slp", "print(");
    folder.risc5("show page bad.slp -o bad.html").fails(1, "expected an expression");
    assert!(!folder.path("bad.html").exists());
}
