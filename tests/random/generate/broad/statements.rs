//! Statements other than loops and calls.

use super::places::{Use, Variable, length_of};
use super::types::Type;
use super::{Generator, Trap, number};
use crate::draft::{optional, tied};

/// A way to make a statement with blocks of at most this depth.
type Form<'a> = fn(&mut Generator<'a>, usize) -> String;

impl<'a> Generator<'a> {
    const SIMPLE: &'a [(usize, Form<'a>)] = &[
        (12, Self::assignment),
        (6, Self::accumulate),
        (4, Self::update),
        (2, Self::rotation),
        (4, Self::interleaving),
        (5, Self::any_call),
        (2, Self::copy),
        (1, Self::text_assignment),
        (3, Self::pointer_statement),
        (2, Self::guarded_index),
        (1, Self::system_statement),
        (1, Self::assertion),
        (1, |this, _| format!("Out.Char(CHR({} MOD 26 + 97));\n", this.integer(1))),
    ];

    const COMPOUND: &'a [(usize, Form<'a>)] = &[
        (8, Self::counted_loop),
        (7, Self::conditional),
        (2, Self::value_case),
        (2, Self::type_case),
        (1, Self::list_loop),
        (1, |this, depth| {
            let inner = this.counted_loop(depth);
            this.seemingly_hot(inner)
        }),
    ];

    pub fn block(&mut self, depth: usize) -> String {
        (0..self.dice.pick(&[1, 1, 2, 2, 3])).map(|_| self.statement(depth)).collect()
    }

    /// A block that can use one more variable, though not point it elsewhere.
    pub fn block_with(&mut self, name: &str, of: Type, depth: usize) -> String {
        let (index, is_writable) = (self.variables.len(), matches!(of, Type::Record(_)));
        // Within a CASE, the name has its narrower type only.
        let hidden = self.variables.iter().position(|it| it.name == name);
        let narrowed = Variable::new(name.into(), of, is_writable);
        let outer = match hidden {
            Some(hidden) => Some(std::mem::replace(&mut self.variables[hidden], narrowed)),
            None => {
                self.variables.push(narrowed);
                None
            }
        };
        let block = self.block(depth);
        match hidden.zip(outer) {
            Some((hidden, outer)) => self.variables[hidden] = outer,
            None => drop(self.variables.remove(index)),
        }
        block
    }

    pub fn statement(&mut self, depth: usize) -> String {
        self.scope().spend(1);
        if let Some(trap) = self.risk.filter(|_| self.dice.percent(20)) {
            return optional(self.prone_to(trap, depth));
        }
        optional(match depth > 0 && self.can_afford(20) && self.dice.percent(45) {
            true => self.dice.weighted(Self::COMPOUND)(self, depth - 1),
            false => self.dice.weighted(Self::SIMPLE)(self, 0),
        })
    }

    /// A statement of a kind that can cause this trap.
    fn prone_to(&mut self, trap: Trap, depth: usize) -> String {
        let form: Form<'a> = match trap {
            Trap::Index => Self::guarded_index,
            Trap::Guard if depth > 0 => Self::type_case,
            Trap::Nil if depth > 0 => Self::list_loop,
            Trap::Case if depth > 0 => Self::value_case,
            Trap::Copy => self.dice.pick(&[Self::copy, Self::text_assignment]),
            Trap::Procedure => Self::clearing,
            Trap::Assert => Self::assertion,
            _ => Self::accumulate,
        };
        form(self, depth.saturating_sub(1))
    }

    fn clearing(&mut self, _: usize) -> String {
        let variable = self.find(&|_, it| matches!(it, Type::Procedure(_)), Use::Write, 0);
        variable.map_or(String::new(), |it| format!("{} := NIL;\n", it.name)) + &self.any_call(0)
    }

    fn expression_depth(&self) -> usize {
        self.dice.weighted(&[(5, 1), (2, 0), (4, 2), (1, 3)])
    }

    fn assignment(&mut self, _: usize) -> String {
        let is_scalar = |_: &Generator, it: &Type| it.is_basic() || matches!(it, Type::Procedure(_));
        let Variable { name, of, .. } = self.place_or_new(&is_scalar, &Type::Integer, Use::Write, 1);
        format!("{name} := {};\n", self.value(&of, self.expression_depth()))
    }

    pub fn accumulate(&mut self, _: usize) -> String {
        let value = self.integer(self.expression_depth());
        self.fold(&value) + "\n"
    }

    fn update(&mut self, _: usize) -> String {
        let (dice, of) = (self.dice, self.basic_type());
        let (procedures, of, operand) = match of {
            Type::Set => (["INCL", "EXCL"], of, self.element(1)),
            Type::Real if dice.percent(50) => {
                let (real, exponent) =
                    (self.place(&of, Use::Write, 1), self.place(&Type::Integer, Use::Write, 1));
                return format!("UNPK({real}, {exponent}); PACK({real}, {} MOD 8);\n", self.integer(0));
            }
            Type::Byte => (["INC", "DEC"], of.clone(), self.value(&of, 1)),
            _ if dice.percent(50) => (["INC", "DEC"], Type::Integer, dice.between(1, 4).to_string()),
            _ => (["INC", "DEC"], Type::Integer, self.value(&Type::Integer, 1)),
        };
        format!("{}({}, {operand});\n", dice.pick(&procedures), self.place(&of, Use::Write, 1))
    }

    /// Passes values round among variables, which in a loop becomes a cycle of moves.
    fn rotation(&mut self, _: usize) -> String {
        let spare = self.temporary("spare", &Type::Integer);
        let (mut text, mut target) = (String::new(), spare.clone());
        for _ in 0..self.dice.between(2, 5) {
            let source = self.place(&Type::Integer, Use::Write, 0);
            text += &format!("{target} := {source}; ");
            target = source;
        }
        format!("{text}{target} := {spare};\n")
    }

    /// Reads and writes two INTEGERs in turn that may be the same, with perhaps a call between.
    fn interleaving(&mut self, _: usize) -> String {
        let dice = self.dice;
        let references = self.variables.iter().filter(|it| it.is_reference);
        let references = Vec::from_iter(references.filter_map(|it| self.first_integer(it)));
        let cells = [90, 30].map(|chance| {
            dice.any(references.clone()).filter(|_| dice.percent(chance)).or_else(|| self.favourite())
        });
        let [Some(first), Some(second)] = cells else { return self.update(0) };
        let step = |round: i32| {
            let cell = if round % 2 == 0 { &first } else { &second };
            optional(match dice.below(7) {
                0 if round % 2 == 1 => self.any_call(0),
                0..3 => format!("{cell} := {};\n", dice.between(0, 99)),
                3 | 4 => format!("INC({cell});\n"),
                _ => self.fold(cell) + "\n",
            })
        };
        (0..dice.between(2, 5)).map(step).collect()
    }

    fn copy(&mut self, _: usize) -> String {
        let is_whole = |_: &Generator, it: &Type| it.is_structured() && !it.is_open();
        let Some(Variable { name, of, .. }) = self.find(&is_whole, Use::Write, 1) else {
            return self.update(0);
        };
        self.scope().spend(4);
        if let Type::Array(Some(length), element) = &of
            && **element == Type::Integer
            && let Some(open) = self.find(&|_, it| *it == Type::array(None, Type::Integer), Use::Read, 0)
        {
            let test = if self.risks(Trap::Copy) {
                "TRUE".into()
            } else {
                format!("{} <= {length}", length_of(&open.name))
            };
            return format!("IF {test} THEN {name} := {} END;\n", open.name);
        }
        format!("{name} := {};\n", self.expression(&of, 1))
    }

    fn text_assignment(&mut self, _: usize) -> String {
        let text = self.place_or_new(&|_, it| matches!(it, Type::Text(_)), &Type::Text(None), Use::Write, 1);
        if let Some(source) = self.find(&|_, it| *it == Type::Text(None), Use::Read, 0)
            && matches!(text.of, Type::Text(Some(_)))
        {
            let fits = format!("LEN({}) <= LEN({})", source.name, text.name);
            let test = if self.risks(Trap::Copy) { "TRUE" } else { &fits };
            return format!("IF {test} THEN {} := {} END;\n", text.name, source.name);
        }
        let longest = match text.of {
            Type::Text(Some(length)) => length - 1,
            _ if self.risks(Trap::Copy) => 20,
            _ => 3,
        };
        format!("{} := {};\n", text.name, self.string(self.dice.between(0, longest)))
    }

    fn pointer_statement(&mut self, _: usize) -> String {
        let Some(record) = self.any_record() else { return self.assignment(0) };
        let (of, root) = (Type::Pointer(record), Type::Pointer(self.root(record)));
        let (target, spelled) = (self.place(&of, Use::Write, 0), self.spell(&of));
        match self.dice.below(6) {
            0 if self.dice.percent(10) && self.can_afford(1000) => {
                self.scope().spend(1000);
                format!("Litter; {}\n", self.allocate(&target, record))
            }
            0 => {
                self.scope().spend(10);
                self.allocate(&target, record) + "\n"
            }
            1 => format!("{target} := {};\n", self.expression(&of, 1)),
            2 | 3 => format!("{target}.next := {};\n", self.expression(&root, 1)),
            _ => {
                let (link, source) = (self.temporary("link", &root), self.expression(&root, 1));
                let tests =
                    [(Trap::Nil, format!("({link} # NIL)")), (Trap::Guard, format!("({link} IS {spelled})"))];
                let test =
                    tests.map(|(trap, it)| if self.risks(trap) { "TRUE".into() } else { it }).join(" & ");
                format!("{link} := {source}.next;\nIF {test} THEN {target} := {link}({spelled}) END;\n")
            }
        }
    }

    /// An index that only the test before it keeps in range.
    fn guarded_index(&mut self, _: usize) -> String {
        let (dice, model) = (self.dice, Type::array(None, Type::Integer));
        let array = self.place_or_new(&|this, it| this.fits(it, &model), &model, Use::Write, 0).name;
        let (index, offset) = (self.temporary("index", &Type::Integer), dice.pick(&[0, 0, 1, -1, 5]));
        let value = format!("{}{}", self.integer(1), dice.pick(&["", " MOD 8", " MOD 20 - 2"]));
        let [low, high] = [-1, 1].map(|slip| if self.risks(Trap::Index) { slip - offset } else { -offset });
        let above = dice.pick(&[format!(">= {low}"), format!("> {}", low - 1)]);
        let below = dice.pick(&[
            format!("< LEN({array}) + {}", number(high)),
            format!("<= LEN({array}) + {}", number(high - 1)),
        ]);
        format!(
            "{index} := {value};\nIF ({index} {above}) & ({index} {below}) THEN INC({array}[{index} + {}], {index}) END;\n",
            number(offset)
        )
    }

    fn system_statement(&mut self, _: usize) -> String {
        let (dice, of) = (self.dice, self.dice.pick(&[Type::Integer, Type::Integer, Type::Set, Type::Char]));
        let word = format!("SYSTEM.ADR({})", self.place(&Type::Integer, Use::Write, 1));
        let address = if of == Type::Char { format!("{word} + {}", dice.below(4)) } else { word.clone() };
        match dice.below(5) {
            0 => format!("SYSTEM.PUT({address}, {});\n", self.expression(&of, 0)),
            1 => format!("SYSTEM.GET({address}, {});\n", self.place(&of, Use::Write, 1)),
            2 => self.fold(&format!("ORD(SYSTEM.BIT({word}, {}))", dice.below(32))) + "\n",
            3 => {
                format!("SYSTEM.COPY(SYSTEM.ADR({}), {word}, 1);\n", self.place(&Type::Integer, Use::Read, 1))
            }
            // The back end treats a procedure with this in it apart, and the optimizer leaves it alone.
            _ if dice.percent(15) => {
                let product = format!("UML({}, {})", self.integer(1), self.integer(1));
                self.fold(&product) + "\n"
            }
            // An address in a global would not keep its record from being collected.
            _ if self.scopes.len() == 1 => self.update(0),
            _ => {
                let (kept, between) = (self.temporary("address", &Type::Integer), self.statement(0));
                format!("{kept} := {address};\n{between}SYSTEM.PUT({kept}, {});\n", self.expression(&of, 1))
            }
        }
    }

    fn assertion(&mut self, _: usize) -> String {
        match self.risks(Trap::Assert) {
            true => format!("ASSERT({});\n", self.condition(2)),
            false => format!("ASSERT({} MOD 7 < 7);\n", self.integer(1)),
        }
    }

    fn conditional(&mut self, depth: usize) -> String {
        let key = self.name("if");
        let head = tied(&key, format!("IF {} THEN\n", self.condition(self.expression_depth())));
        let (first, mut rest) = (self.block(depth), String::new());
        while self.dice.percent(15) {
            rest += &optional(format!("ELSIF {} THEN\n{}", self.condition(1), self.block(depth)));
        }
        if self.dice.percent(45) {
            rest += &optional(format!("ELSE\n{}", self.block(depth)));
        }
        head + &first + &tied(&key, rest + "END;\n")
    }

    fn value_case(&mut self, depth: usize) -> String {
        let dice = self.dice;
        let (count, is_char) = (dice.between(2, 12), dice.percent(20));
        let (first, stride) = match is_char {
            true => (dice.between(0, 200), 1),
            false => (self.dice.constant().min(i32::MAX - 12_000), dice.pick(&[1, 1, 1, 2, 1000])),
        };
        let label = |index: i32| match first + index * stride {
            value if is_char => format!("0{value:X}X"),
            value => number(value).replace(['(', ')'], ""),
        };
        let (mut arms, mut next) = (vec![Vec::new(); dice.between(2, 6) as usize], 0);
        while next < count {
            let (last, arm) = ((next + dice.pick(&[0, 0, 0, 1, 3])).min(count - 1), dice.below(arms.len()));
            if next == 0 || !self.risks(Trap::Case) {
                arms[arm].push(if last == next {
                    label(next)
                } else {
                    format!("{} .. {}", label(next), label(last))
                });
            }
            next = last + 1;
        }
        let count = count + i32::from(self.risks(Trap::Case));
        let selector = format!("{} MOD {count} * {stride} + {}", self.integer(1), number(first));
        let arms = arms.iter().filter(|labels| !labels.is_empty());
        let arms =
            String::from_iter(arms.map(|it| format!("| {}:\n{}", it.join(", "), self.statement(depth))));
        format!("CASE {} OF\n{arms}END;\n", if is_char { format!("CHR({selector})") } else { selector })
    }

    fn type_case(&mut self, depth: usize) -> String {
        let Some(record) = self.any_record() else { return self.conditional(depth) };
        let parameter = self.variables.iter().find(|it| it.is_reference && matches!(it.of, Type::Record(_)));
        let (name, record, kind, before): (_, _, fn(usize) -> Type, _) = match parameter {
            Some(Variable { name, of: Type::Record(record), .. }) => {
                (name.clone(), *record, Type::Record, String::new())
            }
            _ => {
                let name = self.temporary("node", &Type::Pointer(record));
                let before = format!("{name} := {};\n", self.expression(&Type::Pointer(record), 1));
                (name, record, Type::Pointer, before)
            }
        };
        let mut labels = Vec::from_iter((0..3).map(|_| self.extension(record)));
        labels.sort_by_key(|&it| std::cmp::Reverse(it));
        labels.dedup();
        // A CASE changes the variable's type, after which a guard that is in use might not be allowed.
        let is_guarded = self.variables.iter().any(|it| it.name.starts_with(&format!("{name}(")));
        if self.dice.percent(40) || is_guarded {
            let (of, spelled) = (kind(labels[0]), self.spell(&kind(labels[0])));
            let test = if self.risks(Trap::Guard) { "TRUE".into() } else { format!("{name} IS {spelled}") };
            return format!(
                "{before}IF {test} THEN\n{}END;\n",
                self.block_with(&format!("{name}({spelled})"), of, depth)
            );
        }
        let arm = |it| {
            optional(format!("| {}:\n{}", self.spell(&kind(it)), self.block_with(&name, kind(it), depth)))
        };
        let arms = String::from_iter(labels.into_iter().map(arm));
        format!("{before}CASE {name} OF\n{arms}END;\n")
    }
}
