//! Prints the figures of `docs/performance.md` that need no other program: `cargo bench --bench performance`.

mod code;
mod compilation;

fn main() {
    code::report();
    compilation::report();
}
