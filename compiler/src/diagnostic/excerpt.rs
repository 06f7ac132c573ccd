//! The lines of source that a diagnostic quotes, made harmless, for the renderer.

use std::collections::{BTreeMap, BTreeSet};
use std::ops::Range;

use codespan_reporting::files::{Error, Files};

use super::harmless;
use crate::source::{Source, Span};

/// A line longer than this many bytes would bury the message, so it is not quoted.
const LONGEST_QUOTED_LINE: usize = 1000;

pub(super) struct Excerpt<'a> {
    source: &'a Source,
    text: String,
    /// Where each line lies in `text`, by its number less 1.
    lines: BTreeMap<usize, Range<usize>>,
}

impl<'a> Excerpt<'a> {
    /// The first line of each span, since one may cover a whole procedure. `None` if one is too long.
    pub fn new(source: &'a Source, spans: impl Iterator<Item = Span>) -> Option<Self> {
        let numbers = BTreeSet::from_iter(spans.map(|span| source.line_number(span.start)));
        // The renderer also shows a single line between two others.
        let between =
            numbers.iter().filter(|&number| numbers.contains(&(number + 2))).map(|number| number + 1);
        let (mut text, mut lines) = (String::new(), BTreeMap::new());
        for number in &numbers | &between.collect() {
            let line = Some(source.line(number)).filter(|line| line.len() <= LONGEST_QUOTED_LINE)?;
            let start = text.len();
            text += &(harmless::line(line) + "\n");
            lines.insert(number as usize - 1, start..text.len());
        }
        Some(Excerpt { source, text, lines })
    }

    /// The part of the excerpt that stands for one of those spans.
    pub fn range(&self, span: Span) -> Range<usize> {
        let (start, end) = (self.source.position(span.start), self.source.position(span.end));
        let line = &self.lines[&(start.line as usize - 1)];
        let offset = |column: u32| {
            let found = self.text[line.clone()].char_indices().nth(column as usize - 1);
            found.map_or(line.end - 1, |(offset, _)| line.start + offset)
        };
        offset(start.column)..offset(if end.line == start.line { end.column } else { u32::MAX })
    }
}

impl<'a> Files<'a> for Excerpt<'a> {
    type FileId = ();
    type Name = String;
    type Source = &'a str;

    fn name(&'a self, (): ()) -> Result<String, Error> {
        Ok(harmless::line(self.source.path().display()))
    }

    fn source(&'a self, (): ()) -> Result<&'a str, Error> {
        Ok(&self.text)
    }

    fn line_index(&'a self, (): (), offset: usize) -> Result<usize, Error> {
        let line = self.lines.iter().find(|(_, range)| range.contains(&offset));
        line.map(|(&index, _)| index).ok_or(Error::FileMissing)
    }

    fn line_range(&'a self, (): (), index: usize) -> Result<Range<usize>, Error> {
        self.lines.get(&index).cloned().ok_or(Error::FileMissing)
    }
}
