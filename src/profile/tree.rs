//! The chains of calls that a run has had, as a tree, with the cycles spent at the end of each.

use super::symbols::{Name, START_UP};

/// An index into the tree's nodes.
pub type Chain = usize;

/// The chain of no calls.
pub const ROOT: Chain = 0;

pub struct Tree(Vec<Node>);

struct Node {
    name: Name,
    parent: Chain,
    /// How many different procedures the chain has.
    variety: usize,
    /// Where each call from here has led.
    callees: Vec<(Name, Chain)>,
    cycles: u64,
}

impl Tree {
    pub fn new() -> Self {
        Self(vec![Node { name: START_UP, parent: ROOT, variety: 0, callees: Vec::new(), cycles: 0 }])
    }

    #[inline]
    pub fn charge(&mut self, chain: Chain, cycles: u64) {
        self.0[chain].cycles += cycles;
    }

    /// The chain after a call of `name`.
    ///
    /// A recursive call leads back to an earlier call of the same procedure, provided that no procedure
    /// drops out of the chain by it. So chains stay short however deep the recursion goes, and still
    /// name all that is active: A A A becomes A, and A B A B A becomes A B A.
    pub fn enter(&mut self, chain: Chain, name: Name) -> Chain {
        if let Some(&(_, known)) = self.0[chain].callees.iter().find(|callee| callee.0 == name) {
            return known;
        }
        let variety = self.0[chain].variety;
        let earlier = self.ancestors(chain).find(|&ancestor| self.0[ancestor].name == name);
        let entered = earlier.filter(|&earlier| self.0[earlier].variety == variety).unwrap_or_else(|| {
            let variety = variety + usize::from(earlier.is_none());
            self.0.push(Node { name, parent: chain, variety, callees: Vec::new(), cycles: 0 });
            self.0.len() - 1
        });
        self.0[chain].callees.push((name, entered));
        entered
    }

    /// Each chain that has had cycles, from the outermost procedure in, with those cycles.
    pub fn chains(&self) -> impl Iterator<Item = (Vec<Name>, u64)> {
        self.0.iter().enumerate().filter(|(_, node)| node.cycles > 0).map(|(chain, node)| {
            let mut names = Vec::from_iter(self.ancestors(chain).map(|ancestor| self.0[ancestor].name));
            names.reverse();
            (if chain == ROOT { vec![START_UP] } else { names }, node.cycles)
        })
    }

    /// From the chain itself up to the root, without that.
    fn ancestors(&self, chain: Chain) -> impl Iterator<Item = Chain> {
        std::iter::successors(Some(chain), |&chain| Some(self.0[chain].parent)).take_while(|&it| it != ROOT)
    }
}
