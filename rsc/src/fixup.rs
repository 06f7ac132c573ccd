//! The three chains of words that a loader must patch.
//!
//! Each link holds, in its low 12 bits, the distance in words back to the one before. Word 0 ends a chain.

use crate::Module;

/// A word to patch.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Fixup {
    /// Its index: in the type descriptors for an ancestor, else in the code.
    pub word: usize,
    /// What it refers to.
    pub target: Target,
}

/// What a [`Fixup`] refers to. An `import` indexes [`Module::imports`], an `entry` that module's entries.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[allow(missing_docs)]
pub enum Target {
    /// The word becomes a call.
    Call { import: usize, entry: usize },
    /// The word becomes a load of the module's own data address.
    OwnData,
    /// The word becomes a load of the import's data address, and the next word gets the entry's offset.
    ImportedData { import: usize, entry: usize },
    /// The same, for the address of a procedure.
    ImportedProcedure { import: usize, entry: usize },
    /// The word becomes the address of one of the module's own type descriptors.
    OwnAncestor { offset: u32 },
    /// The word becomes the address of an imported type descriptor.
    ImportedAncestor { import: usize, entry: usize },
}

/// A fixup chain that no compiler makes.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("the chain of {chain} fixups is broken at word {word}: {cause}")]
pub struct BrokenChain {
    chain: &'static str,
    word: usize,
    cause: &'static str,
}

impl Module {
    /// Follows the three chains.
    pub fn fixups(&self) -> Result<Vec<Fixup>, BrokenChain> {
        let import = |number: u32| match number as usize & 15 {
            number if (1..=self.imports.len()).contains(&number) => Ok(number - 1),
            _ => Err("it names an import that the module lacks"),
        };
        let mut fixups = follow("procedure", &self.code, self.procedure_fixups, |_, link| {
            Ok(Target::Call { import: import(link >> 20)?, entry: (link >> 12 & 0xFF) as usize })
        })?;
        fixups.extend(follow("data", &self.code, self.data_fixups, |word, link| {
            if link >> 20 & 15 == 0 {
                return Ok(Target::OwnData);
            }
            let next = self.code.get(word + 1).ok_or("the code ends before the offset")?;
            let (import, entry) = (import(link >> 20)?, (next & 0xFF) as usize);
            Ok(match next & 0x100 {
                0 => Target::ImportedData { import, entry },
                _ => Target::ImportedProcedure { import, entry },
            })
        })?);
        fixups.extend(follow("type", &self.type_descriptors, self.type_fixups, |_, link| {
            let value = link >> 12 & 0xFFF;
            Ok(match link >> 24 & 15 {
                0 => Target::OwnAncestor { offset: value },
                number => Target::ImportedAncestor { import: import(number)?, entry: value as usize },
            })
        })?);
        Ok(fixups)
    }
}

fn follow(
    chain: &'static str,
    words: &[u32],
    head: u32,
    decode: impl Fn(usize, u32) -> Result<Target, &'static str>,
) -> Result<Vec<Fixup>, BrokenChain> {
    let mut fixups = Vec::new();
    let mut word = head as usize;
    while word != 0 {
        let broken = move |cause| BrokenChain { chain, word, cause };
        let link = *words.get(word).ok_or(broken("there is no such word"))?;
        fixups.push(Fixup { word, target: decode(word, link).map_err(broken)? });
        word = match link as usize & 0xFFF {
            0 => return Err(broken("it links to itself")),
            distance => word.checked_sub(distance).ok_or(broken("it links to before word 0"))?,
        };
    }
    Ok(fixups)
}
