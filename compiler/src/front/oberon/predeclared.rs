//! The names that need no declaration.

use super::types::{BOOLEAN, BYTE, CHAR, INTEGER, NOTHING, Parameter, REAL, SET, Signature, TypeId};

pub const TYPES: [(&str, TypeId); 8] = [
    ("BOOLEAN", BOOLEAN),
    ("BYTE", BYTE),
    ("CHAR", CHAR),
    ("INTEGER", INTEGER),
    ("LONGINT", INTEGER),
    ("LONGREAL", REAL),
    ("REAL", REAL),
    ("SET", SET),
];

/// A procedure that the compiler expands in place.
#[derive(Clone, Copy, PartialEq, Eq)]
#[rustfmt::skip]
pub enum Builtin {
    Abs, Adc, Asr, Assert, Chr, Dec, Excl, Floor, Flt, Inc, Incl, Led, Len, Lsl, New, Odd, Ord, Pack, Ror, Sbc,
    Uml, Unpk,
    Adr, Bit, Cond, Copy, Get, H, Ldpsr, Ldreg, Put, Reg, Size, Val,
    Switch,
}

#[rustfmt::skip]
pub const PROCEDURES: [(&str, Builtin); 22] = {
    use Builtin::*;
    [
        ("ABS", Abs), ("ADC", Adc), ("ASR", Asr), ("ASSERT", Assert), ("CHR", Chr), ("DEC", Dec), ("EXCL", Excl),
        ("FLOOR", Floor), ("FLT", Flt), ("INC", Inc), ("INCL", Incl), ("LED", Led), ("LEN", Len), ("LSL", Lsl),
        ("NEW", New), ("ODD", Odd), ("ORD", Ord), ("PACK", Pack), ("ROR", Ror), ("SBC", Sbc), ("UML", Uml),
        ("UNPK", Unpk),
    ]
};

/// The module `SYSTEM`.
#[rustfmt::skip]
pub const SYSTEM: [(&str, Builtin); 12] = {
    use Builtin::*;
    [
        ("ADR", Adr), ("BIT", Bit), ("COND", Cond), ("COPY", Copy), ("GET", Get), ("H", H), ("LDPSR", Ldpsr),
        ("LDREG", Ldreg), ("PUT", Put), ("REG", Reg), ("SIZE", Size), ("VAL", Val),
    ]
};

/// Those of Oberon's predeclared names that Oberon-0 has too.
pub const IN_OBERON0: [&str; 4] = ["BOOLEAN", "INTEGER", "LED", "ORD"];

impl Builtin {
    /// How many arguments it takes.
    pub fn arity(self) -> std::ops::RangeInclusive<usize> {
        use Builtin::*;
        match self {
            Switch => 0..=0,
            Inc | Dec => 1..=2,
            Adc | Asr | Excl | Incl | Lsl | Pack | Ror | Sbc | Uml | Unpk | Bit | Get | Ldreg | Put | Val => {
                2..=2
            }
            Copy => 3..=3,
            _ => 1..=1,
        }
    }

    pub fn is_function(self) -> bool {
        use Builtin::*;
        !matches!(
            self,
            Assert | Dec | Excl | Inc | Incl | Led | New | Pack | Unpk | Copy | Get | Ldpsr | Ldreg | Put
        )
    }
}

/// Oberon-0's input and output. Each is a call to a runtime module.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Io {
    OpenInput,
    ReadInt,
    Eot,
    WriteChar,
    WriteInt,
    /// Both editions have it, and both modules.
    WriteLn,
    Read,
    Write,
    WriteHex,
}

/// The module behind the procedures of the book's 2017 edition.
pub const IO_2017: &str = "IO";
/// The module behind those of the 2005 edition.
pub const IO_2005: &str = "IO2005";
/// What `IO.Class` says while there is a number to read.
pub const CLASS_OF_NUMBERS: i32 = 3;

impl Io {
    pub const ALL: [Io; 9] = {
        use Io::*;
        [OpenInput, ReadInt, Eot, WriteChar, WriteInt, WriteLn, Read, Write, WriteHex]
    };

    pub fn name(self) -> &'static str {
        match self {
            Io::OpenInput => "OpenInput",
            Io::ReadInt => "ReadInt",
            Io::Eot => "eot",
            Io::WriteChar => "WriteChar",
            Io::WriteInt => "WriteInt",
            Io::WriteLn => "WriteLn",
            Io::Read => "Read",
            Io::Write => "Write",
            Io::WriteHex => "WriteHex",
        }
    }

    /// Its name in the module that holds it.
    pub fn exported_name(self) -> &'static str {
        match self {
            Io::Eot => "Class",
            Io::WriteChar => "Write",
            _ => self.name(),
        }
    }

    /// Its signature in that module.
    pub fn signature(self) -> Signature {
        let value = |type_| Parameter { is_var: false, type_ };
        let parameters = match self {
            Io::OpenInput | Io::Eot | Io::WriteLn => vec![],
            Io::ReadInt | Io::Read => vec![Parameter { is_var: true, type_: INTEGER }],
            Io::WriteChar => vec![value(CHAR)],
            Io::WriteInt => vec![value(INTEGER); 2],
            Io::Write | Io::WriteHex => vec![value(INTEGER)],
        };
        Signature { parameters, result: if self == Io::Eot { INTEGER } else { NOTHING } }
    }

    /// The module that holds it, for a program that calls all of `used`. `WriteLn` brings in no second module.
    pub fn module(self, mut used: impl Iterator<Item = Io>) -> &'static str {
        let is_2005 = |io| matches!(io, Io::Read | Io::Write | Io::WriteHex);
        if is_2005(self) || self == Io::WriteLn && used.any(is_2005) { IO_2005 } else { IO_2017 }
    }
}
