//! The rules of C-Minus that show at run time.

use super::{result, result_with};
use crate::support::Folder;

#[test]
fn arrays_pass_by_reference_and_may_be_the_same() {
    let text = "int g[3]; int n;
        int both(int a[], int b[], int n) { a[0] = 1; b[0] = 2; g[0] = g[0] + 10; n = 5; return a[0]; }
        int relay(int a[]) { return both(a, a, n); }
        void main(void) { int l[1]; output(both(l, g, n)); output(relay(l)); output(relay(g)); output(n); }";
    assert_eq!(result("a.cm", text, ""), "1 2 12 0");
}

#[test]
fn each_call_and_each_block_has_its_own_variables() {
    let text = "int x;
        void down(int n) { int a[2]; a[1] = n; if (n) down(n - 1); output(a[1]); }
        void main(void)
        { x = 1; down(2);
          { int x; int output; int input; x = 2; output = input = x; { int x[1]; x[0] = 3; } down(x - output); }
          while (x < 3) { int fresh; output(fresh); fresh = x = x + 1; } }";
    assert_eq!(result("a.cm", text, ""), "0 1 2 0 0 0");
}

#[test]
fn operands_and_arguments_run_from_left_to_right() {
    let text = "int n; int next(void) { return n = n + 1; } int pair(int a, int b) { return 10 * a + b; }
        void main(void) { output(pair(next(), next())); output(n - next()); output(input() - input()); }";
    assert_eq!(result("a.cm", text, "5 3"), "12 -1 2");
}

#[test]
fn relations_hold_at_the_ends_of_the_range() {
    let text = "void main(void) { int a; int b; a = input(); b = input();
        output(a < b); output(a <= b); output(a > b); output(a >= b); output(a == b); output(a != b);
        if ((a < b)) output(a / b); else output(b / a); }";
    assert_eq!(result("a.cm", text, "-2147483648 2147483647"), "1 1 0 0 0 1 -1");
    assert_eq!(result("a.cm", text, "-1 -2147483648"), "0 0 1 1 0 1 -2147483648");
}

#[test]
fn main_may_call_itself_and_return_anywhere() {
    let text =
        "int n; int main(void) { n = n + 1; if (n < 3) main(); output(n); if (n) return 9; output(0); }";
    assert_eq!(result("main.cm", text, ""), "3 3 3");
}

#[test]
fn traps_name_their_lines() {
    let text = "int a[2];
        int deep(int n) { return deep(n + 1) + a[0] / n; }
        int maybe(int n) { if (n) return n;
        }
        void main(void) { int k; k = input(); output(k);
          if (k == 1) a[0 - k];
          if (k == 2) a[k - 3] = input();
          if (k == 3) 1 / (k - 3);
          if (k == 4) maybe(0);
          if (k == 5) deep(1);
          if (k == 6) input();
          a[k]; }";
    let ends = ["index] 6", "index] 7", "division] 8", "assert] 4", "stack] 2", "assert] 11"];
    for (end, choice) in ends.iter().zip(1..) {
        assert_eq!(result("a.cm", text, &choice.to_string()), format!("{choice} trap[{end}"));
    }
    assert_eq!(result("a.cm", text, "7"), "7", "the upper bound is not checked");
}

#[test]
fn each_relaxed_spelling_needs_the_switch_and_names_it() {
    let folder = Folder::new();
    for (body, output) in [
        ("int x1; x1 = 4; output(x1);", "4"),
        ("int _a_b; _a_b = 5; output(_a_b);", "5"),
        ("output(1); // output(2); /*\n output(3);", "1 3"),
        ("//*** banner\n output(6 //* half */ 2);", "3"),
        ("int a; a = 7; -a; output(-a / 2 * -(1 + 2) - -a); output(- - a);", "16 7"),
        ("println(8); println(9);", "8 9"),
    ] {
        let text = format!("void main(void) {{ {body} }}");
        assert_eq!(result_with("--relaxed", "a.cm", &text, ""), output);
        folder.write("a.cm", text);
        let errors = folder.risc5("run --message-format short a.cm").fails(1, "`--relaxed`");
        assert_eq!(errors.lines().count(), 1, "{errors}");
        for command in ["build", "link -o a.elf", "show tokens", "show ast", "show asm"] {
            folder.risc5(&format!("{command} --relaxed a.cm")).output();
        }
    }
}

