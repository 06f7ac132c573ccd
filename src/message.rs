//! What the user is told, in three forms.

use std::fmt::{self, Write};
use std::path::{Path, PathBuf};
use std::sync::Arc;

use risc5_compiler::diagnostic::harmless;
use risc5_compiler::{Diagnostic, Position, Source};
use risc5_isa::TrapKind;
use serde_json::{Value, json};

/// A longer line of source is not quoted.
const LONGEST_QUOTE: usize = 1000;
/// The longest cycle of calls that is folded.
const LONGEST_CYCLE: usize = 16;
/// Of a chain that stays long when folded, so many lines are shown from each end.
const CHAIN_ENDS: usize = 20;

/// How a [`Message`] is written.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, clap::ValueEnum)]
#[non_exhaustive]
pub enum MessageFormat {
    /// With the source line and a caret, and the chain of calls for a trap
    #[default]
    Human,
    /// One line each: `Main.Mod:12:9: error: text`
    Short,
    /// One JSON object a line
    Json,
}

/// An error, a warning or the report of a trap. It displays in the short form.
#[derive(Clone, Debug)]
pub struct Message(Box<Kind>);

#[derive(Clone, Debug)]
enum Kind {
    Plain(Option<PathBuf>, String),
    Warning(PathBuf, String),
    Compiler(Arc<Source>, Diagnostic),
    Stopped(Stopped),
}

/// Where and why a program has stopped before its end.
#[derive(Clone, Debug)]
pub(crate) struct Stopped {
    /// `None` if it was stopped from outside.
    pub trap: Option<TrapKind>,
    /// The trap's name, or another word for programs to read.
    pub kind: &'static str,
    pub text: String,
    /// What the user could try.
    pub note: Option<&'static str>,
    pub file: PathBuf,
    pub position: Option<Position>,
    /// The line of source at that position.
    pub quote: Option<String>,
    /// The procedures that have not returned, innermost first.
    pub calls: Vec<Call>,
    /// Whether those reach back to the start of the program.
    pub complete: bool,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Call {
    pub module: String,
    /// `None` for the module's body.
    pub procedure: Option<String>,
    pub file: PathBuf,
    pub position: Option<Position>,
}

impl Call {
    /// The compiler writes this procedure, which only calls `main`.
    pub fn is_c_minus_start(&self) -> bool {
        self.procedure.as_deref() == Some("_start")
    }
}

impl Message {
    pub(crate) fn error(file: Option<PathBuf>, text: String) -> Message {
        Message(Box::new(Kind::Plain(file, text)))
    }

    pub(crate) fn warning(file: &Path, text: &str) -> Message {
        Message(Box::new(Kind::Warning(file.into(), text.into())))
    }

    pub(crate) fn compiler(source: &Arc<Source>, diagnostics: Vec<Diagnostic>) -> Vec<Message> {
        diagnostics.into_iter().map(|it| Message(Box::new(Kind::Compiler(source.clone(), it)))).collect()
    }

    pub(crate) fn stopped(stopped: Stopped) -> Message {
        Message(Box::new(Kind::Stopped(stopped)))
    }

    /// Changes the text, and keeps the place.
    pub(crate) fn reword(&mut self, new: String) {
        match &mut *self.0 {
            Kind::Plain(_, text) | Kind::Warning(_, text) | Kind::Stopped(Stopped { text, .. }) => {
                *text = new
            }
            Kind::Compiler(_, diagnostic) => diagnostic.message = new,
        }
    }

    /// The message as whole lines. `colour` adds ANSI escapes to the human form.
    pub fn render(&self, format: MessageFormat, colour: bool) -> String {
        match (format, &*self.0) {
            (MessageFormat::Short, _) => format!("{self}\n"),
            (MessageFormat::Json, _) => harmless::json(self.json()) + "\n",
            (MessageFormat::Human, Kind::Compiler(source, diagnostic)) => diagnostic.human(source, colour),
            (MessageFormat::Human, Kind::Plain(..) | Kind::Warning(..)) => self.heading(colour) + "\n",
            (MessageFormat::Human, Kind::Stopped(stopped)) => {
                self.heading(colour) + "\n" + &stopped.details()
            }
        }
    }

    /// What every message has: a place, a severity and a text.
    fn parts(&self) -> (Option<&Path>, Option<Position>, &'static str, &str) {
        match &*self.0 {
            Kind::Plain(file, text) => (file.as_deref(), None, "error", text),
            Kind::Warning(file, text) => (Some(file), None, "warning", text),
            Kind::Compiler(source, diagnostic) => {
                let severity = diagnostic.severity.name();
                (
                    Some(source.path()),
                    Some(source.position(diagnostic.span.start)),
                    severity,
                    &diagnostic.message,
                )
            }
            Kind::Stopped(Stopped { trap, text, file, position, .. }) => {
                (Some(file), *position, if trap.is_some() { "trap" } else { "error" }, text)
            }
        }
    }

