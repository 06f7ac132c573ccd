//! What several passes need to know or to do.

pub mod scope;
