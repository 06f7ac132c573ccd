//! Reads the text form back, for tests. It trusts its input.

use rustc_hash::FxHashMap;

use super::print::{sign, word};
use super::*;

/// The module that a text describes. A function named `@body` is its body; `;` starts a comment.
pub fn parse(text: &str) -> Module {
    let spaced =
        text.replace(['(', ')'], " | ").replace([',', ':'], " ").replace('[', " [ ").replace(']', " ");
    let lines =
        spaced.lines().map(|line| line.split(';').next().unwrap().split_whitespace().collect::<Vec<_>>());
    let lines = Vec::from_iter(lines.filter(|line| !line.is_empty()));
    let mut parts = lines.chunk_by(|_, next| !matches!(next[0], "function" | "interrupt"));
    let (declarations, functions) = (parts.next().unwrap(), Vec::from_iter(parts));

    let mut parser = Parser::default();
    for lines in &functions {
        let id = parser.module.functions.push(Function::new(&lines[0][1][1..], 0, 0));
        parser.symbols.insert(lines[0][1], Symbol::Function(id));
    }
    declarations.iter().for_each(|line| parser.declaration(line));
    for (id, lines) in parser.module.functions.keys().zip(functions) {
        parser.module.functions[id] = parser.function(lines);
        parser.module.body = parser.module.body.or((lines[0][1] == "@body").then_some(id));
    }
    parser.module
}

#[derive(Default)]
struct Parser<'a> {
    module: Module,
    symbols: FxHashMap<&'a str, Symbol>,
    values: FxHashMap<&'a str, Value>,
    blocks: FxHashMap<&'a str, Block>,
}

