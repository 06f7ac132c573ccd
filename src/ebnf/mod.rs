//! Grammars in Wirth's EBNF.
