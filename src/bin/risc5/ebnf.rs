//! `risc5 ebnf`

use std::path::PathBuf;

use risc5::Error;
use risc5::ebnf::{Conflicts, Grammar};
use risc5_compiler::diagnostic::harmless;

use crate::console::{Console, Status, print};

/// Check a grammar in Wirth's EBNF, list its sets, draw it, or parse a text by it
#[derive(clap::Args)]
#[command(after_help = "Examples:
  risc5 ebnf check grammars/oberon0.ebnf
  risc5 ebnf diagram grammars/oberon07.ebnf -o oberon.svg
  risc5 ebnf parse grammars/ebnf.ebnf grammars/c-minus.ebnf")]
pub struct Arguments {
    #[command(subcommand)]
    action: Action,
}

#[derive(clap::Subcommand)]
enum Action {
    /// Report undefined, unreachable and non-terminating symbols, left recursion and LL(1) conflicts
    Check(GrammarFile),
    /// Print the first and follow sets
    Sets(GrammarFile),
    /// Draw railroad diagrams as SVG
    Diagram {
        /// The productions
        grammar: PathBuf,
        /// Write to this file instead of standard output
        #[arg(short, value_name = "OUT")]
        output: Option<PathBuf>,
    },
    /// Parse a text with the table-driven parser, and print its syntax tree
    Parse {
        #[command(flatten)]
        grammar: GrammarFile,
        /// The file with the text
        input: PathBuf,
        /// Allow LL(1) conflicts: the first alternative wins, and options and repetitions are entered
        #[arg(long)]
        greedy: bool,
    },
}

#[derive(clap::Args)]
struct GrammarFile {
    /// The productions
    grammar: PathBuf,
    /// The start symbol, if not that of the first production
    #[arg(long, value_name = "NAME")]
    start: Option<String>,
}

impl GrammarFile {
    fn read(&self) -> Result<Grammar, Error> {
        Grammar::read(&self.grammar, self.start.as_deref())
    }
}

impl Arguments {
    pub fn execute(self, console: &Console) -> Result<Status, Error> {
        let text = match self.action {
            Action::Check(file) => {
                console.say(&file.read()?.check()?);
                format!("{}: the grammar is LL(1)\n", harmless::line(file.grammar.display()))
            }
            Action::Sets(file) => {
                let (sets, warnings) = file.read()?.sets();
                console.say(&warnings);
                sets
            }
            Action::Diagram { grammar, output: None } => Grammar::read(&grammar, None)?.diagram(),
            Action::Diagram { grammar, output: Some(path) } => {
                risc5::write_files(&[(path, Grammar::read(&grammar, None)?.diagram().into_bytes())])?;
                String::new()
            }
            Action::Parse { grammar, input, greedy } => {
                grammar.read()?.parse(&input, if greedy { Conflicts::Greedy } else { Conflicts::Refuse })?
            }
        };
        print(text)?;
        Ok(Status::Done)
    }
}
