//! The rules of C-Minus that show at run time.

use super::result;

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