impl<'a> Parser<'a> {
    fn declaration(&mut self, line: &[&'a str]) {
        let contents = match line {
            ["module", name] => return self.module.name = (*name).into(),
            ["import", name] => return self.module.imports.push(Import { name: (*name).into(), key: 0 }),
            ["export", names @ ..] => {
                return self.module.entries = names.iter().map(|it| self.symbol(it)).collect();
            }
            ["variable", _, size] => Contents::Variable { size: size.parse().unwrap(), pointers: Vec::new() },
            ["descriptor", _, size, ..] => Contents::Descriptor {
                record_size: size.parse().unwrap(),
                ancestors: Vec::new(),
                pointers: Vec::new(),
            },
            _ => panic!("not a declaration: {line:?}"),
        };
        self.symbols.insert(line[1], self.module.add_global(&line[1][1..], contents));
    }

    fn function(&mut self, lines: &[Vec<&'a str>]) -> Function {
        let mut function = Function::new(&lines[0][1][1..], 0, 0);
        if lines[0][0] == "interrupt" {
            function.kind = FunctionKind::Interrupt;
        }
        let is_label = |word: &str| word.strip_prefix('b').is_some_and(|rest| rest.parse::<u32>().is_ok());
        (self.values, self.blocks) = Default::default();
        for line in lines.iter().filter(|line| is_label(line[0])) {
            let block = if self.blocks.is_empty() { Function::ENTRY } else { function.add_block() };
            self.blocks.insert(line[0], block);
            for name in line[1..].iter().filter(|word| **word != "|") {
                self.values.insert(name, function.add_parameter(block));
            }
        }
        let mut block = Function::ENTRY;
        for line in &lines[1..] {
            match line[..] {
                ["slot", name, size] => {
                    let slot = function.slots.push(SlotData {
                        name: name[1..].into(),
                        size: size.parse().unwrap(),
                        offset: 0,
                    });
                    self.symbols.insert(name, Symbol::Slot(slot));
                }
                ["reference", name, bytes] => {
                    let index = function.parameters().iter().position(|&it| it == self.values[name]).unwrap();
                    function.extents.resize(function.parameters().len(), None);
                    function.extents[index] = bytes.parse().ok();
                }
                [label, ..] if is_label(label) => block = self.blocks[label],
                ["jump" | "branch" | "switch" | "return", ..] | ["trap", _] => {
                    function.blocks[block].terminator = self.terminator(&mut function, line);
                }
                [name, "=", ref rest @ ..] => {
                    let value = self.instruction(&mut function, block, rest);
                    self.values.insert(name, value);
                }
                _ => _ = self.instruction(&mut function, block, line),
            }
        }
        function
    }

    fn instruction(&self, function: &mut Function, block: Block, line: &[&str]) -> Value {
        let (line, guarantees) =
            line.split_at(line.iter().position(|word| *word == "[").unwrap_or(line.len()));
        let (op, args) = match *line {
            ["load_word", address] => (Op::Load(access(Width::Word, guarantees)), vec![address]),
            ["load_byte", address] => (Op::Load(access(Width::Byte, guarantees)), vec![address]),
            ["store_word", address, value] => {
                (Op::Store(access(Width::Word, guarantees)), vec![address, value])
            }
            ["store_byte", address, value] => {
                (Op::Store(access(Width::Byte, guarantees)), vec![address, value])
            }
            ["trap", kind, "if", left, relation, right] => {
                (Op::Check(condition(relation), trap(kind)), vec![left, right])
            }
            ["call", callee, "|", ref args @ .., "|"] => match self.symbol(callee) {
                Symbol::Function(id) => (Op::Call(Callee::Local(id)), args.to_vec()),
                _ => (Op::Call(Callee::Imported(self.imported(callee))), args.to_vec()),
            },
            ["call_last", ref args @ ..] => (Op::Call(Callee::Indirect), args.to_vec()),
            ["new", descriptor] => (Op::New, vec![descriptor]),
            [name, operand] => {
                (Op::Unary(named(&[Unary::Float, Unary::Floor, Unary::Expose], name)), vec![operand])
            }
            [name, left, right] => (Op::Binary(binary(name)), vec![left, right]),
            _ => panic!("not an instruction: {line:?}"),
        };
        let args = Vec::from_iter(args.iter().map(|arg| self.value(function, arg)));
        function.append(block, op, &args, Location::default())
    }

    fn terminator(&self, function: &mut Function, line: &[&str]) -> Terminator {
        let (exit, args, rest) = match *line {
            ["jump", ref rest @ ..] => (Exit::Jump, vec![], rest),
            ["branch", left, relation, right, ref rest @ ..] => {
                (Exit::Branch(condition(relation)), vec![left, right], rest)
            }
            ["switch", index, ref rest @ ..] => (Exit::Switch, vec![index], rest),
            ["trap", kind] => (Exit::Trap(trap(kind)), vec![], &[][..]),
            _ => (Exit::Return, line[1..].to_vec(), &[][..]),
        };
        let args = args.iter().map(|arg| self.value(function, arg)).collect();
        let mut terminator = Terminator { exit, args, ..Terminator::default() };
        for word in rest.iter().filter(|word| **word != "|") {
            match self.blocks.get(word) {
                Some(&block) => terminator.edges.push(block.into()),
                None => terminator.edges.last_mut().unwrap().args.push(self.value(function, word)),
            }
        }
        terminator
    }

    fn value(&self, function: &mut Function, word: &str) -> Value {
        match (self.values.get(word), word.parse()) {
            (Some(&value), _) => value,
            (_, Ok(number)) => function.constant(number),
            _ => function.address(self.symbol(word)),
        }
    }

    fn symbol(&self, word: &str) -> Symbol {
        match word.strip_prefix('&') {
            Some(rest) => Symbol::ImportedFunction(self.imported(rest)),
            None if word.contains('#') => Symbol::ImportedData(self.imported(word)),
            None => *self.symbols.get(word).unwrap_or_else(|| panic!("{word} is not defined")),
        }
    }

    fn imported(&self, word: &str) -> Imported {
        let (name, entry) = word.split_once('#').unwrap();
        let module = self.module.imports.iter().position(|import| import.name == name).unwrap();
        Imported { module: module as u8, entry: entry.parse().unwrap() }
    }
}

fn access(width: Width, guarantees: &[&str]) -> Access {
    let mut access = Access::any(width);
    for &guarantee in guarantees.iter().skip(1) {
        match (guarantee.strip_prefix("type"), guarantee.strip_prefix("field")) {
            (Some(number), _) => access.kind = number.parse().unwrap(),
            (_, Some(number)) => access.part = Part::Field(number.parse().unwrap()),
            _ if guarantee == "speculative" => access.is_speculative = true,
            _ => {
                access.part =
                    named(&[Part::Variable, Part::Element, Part::Immutable, Part::Volatile], guarantee)
            }
        }
    }
    access
}

fn named<T: Copy + std::fmt::Debug>(all: &[T], name: &str) -> T {
    *all.iter().find(|it| word(it) == name).unwrap_or_else(|| panic!("{name} is unknown"))
}

fn binary(name: &str) -> Binary {
    use Binary::*;
    let integer =
        [Add, Subtract, Multiply, Divide, Modulo, And, AndNot, Or, Xor, ShiftLeft, ShiftRight, RotateRight];
    named(&[&integer[..], &[RealAdd, RealSubtract, RealMultiply, RealDivide]].concat(), name)
}

fn trap(name: &str) -> TrapKind {
    named(&TrapKind::ALL, name)
}

fn condition(text: &str) -> Condition {
    use Condition::*;
    let mut all =
        [Equal, Less, LessOrEqual, Below, BelowOrEqual].into_iter().flat_map(|it| [it, it.negated()]);
    all.find(|&it| sign(it) == text).unwrap()
}
