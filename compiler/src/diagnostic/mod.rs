//! Errors and warnings about a source file, and their two printed forms.

mod excerpt;
pub mod harmless;
pub mod typeset;

use std::fmt;

use codespan_reporting::diagnostic as report;
use codespan_reporting::term::{self, termcolor::Buffer};

use self::excerpt::Excerpt;
use crate::source::{Source, Span};

/// What a diagnostic means for the compilation.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Severity {
    /// The file compiles, and nothing suggests a wrong result.
    Note,
    /// The file compiles.
    Warning,
    /// The file is refused.
    Error,
    /// The file is refused for having too many errors, and the rest of them are not told.
    Deadly,
}

impl Severity {
    /// The word that messages have for it.
    pub fn name(self) -> &'static str {
        match self {
            Severity::Note => "note",
            Severity::Warning => "warning",
            Severity::Error => "error",
            Severity::Deadly => "deadly",
        }
    }
}

impl fmt::Display for Severity {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.write_str(self.name())
    }
}

/// A second place that explains a diagnostic, such as an earlier declaration.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Label {
    /// The place, in the same file.
    pub span: Span,
    /// What is there.
    pub message: String,
}

/// One thing that the compiler has to say about a source file.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Diagnostic {
    /// How bad it is.
    pub severity: Severity,
    /// The text at fault.
    pub span: Span,
    /// One line that stands by itself, since the short form shows no more.
    pub message: String,
    /// Related places.
    pub labels: Vec<Label>,
    /// The rule behind the message, or advice.
    pub notes: Vec<String>,
}

impl Diagnostic {
    /// An error at `span`.
    pub fn error(span: Span, message: impl Into<String>) -> Diagnostic {
        Diagnostic { severity: Severity::Error, span, message: message.into(), labels: vec![], notes: vec![] }
    }

    /// A warning at `span`.
    pub fn warning(span: Span, message: impl Into<String>) -> Diagnostic {
        Diagnostic { severity: Severity::Warning, ..Diagnostic::error(span, message) }
    }

    /// Adds a related place.
    pub fn with_label(mut self, span: Span, message: impl Into<String>) -> Diagnostic {
        self.labels.push(Label { span, message: message.into() });
        self
    }

    /// Adds a note.
    pub fn with_note(mut self, note: impl Into<String>) -> Diagnostic {
        self.notes.push(note.into());
        self
    }

    /// `Main.Mod:12:9: error: text`, without a line end.
    pub fn short(&self, source: &Source) -> String {
        let at = source.position(self.span.start);
        let path = source.path().display();
        harmless::line(format!("{path}:{}:{}: {}: {}", at.line, at.column, self.severity, self.message))
    }

    /// The message with the source lines and carets, ending in a blank line. `colour` adds ANSI escapes.
    pub fn human(&self, source: &Source, colour: bool) -> String {
        self.quoted(source, colour).unwrap_or_else(|| self.short(source) + "\n\n")
    }

    fn quoted(&self, source: &Source, colour: bool) -> Option<String> {
        let spans = [self.span].into_iter().chain(self.labels.iter().map(|label| label.span));
        let excerpt = Excerpt::new(source, spans)?;
        let mut labels = vec![report::Label::primary((), excerpt.range(self.span))];
        for Label { span, message } in &self.labels {
            labels.push(
                report::Label::secondary((), excerpt.range(*span)).with_message(harmless::line(message)),
            );
        }
        let heading = match self.severity {
            Severity::Note => report::Diagnostic::note(),
            Severity::Deadly => report::Diagnostic::error().with_code(self.severity),
            Severity::Error => report::Diagnostic::error(),
            Severity::Warning => report::Diagnostic::warning(),
        };
        let notes = self.notes.iter().map(harmless::lines).collect();
        let report =
            heading.with_message(harmless::line(&self.message)).with_labels(labels).with_notes(notes);
        let mut buffer = if colour { Buffer::ansi() } else { Buffer::no_color() };
        term::emit(&mut buffer, &term::Config::default(), &excerpt, &report).ok()?;
        String::from_utf8(buffer.into_inner()).ok()
    }
}
