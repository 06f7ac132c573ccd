//! A function's loops, and a guess at how often each block runs.

use cranelift_entity::{PrimaryMap, SecondaryMap, entity_impl};

use super::{Binary, Block, Condition, Exit, Function, Graph, Value};

/// How often a loop is taken to go round, unless its bounds are constants.
const ROUNDS: f32 = 8.0;
/// Passes take time for each block in each loop around it. So where loops nest deeper, none is looked at.
const DEEPEST: u32 = 16;

/// Names a loop.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct LoopId(u32);
entity_impl!(LoopId, "loop");

/// The blocks that can reach a header again without leaving what it dominates.
pub struct Loop {
    /// The only block by which it is entered.
    pub header: Block,
    /// Its blocks in reverse postorder, with those of the loops inside it.
    pub blocks: Vec<Block>,
    /// The loop around it.
    pub parent: Option<LoopId>,
    /// 1 for an outermost loop.
    pub depth: u32,
}

/// The natural loops. A cycle with several entries, as a GTO can make, is not among them.
pub struct Loops {
    /// Each comes before the loop around it.
    pub all: PrimaryMap<LoopId, Loop>,
    /// The smallest loop that holds a block.
    pub innermost: SecondaryMap<Block, Option<LoopId>>,
    /// Whether there is a cycle that is not among them.
    pub is_incomplete: bool,
}

impl Loops {
    /// Finds them.
    pub fn new(graph: &Graph) -> Self {
        let mut loops = Self { all: PrimaryMap::new(), innermost: SecondaryMap::new(), is_incomplete: false };
        let mut heights = SecondaryMap::new();
        for &header in graph.order.iter().rev() {
            let retreating =
                graph.predecessors[header].iter().filter(|&&it| graph.rank(it) >= graph.rank(header));
            let latches =
                Vec::from_iter(retreating.clone().copied().filter(|&it| graph.dominates(header, it)));
            loops.is_incomplete |= latches.len() < retreating.count();
            if !latches.is_empty() && loops.collect(graph, header, latches, &mut heights) > DEEPEST {
                return Self { all: PrimaryMap::new(), innermost: SecondaryMap::new(), is_incomplete: true };
            }
        }
        for id in loops.all.keys().rev() {
            loops.all[id].depth += loops.all[id].parent.map_or(0, |parent| loops.all[parent].depth);
        }
        for &block in &graph.order {
            let mut around = loops.innermost[block];
            while let Some(id) = around {
                loops.all[id].blocks.push(block);
                around = loops.all[id].parent;
            }
        }
        loops
    }

    /// Walks back from the latches. The inner loops are known already, and are passed in one step.
    /// Returns the new loop's height, which is 1 if it holds no other.
    fn collect(
        &mut self,
        graph: &Graph,
        header: Block,
        mut pending: Vec<Block>,
        heights: &mut SecondaryMap<LoopId, u32>,
    ) -> u32 {
        let id = self.all.push(Loop { header, blocks: Vec::new(), parent: None, depth: 1 });
        (self.innermost[header], heights[id]) = (Some(id), 1);
        while let Some(block) = pending.pop() {
            match self.around(block).last() {
                None => {
                    self.innermost[block] = Some(id);
                    pending.extend(&graph.predecessors[block]);
                }
                Some(inner) if inner != id => {
                    self.all[inner].parent = Some(id);
                    heights[id] = heights[id].max(heights[inner] + 1);
                    pending.extend(&graph.predecessors[self.all[inner].header]);
                }
                Some(_) => {}
            }
        }
        heights[id]
    }

