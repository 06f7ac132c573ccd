//! How often an episode makes each choice.
//!
//! A fault needs several things at once, and even chances multiply to next to nothing. So each episode
//! overdoes some things and does without others. Most have a subject, which settles some of its habits.

use self::Habit::*;
use crate::dice::Dice;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Habit {
    /// The episode has records.
    Records,
    /// A variable is a pointer or a record, or else an array.
    Pointers,
    Arrays,
    LongArrays,
    /// A procedure with a loop has variables of its own.
    Locals,
    /// A scalar is a BYTE or a CHAR.
    Narrow,
    /// A field is a pointer, or else an array.
    Links,
    Tables,
    /// A pointer variable has the type of the first record, and so needs type tests.
    BaseTypes,
    /// A pointer comes from a constructor, and not from a variable.
    Fresh,
    /// A local pointer is used again where its procedure ends.
    Observed,
    /// A statement sets a pointer or allocates.
    Allocation,
    /// A loop makes the collector run.
    Litter,
    /// An integer looks like an address.
    Addresses,
    /// A place is part of one of the last two variables.
    Recent,
    /// An index may lie outside its array.
    Strays,
    /// A guard is left out, so that the program may trap.
    Risk,
    /// A counter takes part in an index.
    Terms,
    /// A counter starts far from zero.
    Far,
    /// The optimizer cannot know a bound, which is a constant in disguise or is computed.
    Veiled,
    Computed,
    /// A block has one statement.
    Terse,
    /// A value that is stored is a constant.
    Constants,
    /// A statement is compound; a loop's body starts with a loop.
    Compound,
    Nested,
}

/// The chances, in percent, of which an episode takes one.
const CHANCES: &[(Habit, &[usize])] = &[
    (Records, &[0, 100, 100]),
    (Pointers, &[30, 70, 100]),
    (Arrays, &[30, 60, 90]),
    (LongArrays, &[0, 20, 90]),
    (Narrow, &[0, 0, 20, 60]),
    (Links, &[0, 20, 40]),
    (Tables, &[0, 15, 95]),
    (BaseTypes, &[0, 50, 80]),
    (Fresh, &[5, 30, 90]),
    (Observed, &[10, 50, 100]),
    (Allocation, &[0, 0, 10, 30]),
    (Litter, &[0, 0, 0, 0, 0, 0, 70]),
    (Addresses, &[0, 30, 90]),
    (Recent, &[0, 50, 90]),
    (Strays, &[0, 10, 30, 50]),
    (Risk, &[0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 15]),
    (Terms, &[40, 70, 95]),
    (Far, &[0, 0, 40, 80]),
    (Veiled, &[20, 60, 95]),
    (Computed, &[0, 30, 70]),
    (Terse, &[5, 40, 80]),
    (Constants, &[15, 40, 70]),
    (Locals, &[0, 30, 90]),
    (Compound, &[5, 25, 50]),
    (Nested, &[0, 20, 80]),
];

/// The habits that take their highest chance, and those that take their lowest.
const SUBJECTS: &[(&[Habit], &[Habit])] = &[
    // Anything.
    (&[], &[]),
    // Arrays and what lies beside them.
    (&[Arrays, Strays, Veiled], &[Records, LongArrays, Recent, Compound, Terse]),
    // A record that has several names and is seen as several types.
    (
        &[Records, Pointers, BaseTypes, Constants],
        &[Links, Tables, Fresh, Allocation, Litter, Compound, Terse, Nested],
    ),
    // Records that lead to others, beside integers that seem to.
    (&[Records, Pointers, BaseTypes, Links, Addresses, Constants], &[Tables, Allocation, Litter, Compound]),
    // What is stored around NEW.
    (&[Records, Allocation, Narrow], &[Pointers, Litter]),
    // Records that the collector must find.
    (
        &[Records, Pointers, Locals, Tables, Fresh, Litter, Recent, Terms, Far, Computed, Nested, Terse],
        &[Links, BaseTypes, Observed, Strays, Compound, Allocation],
    ),
];

#[derive(Default)]
pub struct Habits(Vec<(Habit, usize)>);

impl Habits {
    pub fn new(dice: &Dice, has_records: bool) -> Self {
        // The subjects that need no records come first.
        let (favoured, shunned) = dice.pick(if has_records { SUBJECTS } else { &SUBJECTS[..2] });
        let chance = |habit, chances: &[usize]| match habit {
            Records if !has_records => 0,
            _ if favoured.contains(&habit) => chances[chances.len() - 1],
            _ if shunned.contains(&habit) => chances[0],
            _ => dice.pick(chances),
        };
        Self(CHANCES.iter().map(|&(habit, chances)| (habit, chance(habit, chances))).collect())
    }

    pub fn chance(&self, habit: Habit) -> usize {
        self.0.iter().find(|it| it.0 == habit).unwrap().1
    }
}
