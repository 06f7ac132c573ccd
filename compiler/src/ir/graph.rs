//! The shape of a function's control flow: order, predecessors and dominators.

use cranelift_entity::SecondaryMap;
use smallvec::SmallVec;

use super::{Block, Function, dominators};

const UNREACHED: u32 = u32::MAX;

/// Facts about the blocks that can be reached. They hold until an edge changes.
pub struct Graph {
    /// Reverse postorder: a block comes before its successors, except around a loop.
    pub order: Vec<Block>,
    /// The blocks that lead to each block, once for each edge.
    pub predecessors: SecondaryMap<Block, SmallVec<[Block; 4]>>,
    rank: SecondaryMap<Block, u32>,
    /// By rank: the rank of the immediate dominator.
    dominator: Vec<u32>,
    /// By rank: the block's place in a preorder of the dominator tree, and the size of its subtree.
    subtree: Vec<(u32, u32)>,
}

impl Graph {
    /// Analyzes a function.
    pub fn new(function: &Function) -> Self {
        let mut tree = Vec::with_capacity(function.blocks.len());
        let order = search(function, |parent, block| tree.push((parent, block)));
        let mut rank = function.block_map(UNREACHED);
        let mut predecessors = function.block_map(SmallVec::new());
        for (index, &block) in order.iter().enumerate() {
            rank[block] = index as u32;
            for target in function.blocks[block].terminator.targets() {
                predecessors[target].push(block);
            }
        }
        let mut graph = Self { order, predecessors, rank, dominator: Vec::new(), subtree: Vec::new() };
        graph.find_dominators(&tree);
        graph.number_subtrees();
        graph
    }

    /// [`Graph::order`] alone. The last edge is visited first, so that it follows the source.
    pub fn order_of(function: &Function) -> Vec<Block> {
        search(function, |_, _| {})
    }

    /// Whether control can come back to a block.
    pub fn has_cycle(function: &Function) -> bool {
        let mut is_past = function.block_map(false);
        Self::order_of(function).into_iter().any(|block| {
            is_past[block] = true;
            function.blocks[block].terminator.targets().any(|target| is_past[target])
        })
    }

    /// `tree` has the blocks in the order in which the search found them, each after its parent.
    fn find_dominators(&mut self, tree: &[(Block, Block)]) {
        let mut numbers = vec![0; tree.len()];
        (0..).zip(tree).for_each(|(number, &(_, block))| numbers[self.rank(block)] = number);
        let number = |block: Block| numbers[self.rank(block)];
        let parents = tree.iter().map(|&(parent, _)| number(parent));
        let found = dominators::immediate(parents, |it| {
            self.predecessors[tree[it as usize].1].iter().map(|&block| number(block))
        });
        self.dominator = numbers.iter().map(|&it| self.rank[tree[found[it as usize] as usize].1]).collect();
    }

    fn meet(&self, mut a: u32, mut b: u32) -> u32 {
        while a != b {
            (a, b) = (a.min(b), self.dominator[a.max(b) as usize]);
        }
        a
    }

    fn number_subtrees(&mut self) {
        self.subtree = vec![(0, 1); self.order.len()];
        for index in (1..self.order.len()).rev() {
            self.subtree[self.dominator[index] as usize].1 += self.subtree[index].1;
        }
        let mut next_child = vec![1; self.order.len()];
        for index in 1..self.order.len() {
            let parent = self.dominator[index] as usize;
            self.subtree[index].0 = next_child[parent];
            next_child[index] = next_child[parent] + 1;
            next_child[parent] += self.subtree[index].1;
        }
    }

    /// Whether some path from the entry leads to a block.
    pub fn reaches(&self, block: Block) -> bool {
        self.rank[block] != UNREACHED
    }

    /// A block's index in [`Graph::order`].
    pub fn rank(&self, block: Block) -> usize {
        self.rank[block] as usize
    }

    /// The closest other block that every path to this one passes. The entry has none.
    pub fn dominator(&self, block: Block) -> Option<Block> {
        (block != Function::ENTRY).then(|| self.order[self.dominator[self.rank(block)] as usize])
    }

    /// Whether every path to `block` passes `above`. A block dominates itself.
    pub fn dominates(&self, above: Block, block: Block) -> bool {
        let (start, size) = self.subtree[self.rank(above)];
        (start..start + size).contains(&self.subtree[self.rank(block)].0)
    }

    /// The closest block that dominates both.
    pub fn common_dominator(&self, a: Block, b: Block) -> Block {
        let earlier = if self.rank[a] < self.rank[b] { a } else { b };
        let is_common = self.dominates(earlier, a) && self.dominates(earlier, b);
        if is_common { earlier } else { self.order[self.meet(self.rank[a], self.rank[b]) as usize] }
    }

    /// A preorder of the dominator tree, in which a block also follows its forward predecessors.
    pub fn preorder(&self) -> Vec<Block> {
        let mut blocks = self.order.clone();
        for (&block, &(place, _)) in self.order.iter().zip(&self.subtree) {
            blocks[place as usize] = block;
        }
        blocks
    }

    /// The only block that leads to this one, if it does so by a single edge.
    pub fn only_predecessor(&self, block: Block) -> Option<Block> {
        match self.predecessors[block][..] {
            [only] => Some(only),
            _ => None,
        }
    }
}

/// Searches depth first, tells of each block and of the one that led to it, and returns the reverse postorder.
fn search(function: &Function, mut discover: impl FnMut(Block, Block)) -> Vec<Block> {
    let mut seen = function.block_map(false);
    let mut order = Vec::with_capacity(function.blocks.len());
    let mut stack = Vec::with_capacity(function.blocks.len());
    discover(Function::ENTRY, Function::ENTRY);
    stack.push((Function::ENTRY, 0));
    while let Some((block, visited)) = stack.pop() {
        let edges = &function.blocks[block].terminator.edges;
        let Some(edge) = edges.iter().nth_back(visited) else {
            order.push(block);
            continue;
        };
        stack.push((block, visited + 1));
        if !std::mem::replace(&mut seen[edge.target], true) {
            discover(block, edge.target);
            stack.push((edge.target, 0));
        }
    }
    order.reverse();
    order
}