#[test]
fn an_error_that_the_switch_would_not_cure_does_not_name_it() {
    let folder = Folder::new();
    for body in ["int é1;", "int 1x;", "int x; x--;", "printf(1);"] {
        folder.write("a.cm", format!("void main(void) {{ {body} }}"));
        assert!(!folder.risc5("run a.cm").fails(1, "error").contains("--relaxed"), "{body}");
        folder.risc5("run --relaxed a.cm").fails(1, "error");
    }
}

#[test]
fn a_relaxed_program_may_declare_the_names_that_the_compiler_uses() {
    let text = "int _input; int _start(void) { return _input; } void println(int x) { output(x + 1); }
        void main(void) { _input = 3; println(input() * _start()); }";
    assert_eq!(result_with("--relaxed", "a.cm", text, "2"), "7");
}

#[test]
fn checked_bounds_trap_at_the_line_and_through_parameters() {
    let text = "int g[5];
        int get(int k, int a[], int b[], int i) { if (k) return b[i];
          return a[i]; }
        void fill(int a[], int n) { while (n) { a[n - 1] = n; n = n - 1; } }
        int relay(int a[], int k, int i) { return get(k, a, g, i); }
        void main(void) { int l[3]; int k; int i; k = input(); i = input(); fill(g, 5); fill(l, 3);
          if (k < 2) output(relay(l, k, i));
          if (k == 2) output(l[i]);
          if (k == 3) output(g[i] = 9);
          if (k == 4) { fill(l, i); output(i); } }";
    for (choice, last, output, line) in [(0, 2, 3, 3), (1, 4, 5, 2), (2, 2, 3, 8), (3, 4, 9, 9), (4, 3, 3, 4)]
    {
        let run = |index: i32| result_with("--check-bounds", "a.cm", text, &format!("{choice} {index}"));
        assert_eq!(run(last), output.to_string());
        for index in [last + 1, 1 << 30, -1] {
            assert_eq!(run(index), format!("trap[index] {line}"));
        }
    }
}

#[test]
fn a_constant_subscript_out_of_range_gets_a_warning() {
    let folder = Folder::new();
    folder.write(
        "a.cm",
        "int g[4]; void f(int a[]) { a[99] = 0;
           a[0 - 1] = 0; }
         void main(void) { int l[1]; l[0] = g[3];
           if (0) l[1] = 0;
           if (0) output(g[(2 * 2)]); }",
    );
    for options in ["", "-O0", "--check-bounds"] {
        let run = folder.risc5(&format!("run --message-format short {options} a.cm"));
        let expected = "a.cm:2:14: warning: index -1 is out of range: the subscripts of `a` start at 0\n\
            a.cm:4:21: warning: index 1 is out of range: the subscripts of `l` are 0 to 0\n\
            a.cm:5:28: warning: index 4 is out of range: the subscripts of `g` are 0 to 3\n";
        assert_eq!((run.status, run.errors.as_str()), (Some(0), expected));
    }
}

#[test]
fn the_smallest_integer_can_be_written_with_a_unary_minus() {
    let folder = Folder::new();
    folder.write("a.cm", "void main(void) { output(-2147483648); output(1 + - 2147483648); }");
    let run = folder.risc5("run --relaxed a.cm");
    assert_eq!(run.errors, "");
    assert_eq!(run.output(), "-2147483648\n-2147483647\n");
    folder.risc5("run a.cm").fails(1, "no unary minus");
    for wrong in ["0 -2147483648", "-(2147483648)", "-2147483649"] {
        folder.write("a.cm", format!("void main(void) {{ output({wrong}); }}"));
        folder.risc5("run --relaxed a.cm").fails(1, "larger than the largest integer");
    }
}
