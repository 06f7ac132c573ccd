//! The table that leads from code back to source. Its `word`s index [`Module::code`](crate::Module::code).

/// The bytes that begin the table.
pub(crate) const MAGIC: &[u8] = b"R5DEBUG";
/// The version of the table's layout. A table of another version is skipped.
pub(crate) const VERSION: u8 = 1;

/// What a trap report and a listing need to know of a module.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Debug {
    /// The path of the source, as the compiler was given it.
    pub source: String,
    /// Sorted by word. Each reaches to the next.
    pub procedures: Vec<Procedure>,
    /// Sorted by word. Each row holds until the next.
    pub lines: Vec<Line>,
    /// The calls that were inlined.
    pub inlined: Vec<InlinedCall>,
    /// Sorted by word. Each row holds until the next.
    pub frames: Vec<Frame>,
}

/// A procedure, or the module's body.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Procedure {
    /// Its name without the module's. The body has the module's name, or none.
    pub name: String,
    /// Its first word.
    pub word: u32,
}

/// The source position of a run of instructions.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Line {
    /// The first word of the run.
    pub word: u32,
    /// Counted from 1; 0 for code that belongs to no line.
    pub line: u32,
    /// Counted from 1, in characters.
    pub column: u32,
    /// The innermost inlined call that the run belongs to: an index into [`Debug::inlined`].
    pub inlined: Option<u32>,
}

/// A call that was replaced by the callee's code.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct InlinedCall {
    /// The callee's name.
    pub callee: String,
    /// The line of the call.
    pub line: u32,
    /// The column of the call.
    pub column: u32,
    /// The inlined call in whose callee this one stands.
    pub parent: Option<u32>,
}

/// The stack frame as it is before each of a run of instructions executes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Frame {
    /// The first word of the run.
    pub word: u32,
    /// The bytes that SP is below its value at the procedure's entry.
    pub size: u32,
    /// Where the return address is.
    pub link: Link,
}

/// The place of a return address.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Link {
    /// On the stack, this many bytes above SP.
    Stack(u32),
    /// In this register.
    Register(u8),
    /// Nowhere that the table can name.
    Unknown,
}

/// A position in a procedure's source.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Location<'a> {
    /// The procedure's name.
    pub procedure: &'a str,
    /// Counted from 1; 0 if unknown.
    pub line: u32,
    /// Counted from 1.
    pub column: u32,
}

impl Debug {
    /// The procedure that holds `word`.
    pub fn procedure_at(&self, word: u32) -> Option<&Procedure> {
        row_at(&self.procedures, word, |row| row.word)
    }

    /// The source position of `word`.
    pub fn line_at(&self, word: u32) -> Option<&Line> {
        row_at(&self.lines, word, |row| row.word)
    }

    /// The stack frame before `word` executes.
    pub fn frame_at(&self, word: u32) -> Option<&Frame> {
        row_at(&self.frames, word, |row| row.word)
    }

    /// The position of `word`, then that of each inlined call around it, from the inside out.
    pub fn locations(&self, word: u32) -> Vec<Location<'_>> {
        let (mut line, mut column, mut inlined) =
            self.line_at(word).map_or((0, 0, None), |row| (row.line, row.column, row.inlined));
        let mut locations = Vec::new();
        // The bound ends a cycle of parents in a damaged table.
        while let Some(call) = inlined.and_then(|index| self.inlined.get(index as usize))
            && locations.len() < self.inlined.len()
        {
            locations.push(Location { procedure: &call.callee, line, column });
            (line, column, inlined) = (call.line, call.column, call.parent);
        }
        let procedure = self.procedure_at(word).map_or("", |procedure| &procedure.name);
        locations.push(Location { procedure, line, column });
        locations
    }
}

/// The last of the sorted `rows` that starts at or before `word`.
fn row_at<T>(rows: &[T], word: u32, start: impl Fn(&T) -> u32) -> Option<&T> {
    rows[..rows.partition_point(|row| start(row) <= word)].last()
}
