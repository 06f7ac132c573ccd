//! The steps of a parser, laid out as in section 4.3 of the book: a letter, the stack, and the unread input.

use crate::limits;
use crate::text::shortened;

/// The symbols that are shown of the top of a stack.
pub(super) const WIDEST_STACK: usize = 16;
/// The characters that are shown of the unread input.
const WIDEST_INPUT: usize = 40;
/// A wider stack moves the rest of its own line only.
const WIDEST_COLUMN: usize = 100;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Step {
    Start,
    Produce,
    Match,
    Shift,
    Reduce,
}

struct Line {
    letter: char,
    stack: String,
    unread: String,
    action: String,
}

pub(super) struct Trace<'a> {
    input: &'a str,
    lines: Option<Vec<Line>>,
    /// The last offset, and what was shown for it. Many steps can stand before one long run of blanks.
    unread: Option<(usize, String)>,
}

impl<'a> Trace<'a> {
    pub fn new(input: &'a str, is_wanted: bool) -> Self {
        Trace { input: input.trim_end(), lines: is_wanted.then(Vec::new), unread: None }
    }

    pub fn is_on(&self) -> bool {
        self.lines.as_ref().is_some_and(|it| it.len() <= limits::TRACE_LINES)
    }

    /// Adds the state after a step. The stack comes top first.
    pub fn record(
        &mut self,
        step: Step,
        stack: impl Iterator<Item = String>,
        offset: usize,
        what: impl FnOnce() -> String,
    ) {
        if !self.is_on() {
            return;
        }
        let mut stack = Vec::from_iter(stack.take(WIDEST_STACK + 1));
        stack.iter_mut().skip(WIDEST_STACK).for_each(|it| *it = "...".into());
        if matches!(step, Step::Shift | Step::Reduce) {
            stack.reverse();
        }
        let (letter, verb) = match step {
            Step::Start => (' ', ""),
            Step::Produce => ('P', "produce"),
            Step::Match => ('M', "match"),
            Step::Shift => ('S', "shift"),
            Step::Reduce => ('R', "reduce"),
        };
        let line = Line {
            letter,
            stack: stack.join(" "),
            unread: self.unread(offset),
            action: format!("{verb} {}", what()),
        };
        self.lines.get_or_insert_default().push(line);
    }

    fn unread(&mut self, offset: usize) -> String {
        self.unread.take_if(|(at, _)| *at != offset);
        let on_one_line = || {
            let mut text = String::new();
            for character in
                self.input.get(offset..).unwrap_or("").trim_start().chars().take(4 * WIDEST_INPUT)
            {
                match character.is_whitespace() {
                    true if text.ends_with(' ') => {}
                    true => text.push(' '),
                    false => text.push(character),
                }
            }
            (offset, shortened(text, WIDEST_INPUT))
        };
        self.unread.get_or_insert_with(on_one_line).1.clone()
    }

    pub fn text(self) -> String {
        let lines = self.lines.unwrap_or_default();
        let width = |column: fn(&Line) -> &String| {
            lines.iter().map(|it| column(it).chars().count()).max().unwrap_or(0).min(WIDEST_COLUMN)
        };
        let (left, right) = (width(|it| &it.stack), width(|it| &it.unread));
        let mut text = String::new();
        for Line { letter, stack, unread, action } in lines.iter().take(limits::TRACE_LINES) {
            text += format!("{letter}  {stack:left$}   {unread:>right$}   {action}").trim_end();
            text.push('\n');
        }
        if lines.len() > limits::TRACE_LINES {
            text += &format!("the rest is left out: the limit is {} steps\n", limits::TRACE_LINES);
        }
        text
    }
}
