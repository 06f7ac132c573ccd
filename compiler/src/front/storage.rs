//! The limit on the size of variables.

use super::Report;
use crate::{Span, limits};

/// Counts the variables of a module or of one procedure against the limit.
#[derive(Default)]
pub struct Storage(u64);

impl Storage {
    pub fn reserve(&mut self, bytes: u64, span: Span, report: &mut Report) {
        let (before, limit) = (self.0, u64::from(limits::DATA_BYTES));
        self.0 = before.saturating_add(bytes);
        if before <= limit && self.0 > limit {
            report.error(
                span,
                format!("with this one the variables take {} bytes, and the limit is {limit}", self.0),
            );
        }
    }
}
