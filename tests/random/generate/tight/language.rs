//! How each language spells what they all have.

use super::Generator;
use super::variables::Type;
use crate::draft::tied;
use crate::generate::oberon::{self, RELATIONS};

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Language {
    Oberon,
    CMinus,
    Francis,
}

impl Language {
    /// A constant that can stand as a factor.
    pub fn number(self, value: i32) -> String {
        match value {
            _ if self == Language::Oberon => oberon::number(value),
            i32::MIN => format!("(0 - {} - 1)", i32::MAX),
            _ if value < 0 => format!("(0 - {})", -value),
            _ => value.to_string(),
        }
    }

    /// The relation is given as in Oberon.
    pub fn compare(self, left: &str, relation: &str, right: &str) -> String {
        let relations = match self {
            Language::Oberon => RELATIONS,
            Language::CMinus => ["==", "!=", "<", "<=", ">", ">="],
            Language::Francis => ["EQ", "NE", "LT", "LE", "GT", "GE"],
        };
        format!("{left} {} {right}", relations[RELATIONS.iter().position(|&it| it == relation).unwrap()])
    }

    pub fn assign(self, place: &str, value: &str) -> String {
        format!("{place} {} {value};\n", if self == Language::Oberon { ":=" } else { "=" })
    }

    pub fn element(self, array: &str, index: &str) -> String {
        match (self, array.strip_suffix(')')) {
            (Language::Francis, Some(row)) => format!("{row}, {index})"),
            (Language::Francis, None) => format!("{array}({index})"),
            _ => format!("{array}[{index}]"),
        }
    }

    pub fn first_index(self) -> i32 {
        i32::from(self == Language::Francis)
    }
}

impl Generator<'_> {
    /// The type as Oberon spells it.
    pub fn spell(&self, of: &Type) -> String {
        match of {
            Type::Array { is_open: true, element, .. } => format!("ARRAY OF {}", self.spell(element)),
            Type::Array { length, element, .. } => format!("ARRAY {length} OF {}", self.spell(element)),
            Type::Record(record) => self.records[*record].name.clone().unwrap(),
            Type::Pointer { record, .. } => self.records[*record].pointer.clone(),
            basic => format!("{basic:?}").to_uppercase(),
        }
    }

    pub fn declaration(&self, name: &str, of: &Type) -> String {
        match (self.language, of) {
            (Language::Oberon, _) => format!("{name}: {};\n", self.spell(of)),
            (Language::CMinus, Type::Array { length, .. }) => format!("int {name}[{length}];\n"),
            (Language::CMinus, _) => format!("int {name};\n"),
            (Language::Francis, Type::Array { length, element, .. }) => match **element {
                Type::Array { length: inner, .. } => {
                    format!("DIMENSION INTEGER: {name}({length}, {inner});\n")
                }
                _ => format!("DIMENSION INTEGER: {name}({length});\n"),
            },
            (Language::Francis, _) => format!("VARIABLE INTEGER: {name};\n"),
        }
    }

    pub fn parameter(&self, name: &str, of: &Type, is_reference: bool) -> String {
        let brackets = |pair| if matches!(of, Type::Array { .. }) { pair } else { "" };
        match self.language {
            Language::Oberon => {
                format!("{}{name}: {}", if is_reference { "VAR " } else { "" }, self.spell(of))
            }
            Language::CMinus => format!("int {name}{}", brackets("[]")),
            Language::Francis => format!("INTEGER: {name}{}", brackets("()")),
        }
    }

    /// The text before and after the statements that run if a condition holds.
    pub fn branch(&mut self, condition: &str, otherwise: &str) -> (String, String) {
        let unless_empty = |word| if otherwise.is_empty() { "" } else { word };
        match self.language {
            Language::Oberon => {
                (format!("IF {condition} THEN\n"), format!("{}{otherwise}END;\n", unless_empty("ELSE\n")))
            }
            Language::CMinus => {
                (format!("if ({condition}) {{\n"), format!("{}{otherwise}}}\n", unless_empty("} else {\n")))
            }
            Language::Francis => {
                let no = self.label();
                let head = format!("IF {condition} THEN ELSE GTO {no};\n");
                if otherwise.is_empty() {
                    return (head, format!("{no};\n"));
                }
                let end = self.label();
                (head, format!("GTO {end};\n{no};\n{otherwise}{end};\n"))
            }
        }
    }

    pub fn while_loop(&mut self, condition: &str, body: &str) -> String {
        match self.language {
            Language::Oberon => format!("WHILE {condition} DO\n{body}END;\n"),
            Language::CMinus => format!("while ({condition}) {{\n{body}}}\n"),
            Language::Francis => {
                let (again, (head, tail)) = (self.label(), self.branch(condition, ""));
                format!("{again};\n{head}{body}GTO {again};\n{tail}")
            }
        }
    }

    /// A loop that tests after each round whether to go on.
    pub fn repeat_loop(&mut self, condition: &str, body: &str) -> String {
        match self.language {
            Language::Oberon => format!("REPEAT\n{body}UNTIL ~({condition});\n"),
            Language::CMinus => {
                let more = self.temporary("more", &Type::Integer);
                format!("{more} = 1;\n{}", self.while_loop(&more, &format!("{body}{more} = {condition};\n")))
            }
            Language::Francis => {
                let again = self.label();
                format!("{again};\n{body}IF {condition} THEN GTO {again};\n")
            }
        }
    }

    fn label(&mut self) -> String {
        let name = self.name("L");
        self.scope.declarations += &tied(&name, format!("LABEL {name};\n"));
        name
    }
}
