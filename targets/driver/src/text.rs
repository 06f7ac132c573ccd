//! Reading assembly text, which has at most one instruction a line.

use risc5_compiler::diagnostic::typeset;
use risc5_compiler::{Diagnostic, Source, Span};

/// A file in another notation would have an error in every line.
const MOST_ERRORS: usize = 20;

/// What is left of a line. Blanks before each part are skipped.
#[derive(Clone, Copy)]
pub struct Line<'a> {
    rest: &'a str,
    /// The offset of the line's end in the file.
    end: usize,
}

/// Hands each line that is not blank to `read`, and collects the errors.
pub fn read_lines<'a>(
    source: &'a Source,
    mut read: impl FnMut(Line<'a>) -> Result<(), Diagnostic>,
) -> Result<(), Vec<Diagnostic>> {
    let lines = source.text().split('\n').scan(0, |start, text| {
        let end = *start + text.len();
        *start = end + 1;
        Some(Line { rest: text.trim_start(), end })
    });
    let errors = lines.filter(|line| !line.rest.is_empty()).filter_map(|line| read(line).err());
    let errors = Vec::from_iter(errors.take(MOST_ERRORS));
    if errors.is_empty() { Ok(()) } else { Err(errors) }
}

impl<'a> Line<'a> {
    /// The text that has not been taken.
    pub fn rest(&self) -> &'a str {
        self.rest
    }

    /// Where that starts in the file.
    pub fn offset(&self) -> u32 {
        (self.end - self.rest.len()) as u32
    }

    /// Takes this text, if it comes next.
    pub fn take(&mut self, text: &str) -> bool {
        self.rest.strip_prefix(text).map(|rest| self.rest = rest.trim_start()).is_some()
    }

    /// Takes this text, which must come next.
    pub fn expect(&mut self, text: &str) -> Result<(), Diagnostic> {
        if self.take(text) { Ok(()) } else { Err(self.expected(&format!("`{text}`"))) }
    }

    /// Takes the characters up to the first that is not wanted.
    pub fn take_while(&mut self, wanted: impl Fn(char) -> bool) -> &'a str {
        let (taken, rest) = self.rest.split_at(self.rest.find(|it| !wanted(it)).unwrap_or(self.rest.len()));
        self.rest = rest.trim_start();
        taken
    }

    /// `integer = {"+" | "-"} digit {digit}`, in 32 bits. `what` names it in an error.
    pub fn integer(&mut self, what: &str) -> Result<i32, Diagnostic> {
        let start = *self;
        let signs = self.take_while(|it| matches!(it, '+' | '-' | ' '));
        let sign = if signs.matches('-').count() % 2 == 1 { "-" } else { "" };
        match self.take_while(|it| it.is_ascii_digit()) {
            "" => Err(self.expected(what)),
            digits => format!("{sign}{digits}")
                .parse()
                .map_err(|_| start.error("this number needs more than 32 bits")),
        }
    }

    /// An error at what comes next.
    pub fn error(&self, message: impl Into<String>) -> Diagnostic {
        Diagnostic::error(Span { start: self.offset(), end: self.offset() }, message)
    }

    /// The error that something else comes next than `what`.
    pub fn expected(&self, what: &str) -> Diagnostic {
        self.error(self.rest.chars().next().and_then(typeset::advice).unwrap_or(format!("expected {what}")))
    }
}
