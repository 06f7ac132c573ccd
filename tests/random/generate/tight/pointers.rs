//! What Oberon programs do with pointers: test them, narrow them, move them and make garbage.

use super::Generator;
use super::habits::Habit;
use super::variables::{Type, Variable};
use crate::draft::optional;

/// What a call of `Litter` is taken to cost, in statements.
const LITTER: usize = 50;

impl Generator<'_> {
    pub fn pointer_type(&self) -> Type {
        let dice = self.dice;
        let record = if self.tends(Habit::BaseTypes) { 0 } else { self.view(0, true) };
        Type::Pointer { record, may_be_nil: dice.percent(8) }
    }

    pub fn is_assignable(&self, from: &Type, to: &Type) -> bool {
        let (Type::Pointer { record, may_be_nil }, Type::Pointer { record: base, may_be_nil: takes_nil }) =
            (from, to)
        else {
            return false;
        };
        self.extends(*record, *base) && may_be_nil <= takes_nil
    }

    pub fn require_record(&mut self, place: &Variable) {
        if let Type::Pointer { may_be_nil: true, .. } = place.of {
            self.guard(format!("{} # NIL", place.name));
        }
    }

    /// A pointer or a VAR parameter as one of this record.
    pub fn narrowed(&mut self, Variable { name, of, .. }: &Variable, view: usize) -> String {
        let target = self.spell(&match *of {
            Type::Record(record) | Type::Pointer { record, .. } if self.extends(record, view) => {
                return name.clone();
            }
            Type::Record(_) => Type::Record(view),
            _ => Type::Pointer { record: view, may_be_nil: false },
        });
        self.guard(format!("{name} IS {target}"));
        format!("{name}({target})")
    }

    /// A value for a pointer of this type.
    pub fn pointer(&mut self, of: &Type) -> String {
        let Type::Pointer { record, may_be_nil } = *of else { unreachable!() };
        if may_be_nil && self.dice.percent(15) {
            return "NIL".into();
        }
        let is_related = |this: &Self, it: &Variable| matches!(it.of, Type::Pointer { record: it, .. } if this.extends(it, record) || this.extends(record, it) && !this.shuns_guards);
        let is_fresh = self.tends(Habit::Fresh);
        let Some(source) = (!is_fresh).then(|| self.place(is_related)).flatten() else {
            return self.construct(record);
        };
        if !may_be_nil {
            self.require_record(&source);
        }
        self.narrowed(&source, record)
    }

    pub fn pointer_test(&mut self) -> Option<String> {
        let Variable { name, of, .. } = self.place(|_, it| it.of.is_pointer())?;
        let Type::Pointer { record, .. } = of else { unreachable!() };
        Some(match self.dice.percent(70) {
            true => format!("{name} IS {}", self.records[self.view(record, true)].pointer),
            false => format!("{name} = {}", self.pointer(&Type::Pointer { record, may_be_nil: true })),
        })
    }

    pub fn pointer_statement(&mut self) -> String {
        if self.dice.percent(40)
            && let Some(Variable { name, of, .. }) = self.place(|_, it| it.is_writable && it.of.is_pointer())
        {
            return format!("{name} := {};\n", self.pointer(&of));
        }
        if self.dice.percent(30) {
            self.seemingly_cold();
        }
        self.allocation()
    }

    /// NEW, and right after it a store of the pointer or of some of its bits.
    fn allocation(&mut self) -> String {
        // A record that NEW has only zeroed must not promise a pointer.
        let is_plain = |it: &usize| {
            !self.records[*it]
                .fields
                .iter()
                .any(|(_, of)| matches!(of, Type::Pointer { may_be_nil: false, .. }))
        };
        let record = self.dice.any((0..self.records.len()).filter(is_plain)).unwrap();
        let of = Type::Pointer { record, may_be_nil: false };
        let new = self.temporary("new", &of);
        self.scope.spend(3);
        if self.dice.percent(50)
            && let Some(target) = self.place(|this, it| it.is_writable && this.is_assignable(&of, &it.of))
        {
            return format!("NEW({new}); {} := {new};\n", target.name);
        }
        let Variable { name, of, .. } = self.basic_place();
        let bits = format!("SYSTEM.VAL(INTEGER, {new}){}", self.dice.pick(&["", " MOD 256"]));
        let bits = if of == Type::Char { format!("CHR({bits})") } else { bits };
        // An address must not reach the output, nor its store be dropped as dead.
        format!(
            "NEW({new}); {name} := {bits};\nIF {} THEN {name} := {} END;\n",
            self.truth(),
            self.literal(&of)
        )
    }

    /// A statement that makes the collector run.
    pub fn litter(&mut self) -> Option<String> {
        (!self.records.is_empty() && self.scope.can_afford(LITTER)).then(|| {
            self.scope.spend(LITTER);
            self.with_needs(|this| {
                if this.dice.percent(80) {
                    this.seemingly_cold();
                }
                "Litter;\n".into()
            })
        })
    }

    /// The CASE is on a copy of the pointer, which nothing in its arms can change.
    pub fn type_case(&mut self, depth: usize) -> Option<String> {
        let Variable { name, of, .. } = self.place(|_, it| it.of.is_pointer())?;
        let Type::Pointer { record, may_be_nil } = of else { unreachable!() };
        let node = self.temporary("node", &of);
        let mut labels = Vec::from_iter((0..3).map(|_| self.view(record, true)));
        labels.sort_by(|a, b| b.cmp(a));
        labels.dedup();
        let mut arms = String::new();
        for record in labels {
            let index = self.variables.len();
            self.variables.push(Variable::new(node.clone(), Type::Pointer { record, may_be_nil }, false));
            let arm = self.statement(depth);
            arms += &optional(format!("| {}:\n{arm}", self.records[record].pointer));
            self.variables.remove(index);
        }
        Some(format!("{node} := {name};\nCASE {node} OF\n{arms}END;\n"))
    }
}
