//! `risc5 ebnf`

use std::path::PathBuf;

use risc5::Error;
use risc5::ebnf::{Conflicts, Grammar, Method, ParseOptions};
use risc5_compiler::diagnostic::harmless;

use crate::console::{Console, Status, print};

/// Check a grammar in EBNF or BNF, list its sets and tables, draw it, or parse a text by it
#[derive(clap::Args)]
#[command(after_help = "Examples:
  risc5 ebnf check grammars/oberon0.ebnf
  risc5 ebnf diagram grammars/oberon07.ebnf -o oberon.svg
  risc5 ebnf parse grammars/ebnf.ebnf grammars/c-minus.ebnf
  risc5 ebnf parse --method lr --trace grammars/straight-line.ebnf examples/Root.slp
  risc5 ebnf table --method lr grammars/expression.ebnf")]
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
    /// Print the LL(1) or the LR(1) table, and report its conflicts
    Table {
        #[command(flatten)]
        grammar: GrammarFile,
        /// The parser whose table it is
        #[arg(long, value_enum, ignore_case = true, default_value = "ll")]
        method: TableArgument,
    },
    /// Draw railroad diagrams as SVG
    Diagram {
        /// The productions
        grammar: PathBuf,
        /// Write to this file instead of standard output
        #[arg(short, value_name = "OUT")]
        output: Option<PathBuf>,
        /// Take an undefined name for a terminal symbol
        #[arg(long)]
        relaxed: bool,
    },
    /// Parse a text by the grammar, and print its syntax tree
    Parse {
        #[command(flatten)]
        grammar: GrammarFile,
        /// The file with the text
        input: PathBuf,
        /// The parser
        #[arg(long, value_enum, ignore_case = true, default_value = "ll")]
        method: MethodArgument,
        /// Allow conflicts: the first alternative wins, options and repetitions are entered, and lr shifts
        #[arg(long)]
        greedy: bool,
        /// Print the steps before the tree: produce and match, or shift and reduce
        #[arg(long)]
        trace: bool,
    },
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum MethodArgument {
    /// Top-down, for LL(1) grammars
    Ll,
    /// Bottom-up, for LR(1) grammars
    Lr,
    /// For any grammar, with two trees if the input is ambiguous
    Earley,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum TableArgument {
    Ll,
    Lr,
}

#[derive(clap::Args)]
struct GrammarFile {
    /// The productions
    grammar: PathBuf,
    /// The start symbol, if not that of the first production
    #[arg(long, value_name = "NAME")]
    start: Option<String>,
    /// Take an undefined name for a terminal symbol
    #[arg(long)]
    relaxed: bool,
}

impl GrammarFile {
    fn read(&self) -> Result<Grammar, Error> {
        let mut grammar = Grammar::read(&self.grammar, self.start.as_deref())?;
        if self.relaxed {
            grammar.relax();
        }
        Ok(grammar)
    }
}

impl Arguments {
    pub fn execute(self, console: &Console) -> Result<Status, Error> {
        let (text, outcome) = match self.action {
            Action::Check(file) => {
                console.say(&file.read()?.check()?);
                (
                    format!("{}: the grammar is LL(1)\n", harmless::line(file.grammar.display())),
                    Ok(Vec::new()),
                )
            }
            Action::Sets(file) => {
                let (sets, warnings) = file.read()?.sets();
                console.say(&warnings);
                (sets, Ok(Vec::new()))
            }
            Action::Table { grammar, method: TableArgument::Ll } => grammar.read()?.ll_table(),
            Action::Table { grammar, method: TableArgument::Lr } => grammar.read()?.lr_table(),
            Action::Diagram { grammar, output, relaxed } => {
                let picture = GrammarFile { grammar, start: None, relaxed }.read()?.diagram();
                match output {
                    Some(path) => (
                        String::new(),
                        risc5::write_files(&[(path, picture.into_bytes())]).map(|()| Vec::new()),
                    ),
                    None => (picture, Ok(Vec::new())),
                }
            }
            Action::Parse { grammar, input, method, greedy, trace } => {
                let mut options = ParseOptions::default();
                options.method = match method {
                    MethodArgument::Ll => Method::Ll,
                    MethodArgument::Lr => Method::Lr,
                    MethodArgument::Earley => Method::Earley,
                };
                options.conflicts = if greedy { Conflicts::Greedy } else { Conflicts::Refuse };
                options.trace = trace;
                grammar.read()?.parse_with(&input, &options)
            }
        };
        print(text)?;
        console.say(&outcome?);
        Ok(Status::Done)
    }
}