    /// The loops that hold a block, from the inside out.
    pub fn around(&self, block: Block) -> impl Iterator<Item = LoopId> + '_ {
        std::iter::successors(self.innermost[block], |&id| self.all[id].parent)
    }

    /// Whether a loop holds a block.
    pub fn contains(&self, id: LoopId, block: Block) -> bool {
        self.around(block).any(|it| it == id)
    }

    /// How many loops hold a block.
    pub fn depth(&self, block: Block) -> u32 {
        self.innermost[block].map_or(0, |id| self.all[id].depth)
    }

    /// The loop that starts at a block.
    pub fn headed_by(&self, block: Block) -> Option<LoopId> {
        self.innermost[block].filter(|&id| self.all[id].header == block)
    }

    /// The outermost loop that an edge leaves.
    pub fn left_by(&self, from: Block, to: Block) -> Option<LoopId> {
        self.around(from).take_while(|&id| !self.contains(id, to)).last()
    }

    /// The edges that leave a loop, each as its block and its index there.
    pub fn exits(&self, function: &Function, id: LoopId) -> Vec<(Block, usize)> {
        let edges = self.all[id].blocks.iter().flat_map(|&block| {
            function.blocks[block].terminator.targets().enumerate().map(move |(index, to)| (block, index, to))
        });
        edges.filter(|&(.., to)| !self.contains(id, to)).map(|(block, index, _)| (block, index)).collect()
    }

    /// How often a loop's header runs, if a counter with constant bounds ends the loop and no other
    /// exit does so first.
    pub fn rounds(&self, function: &Function, graph: &Graph, id: LoopId) -> Option<u32> {
        let header = self.all[id].header;
        let [entry, latch] = graph.predecessors[header][..] else { return None };
        let passed = |from: Block, index: usize| {
            Some(
                function.blocks[from].terminator.edges.iter().find(|edge| edge.target == header)?.args[index],
            )
        };
        [latch, header].into_iter().find_map(|block| {
            let terminator = &function.blocks[block].terminator;
            let Exit::Branch(condition) = terminator.exit else { return None };
            let stays = [0, 1].map(|edge| self.contains(id, terminator.edges[edge].target));
            let condition =
                (stays[0] != stays[1]).then(|| if stays[0] { condition } else { condition.negated() })?;
            let ((counter, ahead), limit) =
                (function.split_offset(terminator.args[0]), function.as_constant(terminator.args[1])?);
            let index = function.blocks[header].parameters.iter().position(|&it| it == counter)?;
            let step =
                function.with_constant(passed(latch, index)?, Binary::Add).filter(|it| it.0 == counter)?.1;
            let first = function.as_constant(passed(entry, index)?)?.checked_add(ahead)?;
            let (distance, step) = (i64::from(limit) - i64::from(first), i64::from(step));
            // The test that fails comes at the limit or one step past it.
            let nearest = distance.checked_div(step)?.max(0);
            let tested = |steps: i64| i32::try_from(i64::from(first) + steps * step).ok();
            let holds = |steps| tested(steps).map(|value| condition.holds(value, limit));
            let last = (nearest..=nearest + 1).find(|&steps| holds(steps) == Some(false))?;
            (last == 0 || (holds(0)? && holds(last - 1)?)).then(|| u32::try_from(last + 1).ok())?
        })
    }

    /// How often each block runs for one call of the function, judging by its shape alone.
    pub fn frequencies(&self, function: &Function, graph: &Graph) -> SecondaryMap<Block, f32> {
        let mut exits = SecondaryMap::<LoopId, f32>::new();
        for &block in graph.order.iter().filter(|&&block| self.innermost[block].is_some()) {
            let targets = function.blocks[block].terminator.targets();
            targets.filter_map(|target| self.left_by(block, target)).for_each(|id| exits[id] += 1.0);
        }
        let known = self.all.keys().map(|id| self.rounds(function, graph, id).filter(|_| exits[id] <= 1.0));
        let rounds: PrimaryMap<LoopId, f32> =
            known.map(|it| it.map_or(ROUNDS, |it| it.max(2) as f32)).collect();
        let mut frequency = function.block_map(0.0_f32);
        frequency[Function::ENTRY] = 1.0;
        for &block in &graph.order {
            let again = self.headed_by(block).map_or(1.0, |id| rounds[id]);
            frequency[block] = (frequency[block] * again).clamp(1e-9, 1e18);
            let terminator = &function.blocks[block].terminator;
            let leaves = terminator.targets().any(|target| self.left_by(block, target).is_some());
            let calls = |edge: usize| {
                let target = terminator.edges[edge].target;
                let is_call = |&value: &Value| function.op(value).is_call();
                graph.only_predecessor(target).is_some() && function.blocks[target].body.iter().any(is_call)
            };
            for (index, target) in terminator.targets().enumerate() {
                let share = match (terminator.exit, index) {
                    _ if leaves && terminator.edges.len() == 2 => 1.0 - 1.0 / ROUNDS,
                    // As Ball and Larus found, a branch tends to avoid a call.
                    (Exit::Branch(_), _) if calls(0) != calls(1) => {
                        if calls(index) {
                            0.25
                        } else {
                            0.75
                        }
                    }
                    // An unsigned comparison asks whether a value is within a range, and mostly it is.
                    (Exit::Branch(Condition::Below | Condition::BelowOrEqual), _) => [0.9, 0.1][index],
                    (Exit::Branch(Condition::Equal), 0) | (Exit::Branch(Condition::NotEqual), 1) => 0.4,
                    (Exit::Branch(Condition::Equal | Condition::NotEqual), _) => 0.6,
                    _ => 1.0 / terminator.edges.len() as f32,
                };
                // What leaves a loop is what entered it, however the shares inside add up.
                let flow = match self.left_by(block, target) {
                    Some(id) => frequency[self.all[id].header] / rounds[id] / exits[id],
                    None => frequency[block] * share,
                };
                if graph.rank(target) > graph.rank(block) {
                    frequency[target] += flow;
                }
            }
        }
        frequency
    }
}
