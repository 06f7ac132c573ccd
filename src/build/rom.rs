//! Compiling a boot ROM.

use risc5_compiler::{Language, Source, backend, opt};

/// The words of one of the runtime's stand-alone modules.
pub(crate) fn compile(text: &str) -> Vec<u32> {
    let source = Source::decode("boot ROM", text.as_bytes());
    let mut unit =
        risc5_compiler::analyze(&source, Language::Oberon, &|_| None).expect("the runtime is correct");
    opt::optimize(&mut unit.ir, opt::Level::Full);
    backend::generate(&unit.ir, &source).expect("a boot ROM is small").code
}
