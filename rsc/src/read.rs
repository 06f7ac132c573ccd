//! From bytes to a [`Module`]. Nothing is allocated before the bytes to fill it have been seen.

use crate::{Command, Debug, Frame, Import, InlinedCall, Line, Link, Module, Procedure, debug};

/// Why some bytes are not an object.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("at byte {offset}, in the {part}: {cause}")]
pub struct ReadError {
    /// Where the faulty item starts.
    pub offset: usize,
    /// The part of the file that was being read.
    pub part: &'static str,
    /// What is wrong there.
    pub cause: Cause,
}

/// What is wrong at the place of a [`ReadError`].
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[allow(missing_docs)]
pub enum Cause {
    #[error("the file is truncated")]
    Truncated,
    #[error("expected a name, so this is a damaged or foreign file")]
    Name,
    #[error("the version is {0}, not 1 (or 0 for a MODULE*), so this is a damaged or foreign file")]
    Version(u8),
    #[error("the size {0} is not a multiple of 4")]
    Unaligned(u32),
    #[error("expected the final letter O, so the file is damaged")]
    End,
    #[error("a number is out of range")]
    Range,
}

type Result<T> = std::result::Result<T, ReadError>;

impl Module {
    /// Reads the contents of an `.rsc` file. As Oberon's loader does, it ignores unknown bytes after the end.
    pub fn read(bytes: &[u8]) -> Result<Module> {
        let mut input = Reader { bytes, offset: 0, part: "header" };
        let name = input.name()?.ok_or(input.error_at(0, Cause::Name))?;
        let key = input.word()?;
        let standalone = match input.byte()? {
            version @ 2.. => return Err(input.error_at(input.offset - 1, Cause::Version(version))),
            version => version == 0,
        };
        let _size = input.word()?;
        let module = Module {
            name,
            key,
            standalone,
            imports: input.part("imports").named(|name, key| Import { name, key })?,
            type_descriptors: input.part("type descriptors").size().and_then(|size| input.words(size / 4))?,
            variables_size: input.part("size of the variables").size()?,
            strings: input.part("strings").size().and_then(|size| input.take(size as usize))?.to_vec(),
            code: input.part("code").word().and_then(|count| input.words(count))?,
            commands: input.part("commands").named(|name, offset| Command { name, offset })?,
            entries: input.part("entries").word().and_then(|count| input.words(count))?,
            pointers: input.part("pointer offsets").until_negative()?,
            procedure_fixups: input.part("trailer").word()?,
            data_fixups: input.word()?,
            type_fixups: input.word()?,
            body: input.word()?,
            debug: None,
        };
        if input.byte()? != b'O' {
            return Err(input.error_at(input.offset - 1, Cause::End));
        }
        Ok(Module { debug: input.debug()?, ..module })
    }
}

impl Debug {
    /// Reads what [`Debug::write`] wrote. Other bytes, or a table of another version, give `None`.
    pub fn read(bytes: &[u8]) -> Result<Option<Debug>> {
        Reader { bytes, offset: 0, part: "" }.debug()
    }
}

struct Reader<'a> {
    bytes: &'a [u8],
    offset: usize,
    part: &'static str,
}

impl<'a> Reader<'a> {
    fn part(&mut self, part: &'static str) -> &mut Self {
        self.part = part;
        self
    }

    fn error_at(&self, offset: usize, cause: Cause) -> ReadError {
        ReadError { offset, part: self.part, cause }
    }

    fn rest(&self) -> &'a [u8] {
        &self.bytes[self.offset..]
    }

    fn take(&mut self, count: usize) -> Result<&'a [u8]> {
        let taken = self.rest().get(..count).ok_or(self.error_at(self.offset, Cause::Truncated))?;
        self.offset += count;
        Ok(taken)
    }

    fn byte(&mut self) -> Result<u8> {
        Ok(self.take(1)?[0])
    }

    fn word(&mut self) -> Result<u32> {
        Ok(self.words(1)?[0])
    }

    fn words(&mut self, count: u32) -> Result<Vec<u32>> {
        let (words, _) = self.take((count as usize).saturating_mul(4))?.as_chunks();
        Ok(words.iter().copied().map(u32::from_le_bytes).collect())
    }

    fn size(&mut self) -> Result<u32> {
        match self.word()? {
            size if size % 4 == 0 => Ok(size),
            size => Err(self.error_at(self.offset - 4, Cause::Unaligned(size))),
        }
    }

    fn until_negative(&mut self) -> Result<Vec<u32>> {
        let mut words = Vec::new();
        while let word @ ..0x8000_0000 = self.word()? {
            words.push(word);
        }
        Ok(words)
    }

    fn string(&mut self) -> Result<String> {
        let length = self.rest().iter().take_while(|&&byte| byte != 0).count();
        Ok(String::from_utf8_lossy(&self.take(length + 1)?[..length]).into_owned())
    }

    /// A name, or `None` for the 0 that ends a list. Names become file names, so none may be a path.
    fn name(&mut self) -> Result<Option<String>> {
        let mut name = self.rest().iter().take_while(|&&byte| byte != 0);
        if name.any(|byte| byte.is_ascii_control() || b"/\\:".contains(byte)) {
            return Err(self.error_at(self.offset, Cause::Name));
        }
        Ok(Some(self.string()?).filter(|name| !name.is_empty()))
    }

    fn named<T>(&mut self, item: impl Fn(String, u32) -> T) -> Result<Vec<T>> {
        let mut items = Vec::new();
        while let Some(name) = self.name()? {
            items.push(item(name, self.word()?));
        }
        Ok(items)
    }

    /// Unsigned LEB128.
    fn number(&mut self) -> Result<u32> {
        let start = self.offset;
        let mut number = 0;
        for shift in (0..32).step_by(7) {
            let byte = self.byte()?;
            number |= u64::from(byte & 0x7F) << shift;
            if byte < 0x80 {
                return number.try_into().map_err(|_| self.error_at(start, Cause::Range));
            }
        }
        Err(self.error_at(start, Cause::Range))
    }

    fn index(&mut self) -> Result<Option<u32>> {
        Ok(self.number()?.checked_sub(1))
    }

    fn table<T>(&mut self, row: impl Fn(&mut Self) -> Result<T>) -> Result<Vec<T>> {
        (0..self.number()?).map(|_| row(self)).collect()
    }

    fn link(&mut self) -> Result<Link> {
        let start = self.offset;
        match (self.number()?, self.number()?) {
            (0, _) => Ok(Link::Unknown),
            (1, register @ ..16) => Ok(Link::Register(register as u8)),
            (2, offset) => Ok(Link::Stack(offset)),
            _ => Err(self.error_at(start, Cause::Range)),
        }
    }

    fn debug(&mut self) -> Result<Option<Debug>> {
        if !self.rest().starts_with(&[debug::MAGIC, &[debug::VERSION]].concat()) {
            return Ok(None);
        }
        self.part("debug table").take(debug::MAGIC.len() + 1)?;
        Ok(Some(Debug {
            source: self.string()?,
            procedures: self.table(|row| Ok(Procedure { name: row.string()?, word: row.number()? }))?,
            lines: self.table(|row| {
                let (word, line, column) = (row.number()?, row.number()?, row.number()?);
                Ok(Line { word, line, column, inlined: row.index()? })
            })?,
            inlined: self.table(|row| {
                let (callee, line, column) = (row.string()?, row.number()?, row.number()?);
                Ok(InlinedCall { callee, line, column, parent: row.index()? })
            })?,
            frames: self
                .table(|row| Ok(Frame { word: row.number()?, size: row.number()?, link: row.link()? }))?,
        }))
    }
}
