//! A syntax tree of any language, reduced to what a reader sees of it.

use std::fmt;

/// A labelled node and its children.
pub struct Tree {
    /// One line.
    pub label: String,
    /// In the order of the source.
    pub children: Vec<Tree>,
}

impl Tree {
    pub(crate) fn leaf(label: impl Into<String>) -> Tree {
        Tree::node(label, [])
    }

    pub(crate) fn node(label: impl Into<String>, children: impl IntoIterator<Item = Tree>) -> Tree {
        Tree { label: label.into(), children: children.into_iter().collect() }
    }

    /// Adds children after those that are there.
    pub(crate) fn with(mut self, children: impl IntoIterator<Item = Tree>) -> Tree {
        self.children.extend(children);
        self
    }
}

/// One node a line, indented under its parent.
impl fmt::Display for Tree {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        /// A chain of operators is as deep as it is long. Past this depth a number replaces the indentation.
        const DEEPEST_INDENTATION: usize = 60;
        let mut pending = vec![(self, 0)];
        while let Some((node, depth)) = pending.pop() {
            write!(formatter, "{:1$}", "", 2 * depth.min(DEEPEST_INDENTATION))?;
            if depth > DEEPEST_INDENTATION {
                write!(formatter, "[{depth}] ")?;
            }
            writeln!(formatter, "{}", node.label)?;
            pending.extend(node.children.iter().rev().map(|child| (child, depth + 1)));
        }
        Ok(())
    }
}

/// Frees the nodes in a loop, since recursion could overflow the stack.
impl Drop for Tree {
    fn drop(&mut self) {
        while let Some(mut child) = self.children.pop() {
            self.children.append(&mut child.children);
        }
    }
}
