//! A file with all that it imports, and a command to call.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use risc5_compiler::Source;
use risc5_compiler::diagnostic::typeset;
use risc5_loader::Image;

use crate::build::{Finder, Modules, Need};
use crate::files::{self, Contents};
use crate::{Error, Message, Options, Target};

/// A procedure to call after the modules' bodies.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Command {
    /// `Module.Procedure`
    pub name: String,
    /// The text that Oberon-0's `OpenInput` and `ReadInt` read.
    pub arguments: String,
}

/// Something that can be run or linked.
pub struct Program {
    pub(crate) path: PathBuf,
    pub(crate) command: Option<Command>,
    pub(crate) options: Options,
    /// The file's module comes last. There are none if the file is an image.
    pub(crate) modules: Modules,
    pub(crate) image: Option<Image>,
    /// The file, if it is assembly text for one of the books' machines. Then there are no modules.
    pub(crate) text: Option<Arc<Source>>,
    pub(crate) stresses_collector: bool,
    warnings: Vec<Message>,
}

impl Program {
    /// Reads a source or assembly file, an `.rsc` object or an ELF image, finds its imports, and checks the sources.
    pub fn load(path: &Path, command: Option<Command>, options: &Options) -> Result<Program, Error> {
        let mut program = Program::check(path, command, options)?;
        program.modules.optimize(options, |_| true);
        Ok(program)
    }

    /// As [`Program::load`], but no pass has run yet.
    pub(crate) fn check(path: &Path, command: Option<Command>, options: &Options) -> Result<Program, Error> {
        let options = &options.for_file(path)?;
        let (mut modules, mut image, mut text) = (Modules::default(), None, None);
        let mut warnings = Vec::new();
        let unchecked = "`--check-bounds` adds no checks to a file that is machine code already: give it with the C-Minus source";
        let unchecked = options.check_bounds.then(|| Message::warning(path, unchecked));
        if options.is_machine_text(path) {
            warnings.extend(unchecked);
            text = Some(files::decode(path, &files::read(path)?)?);
        } else {
            let contents = Contents::read(path, options.language)?;
            if matches!(contents, Contents::Image(_) | Contents::Object(_)) {
                warnings.extend(unchecked);
            }
            match contents {
                Contents::Image(_) | Contents::Object(_) if options.target != Target::Risc5 => {
                    return Err(Error::input(path, options.target.needs_source()));
                }
                Contents::Image(found) => image = Some(found),
                other => modules = Finder::new(Need::Code).files(vec![(path.into(), other)], options)?,
            }
        }
        warnings.extend(modules.analyze()?);
        let command = command.map(|it| Command { arguments: plain(&it.arguments), ..it });
        Ok(Program {
            path: path.into(),
            command,
            options: options.clone(),
            modules,
            image,
            text,
            stresses_collector: false,
            warnings,
        })
    }

    /// The compiler's warnings.
    pub fn warnings(&self) -> &[Message] {
        &self.warnings
    }

    /// The file that a module of the linked program came from.
    pub(crate) fn file_of(&self, module: &str) -> &Path {
        self.modules.list.iter().find(|it| it.link_name() == module).map_or(&self.path, |it| &it.path)
    }
}

/// Arguments that were pasted from a book may have its blanks and minus signs.
fn plain(text: &str) -> String {
    let plain = |character: char| match typeset::plain(character) {
        Some(plain) => plain,
        None if character.is_whitespace() => " ".into(),
        None => character.into(),
    };
    text.chars().map(plain).collect()
}