    fn heading(&self, colour: bool) -> String {
        let (file, position, severity, text) = self.parts();
        let place = file.map_or("risc5".into(), |file| place(file, position));
        // Only an engine's report, which is about no file, has several lines.
        let text = if file.is_some() { harmless::line(text) } else { harmless::lines(text) };
        let bright = if severity == "warning" { "\x1B[1;33m" } else { "\x1B[1;31m" };
        let (bright, plain) = if colour { (bright, "\x1B[0m") } else { ("", "") };
        match &*self.0 {
            Kind::Stopped(Stopped { trap: Some(kind), .. }) => {
                format!("{place}: {bright}trap[{kind}]{plain}: {text}")
            }
            _ => format!("{place}: {bright}{severity}{plain}: {text}"),
        }
    }

    fn json(&self) -> Value {
        let at = |file: Option<&Path>, position: Option<Position>, mut fields: Value| {
            fields["file"] = json!(file.map(Path::to_string_lossy));
            fields["line"] = json!(position.map(|it| it.line));
            fields["column"] = json!(position.map(|it| it.column));
            fields
        };
        let (file, position, severity, text) = self.parts();
        let mut message = at(file, position, json!({ "severity": severity, "message": text }));
        match &*self.0 {
            Kind::Plain(..) | Kind::Warning(..) => {}
            Kind::Compiler(source, diagnostic) => {
                let related = diagnostic.labels.iter().map(|label| {
                    at(file, Some(source.position(label.span.start)), json!({ "message": label.message }))
                });
                message["related"] = related.collect();
                message["notes"] = json!(diagnostic.notes);
            }
            Kind::Stopped(stopped) => {
                let calls = stopped.calls.iter().map(|Call { module, procedure, file, position }| {
                    at(Some(file), *position, json!({ "module": module, "procedure": procedure }))
                });
                message["kind"] = json!(stopped.kind);
                message["notes"] = json!(stopped.note.as_slice());
                message["calls"] = calls.collect();
            }
        }
        message
    }
}

impl fmt::Display for Message {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        out.write_str(&self.heading(false))
    }
}

fn place(file: &Path, position: Option<Position>) -> String {
    let file = harmless::line(file.display());
    match position {
        Some(Position { line, column }) => format!("{file}:{line}:{column}"),
        None => file,
    }
}

impl Stopped {
    /// The source line with a caret, and the chain of calls.
    fn details(&self) -> String {
        let mut text = String::new();
        if let (Some(quote), Some(Position { line, column })) = (&self.quote, self.position)
            && quote.len() <= LONGEST_QUOTE
        {
            let before = quote.chars().take((column as usize).saturating_sub(1));
            let indent: String = before.map(|it| if it == '\t' { it } else { ' ' }).collect();
            let _ = writeln!(text, "{line:>6} | {}\n       | {indent}^", harmless::line(quote));
        }
        let mut lines = folded(match &self.calls[..] {
            [written @ .., _, last] if last.is_c_minus_start() => &self.calls[..=written.len()],
            all => all,
        });
        if lines.len() > 2 * CHAIN_ENDS + 1 {
            lines.splice(CHAIN_ENDS..lines.len() - CHAIN_ENDS, ["...".into()]);
        }
        if !self.complete && !lines.is_empty() {
            lines.push("... the earlier calls are not known".into());
        }
        lines.extend(self.note.map(|note| format!("note: {note}")));
        lines.iter().fold(text, |text, line| text + "  " + &harmless::line(line) + "\n")
    }
}

/// A line for each call, but a recursion only once.
fn folded(mut calls: &[Call]) -> Vec<String> {
    let mut lines = Vec::new();
    while !calls.is_empty() {
        let rounds = |length| calls.chunks(length).take_while(|round| *round == &calls[..length]).count();
        let cycles = (1..=LONGEST_CYCLE.min(calls.len())).map(|length| (length, rounds(length)));
        let (length, rounds) = cycles.into_iter().find(|&(_, rounds)| rounds > 3).unwrap_or((1, 1));
        for Call { module, procedure, file, position } in &calls[..length] {
            let name =
                procedure.as_ref().map_or(format!("the body of {module}"), |it| format!("{module}.{it}"));
            let relation = if lines.is_empty() { "in" } else { "called from" };
            lines.push(format!("{relation} {name} at {}", place(file, *position)));
        }
        if rounds > 1 {
            let which = if length == 1 { "that call".into() } else { format!("those {length} calls") };
            lines.push(format!("... {which} {} more times", rounds - 1));
        }
        calls = &calls[length * rounds..];
    }
    lines
}
