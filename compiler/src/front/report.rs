//! Collects the diagnostics of one file, and keeps the followers of an error out.

use rustc_hash::FxHashSet;

use crate::{Diagnostic, Severity, Source, Span, limits};

/// What has been found wrong with a file so far.
#[derive(Clone)]
pub struct Report<'a> {
    source: &'a Source,
    errors: Vec<Diagnostic>,
    warnings: Vec<Diagnostic>,
    /// Lines with a syntax error. The parser has guessed at them, so whatever else seems wrong there may not be.
    garbled_lines: FxHashSet<u32>,
    /// The names in text that the parser has skipped, and that may have declared them.
    pub skipped_names: FxHashSet<&'a str>,
    abandoned: bool,
}

impl<'a> Report<'a> {
    /// An empty report, unless the source is too large to look at.
    pub fn new(source: &'a Source) -> Report<'a> {
        let mut report = Report {
            source,
            errors: vec![],
            warnings: vec![],
            garbled_lines: <_>::default(),
            skipped_names: <_>::default(),
            abandoned: false,
        };
        if source.is_oversized() {
            let message = format!("the file is larger than the limit of {} MB", limits::SOURCE_BYTES >> 20);
            report.abandon(Diagnostic::error(Span::default(), message));
        }
        report
    }

    /// What `step` makes of a source, and the warnings; or else the errors.
    pub fn run<Output>(
        source: &'a Source,
        step: impl FnOnce(&mut Report<'a>) -> Output,
    ) -> Result<(Output, Vec<Diagnostic>), Vec<Diagnostic>> {
        let mut report = Report::new(source);
        let output = step(&mut report);
        Ok((output, report.finish()?))
    }

    pub fn source(&self) -> &'a Source {
        self.source
    }

    /// Adds a diagnostic of any severity.
    pub fn add(&mut self, diagnostic: Diagnostic) {
        if self.is_silent(diagnostic.span) {
            return;
        }
        match diagnostic.severity {
            Severity::Deadly => self.abandon(diagnostic),
            Severity::Note | Severity::Warning if self.warnings.len() < limits::ERRORS => {
                self.warnings.push(diagnostic)
            }
            Severity::Note | Severity::Warning => {}
            Severity::Error if self.errors.len() < limits::ERRORS => self.errors.push(diagnostic),
            Severity::Error => {
                self.errors.sort_by_key(|error| error.span.start);
                self.errors[limits::ERRORS - 1]
                    .notes
                    .push("there are more errors, which are not shown".into());
                self.abandoned = true;
            }
        }
    }

    /// Adds an error that has only a message.
    pub fn error(&mut self, span: Span, message: impl Into<String>) {
        self.add(Diagnostic::error(span, message));
    }

    /// Adds an error after which nothing more is said of its line.
    pub fn syntax_error(&mut self, error: Diagnostic) {
        let line = self.source.line_number(error.span.start);
        self.add(error);
        self.garbled_lines.insert(line);
    }

    pub fn is_relaxed(&self) -> bool {
        self.source.switches().relaxed
    }

    /// Refuses a spelling that only `--relaxed` accepts, unless that is on. The caller reads on as if it were.
    pub fn unless_relaxed(&mut self, span: Span, message: &str) {
        if !self.is_relaxed() {
            self.syntax_error(Diagnostic::error(span, format!("{message}; `--relaxed` accepts it")));
        }
    }

    /// Lets more be said of the line of `span`, since a new statement starts there.
    pub fn trust_line(&mut self, span: Span) {
        self.garbled_lines.remove(&self.source.line_number(span.start));
    }

    /// Stops at the first error with which there are more than `allowed` up to its line, and drops the rest.
    pub fn limit_density(&mut self, allowed: fn(u32) -> usize) {
        self.errors.sort_by_key(|error| error.span.start);
        let line = |error: &Diagnostic| self.source.line_number(error.span.start);
        if let Some((last, count)) =
            self.errors.iter().zip(1..).find(|&(it, count)| count > allowed(line(it)))
        {
            let message =
                format!("too many errors: {count} by line {}, so the rest is not checked", line(last));
            let stop = Diagnostic { severity: Severity::Deadly, ..Diagnostic::error(last.span, message) };
            self.errors.truncate(count);
            self.errors.push(stop.with_note("is this file written in another language?"));
            self.abandoned = true;
        }
    }

    /// Adds an error after which nothing more is said at all.
    pub fn abandon(&mut self, error: Diagnostic) {
        if !self.abandoned {
            self.errors.push(error);
            self.abandoned = true;
        }
    }

    /// Whether a diagnostic at `span` would be dropped, so that no effort should go into it.
    pub fn is_silent(&self, span: Span) -> bool {
        self.abandoned || self.garbled_lines.contains(&self.source.line_number(span.start))
    }

    /// Whether further work on the file is pointless.
    pub fn is_abandoned(&self) -> bool {
        self.abandoned
    }

    pub fn has_errors(&self) -> bool {
        !self.errors.is_empty()
    }

    /// The errors if there are any, and otherwise the warnings, in the order of the source.
    pub fn finish(self) -> Result<Vec<Diagnostic>, Vec<Diagnostic>> {
        let sorted = |mut list: Vec<Diagnostic>| {
            list.sort_by_key(|diagnostic| diagnostic.span.start);
            list
        };
        if self.has_errors() { Err(sorted(self.errors)) } else { Ok(sorted(self.warnings)) }
    }
}
