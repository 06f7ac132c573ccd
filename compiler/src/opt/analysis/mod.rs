//! What several passes need to know or to do.

pub mod alias;
pub mod effects;
pub mod heat;
pub mod interval;
pub mod nest;
pub mod ranges;
pub mod safety;
pub mod scope;
