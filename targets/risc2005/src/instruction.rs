//! The instruction set: encoding, decoding and printing.

use std::fmt;

/// R0 to R15.
pub type Register = u8;
/// The stack pointer, by convention.
pub const STACK: Register = 13;
/// Where BSR leaves the return address.
pub const LINK: Register = 14;
/// The address of the instruction that is running.
pub const PC: Register = 15;

/// What an 18-bit constant can hold.
pub const IMMEDIATES: std::ops::Range<i32> = -(1 << 17)..1 << 17;
/// The operations up to CMP have a twin with a constant, whose opcode is so much greater.
const WITH_IMMEDIATE: u32 = 16;

/// An operation, with its opcode.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Operation {
    Move = 0,
    MoveNegated = 1,
    Add = 2,
    Subtract = 3,
    Multiply = 4,
    Divide = 5,
    Modulo = 6,
    Compare = 7,
    CheckIndex = 24,
    LoadWord = 32,
    LoadByte = 33,
    Pop = 34,
    StoreWord = 36,
    StoreByte = 37,
    Push = 38,
    Read = 40,
    Write = 41,
    WriteHex = 42,
    WriteLine = 43,
    IfEqual = 48,
    IfNotEqual = 49,
    IfLess = 50,
    IfGreaterOrEqual = 51,
    IfLessOrEqual = 52,
    IfGreater = 53,
    Branch = 56,
    Call = 57,
    Return = 58,
}

#[rustfmt::skip]
const MNEMONICS: [(Operation, &str); 28] = {
    use Operation::*;
    [
        (Move, "MOV"), (MoveNegated, "MVN"), (Add, "ADD"), (Subtract, "SUB"), (Multiply, "MUL"), (Divide, "DIV"),
        (Modulo, "MOD"), (Compare, "CMP"), (CheckIndex, "CHKI"),
        (LoadWord, "LDW"), (LoadByte, "LDB"), (Pop, "POP"), (StoreWord, "STW"), (StoreByte, "STB"), (Push, "PSH"),
        (Read, "RD"), (Write, "WRD"), (WriteHex, "WRH"), (WriteLine, "WRL"),
        (IfEqual, "BEQ"), (IfNotEqual, "BNE"), (IfLess, "BLT"), (IfGreaterOrEqual, "BGE"), (IfLessOrEqual, "BLE"),
        (IfGreater, "BGT"), (Branch, "BR"), (Call, "BSR"), (Return, "RET"),
    ]
};

/// The last field of an instruction.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Operand {
    Register(Register),
    /// A constant, a displacement in bytes, or a branch's distance in words.
    Number(i32),
}

/// The fields have the book's names. A branch has neither `a` nor `b`, and in a move `b` is a shift count.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Instruction {
    pub operation: Operation,
    pub a: Register,
    pub b: Register,
    pub c: Operand,
}

impl Operation {
    /// The operation of a mnemonic, and whether that is the twin with a constant.
    pub fn named(mnemonic: &str) -> Option<(Operation, bool)> {
        let find = |name| MNEMONICS.iter().find(|it| it.1 == name).map(|it| it.0);
        let twin = || find(mnemonic.strip_suffix('I')?).filter(|it| it.has_twin());
        find(mnemonic).map(|it| (it, false)).or_else(|| Some((twin()?, true)))
    }

    /// Whether `c` is a register, unless the instruction is a twin.
    pub fn takes_register(self) -> bool {
        self.has_twin() || matches!(self, Operation::Write | Operation::WriteHex | Operation::Return)
    }

    fn has_twin(self) -> bool {
        (self as u32) < WITH_IMMEDIATE
    }

    /// Whether it has format F3, with 26 bits for `c`.
    pub fn is_branch(self) -> bool {
        self as u32 >= Operation::IfEqual as u32
    }
}

impl Instruction {
    pub fn encode(self) -> u32 {
        let (twin, c) = match self.c {
            Operand::Register(register) => (false, register.into()),
            Operand::Number(number) => (self.operation.has_twin(), number as u32),
        };
        let opcode = self.operation as u32 + if twin { WITH_IMMEDIATE } else { 0 };
        match self.operation.is_branch() {
            true => opcode << 26 | c & 0x3FF_FFFF,
            false => opcode << 26 | u32::from(self.a) << 22 | u32::from(self.b) << 18 | c & 0x3_FFFF,
        }
    }

    /// `None` if the opcode is not in use.
    pub fn decode(word: u32) -> Option<Instruction> {
        let opcode = word >> 26;
        let is_twin = (WITH_IMMEDIATE..Operation::CheckIndex as u32).contains(&opcode);
        let base = if is_twin { opcode - WITH_IMMEDIATE } else { opcode };
        let operation = MNEMONICS[MNEMONICS.binary_search_by_key(&base, |it| it.0 as u32).ok()?].0;
        let field = |shift: u32| if operation.is_branch() { 0 } else { (word >> shift & 15) as Register };
        let c = match operation {
            _ if !is_twin && operation.takes_register() => Operand::Register(word as u8 & 15),
            _ if operation.is_branch() => Operand::Number((word as i32) << 6 >> 6),
            _ => Operand::Number((word as i32) << 14 >> 14),
        };
        Some(Instruction { operation, a: field(22), b: field(18), c })
    }
}

impl fmt::Display for Instruction {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        use Operation::*;
        let Instruction { operation, a, b, c } = *self;
        let (suffix, c) = match c {
            Operand::Register(register) => ("", format!("R{register}")),
            Operand::Number(number) => (if operation.has_twin() { "I" } else { "" }, number.to_string()),
        };
        let operands = match operation {
            Move | MoveNegated => format!("R{a}, {b}, {c}"),
            Compare => format!("R{b}, {c}"),
            CheckIndex => format!("R{a}, {c}"),
            Read => format!("R{a}"),
            WriteLine => String::new(),
            _ if operation.is_branch() || matches!(operation, Write | WriteHex) => c,
            _ => format!("R{a}, R{b}, {c}"),
        };
        let stem = MNEMONICS.iter().find(|it| it.0 == operation).map_or("", |it| it.1);
        out.write_str(format!("{:4} {operands}", format!("{stem}{suffix}")).trim_end())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn words_have_the_books_fields() {
        let words = [
            (0x0048_0003, "MOV  R1, 2, R3"),
            (0x4443_FFFF, "MVNI R1, 0, -1"),
            (0x484A_0000, "ADDI R1, R2, -131072"),
            (0x1C08_0003, "CMP  R2, R3"),
            (0x6040_0020, "CHKI R1, 32"),
            (0x9BB4_0004, "PSH  R14, R13, 4"),
            (0xA400_0005, "WRD  R5"),
            (0xAC00_0000, "WRL"),
            (0xCBFF_FFFE, "BLT  -2"),
            (0xE800_000E, "RET  R14"),
        ];
        for (word, text) in words {
            let instruction = Instruction::decode(word).unwrap();
            assert_eq!((instruction.encode(), &*instruction.to_string()), (word, text));
        }
        assert_eq!((0..64).filter_map(|opcode| Instruction::decode(opcode << 26)).count(), 36);
    }
}
