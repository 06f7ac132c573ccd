//! Errors and warnings about a source file, and their two printed forms.

pub mod typeset;

use std::fmt;
use std::ops::Range;

use codespan_reporting::diagnostic as report;
use codespan_reporting::files::{self, Files};
use codespan_reporting::term::{self, termcolor::Buffer};

use crate::source::{Source, Span};

/// A line longer than this many bytes would bury the message, so it is not quoted.
const LONGEST_QUOTED_LINE: usize = 1000;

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
        format!("{}:{}:{}: {}: {}", source.path().display(), at.line, at.column, self.severity, self.message)
    }

    /// The message with the source lines and carets, ending in a blank line. `colour` adds ANSI escapes.
    pub fn human(&self, source: &Source, colour: bool) -> String {
        self.quoted(source, colour).unwrap_or_else(|| self.short(source) + "\n\n")
    }

    fn quoted(&self, source: &Source, colour: bool) -> Option<String> {
        // Only the first line of a span is shown, since a span may cover a whole procedure.
        let first_line = |span: Span| {
            let line = source.line_number(span.start);
            let length = Some(source.line(line).len()).filter(|&length| length <= LONGEST_QUOTED_LINE)?;
            let end = source.line_span(line)?.start as usize + length;
            Some(end.min(span.start as usize)..end.min(span.end as usize))
        };
        let mut labels = vec![report::Label::primary((), first_line(self.span)?)];
        for label in &self.labels {
            labels.push(report::Label::secondary((), first_line(label.span)?).with_message(&label.message));
        }
        let heading = match self.severity {
            Severity::Note => report::Diagnostic::note(),
            Severity::Deadly => report::Diagnostic::error().with_code(self.severity),
            Severity::Error => report::Diagnostic::error(),
            Severity::Warning => report::Diagnostic::warning(),
        };
        let report = heading.with_message(&self.message).with_labels(labels).with_notes(self.notes.clone());
        let mut buffer = if colour { Buffer::ansi() } else { Buffer::no_color() };
        term::emit(&mut buffer, &term::Config::default(), &Quotable(source), &report).ok()?;
        String::from_utf8(buffer.into_inner()).ok()
    }
}

/// Lends a source's table of lines to the renderer.
struct Quotable<'a>(&'a Source);

impl<'a> Files<'a> for Quotable<'a> {
    type FileId = ();
    type Name = std::path::Display<'a>;
    type Source = &'a str;

    fn name(&'a self, (): ()) -> Result<Self::Name, files::Error> {
        Ok(self.0.path().display())
    }

    fn source(&'a self, (): ()) -> Result<&'a str, files::Error> {
        Ok(self.0.text())
    }

    fn line_index(&'a self, (): (), offset: usize) -> Result<usize, files::Error> {
        Ok(self.0.line_number(offset as u32) as usize - 1)
    }

    fn line_range(&'a self, (): (), index: usize) -> Result<Range<usize>, files::Error> {
        self.0.line_span(index as u32 + 1).map(Span::range).ok_or(files::Error::FileMissing)
    }
}
