//! The operations of the book's section 5.

/// Declares each operation once, with its mnemonic.
macro_rules! operations {
    ($($operation:ident $mnemonic:literal)*) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub enum Operation { $($operation,)* }

        impl Operation {
            pub fn mnemonic(self) -> &'static str {
                match self { $(Operation::$operation => $mnemonic,)* }
            }

            /// The book spells two of them in a second way.
            pub fn from_mnemonic(mnemonic: &str) -> Option<Operation> {
                match mnemonic { $($mnemonic => Some(Operation::$operation),)* "AD" => Some(Operation::Add), "DOS" => Some(Operation::Storage), _ => None }
            }
        }
    };
}

operations! {
    Load "LD" LoadIndirect "LDI" Store "ST" StoreIndirect "STI" Increase "INC"
    Add "ADD" Subtract "SUB" Multiply "MPY" Divide "DIV" Power "EXP" And "AND" Or "OR" Xor "XOR"
    Jump "JMP" IfNegative "BN" IfZero "BZ" IfPositive "BP" Call "JSB" Return "RTN"
    Input "XI" Output "XP" Nothing "NOP" End "END"
    Constant "DC" Storage "DS" Argument "ARG"
}

/// The operand with which `XI` reads a REAL. It is reserved in FRANCIS, so no variable has this name.
pub const REAL_INPUT: &str = "REAL";
