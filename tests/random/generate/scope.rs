//! A module or procedure that is being written.

#[derive(Default)]
pub struct Scope {
    pub declarations: String,
    /// The statements that give the variables their first values.
    pub setup: String,
    /// The integer into which results are folded, so that they reach the output.
    pub checksum: String,
    /// How often the statement that is being written may run for one call.
    pub rounds: usize,
    /// How many statements one call may run, as far as it is written, and how many it should.
    pub cost: usize,
    pub budget: usize,
    pub is_recursive: bool,
}

impl Scope {
    pub fn spend(&mut self, statements: usize) {
        self.cost += self.rounds * statements;
    }

    pub fn can_afford(&self, statements: usize) -> bool {
        self.cost + self.rounds * statements <= self.budget
    }
}
