//! A function's loops, each with a preheader: a block that runs once before it, and only then.

use cranelift_entity::SecondaryMap;

use crate::ir::{Block, Edge, Exit, Function, Graph, LoopId, Loops, Terminator, Value};

pub struct Nest {
    pub graph: Graph,
    pub loops: Loops,
    pub frequency: SecondaryMap<Block, f32>,
    /// The block that defines each value. A pass that moves or adds one keeps this true.
    pub homes: SecondaryMap<Value, Option<Block>>,
}

impl Nest {
    /// Adds the preheaders that are missing. Gives nothing for a function without loops.
    pub fn new(function: &mut Function) -> Option<Self> {
        if !Graph::has_cycle(function) {
            return None;
        }
        let mut graph = Graph::new(function);
        let mut loops = Loops::new(&graph);
        let blocks = function.blocks.len();
        loops.all.keys().for_each(|id| add_preheader(function, &graph, &loops, id));
        if function.blocks.len() > blocks {
            graph = Graph::new(function);
            loops = Loops::new(&graph);
        }
        Some(Self { frequency: loops.frequencies(function, &graph), homes: function.homes(), graph, loops })
    }

    pub fn header(&self, id: LoopId) -> Block {
        self.loops.all[id].header
    }

    pub fn preheader(&self, id: LoopId) -> Block {
        self.graph.dominator(self.header(id)).expect("the entry is in no loop")
    }

    /// The block with the loop's only edge back to its header, and that edge's index.
    pub fn latch(&self, function: &Function, id: LoopId) -> Option<(Block, usize)> {
        let (header, preheader) = (self.header(id), self.preheader(id));
        let [a, b] = self.graph.predecessors[header][..] else { return None };
        let latch = if a == preheader { b } else { a };
        Some((latch, function.blocks[latch].terminator.targets().position(|target| target == header)?))
    }

    /// Whether a value is the same in all rounds of a loop.
    pub fn is_invariant(&self, id: LoopId, value: Value) -> bool {
        self.homes[value].is_none_or(|home| !self.loops.contains(id, home))
    }

    /// The instructions of a loop, with their blocks.
    pub fn instructions(&self, function: &Function, id: LoopId) -> Vec<(Block, Value)> {
        let blocks = self.loops.all[id].blocks.iter();
        blocks
            .flat_map(|&block| function.blocks[block].body.iter().map(move |&value| (block, value)))
            .collect()
    }

    /// How often a block runs in one round of a loop.
    pub fn share(&self, id: LoopId, block: Block) -> f32 {
        self.frequency[block] / self.frequency[self.header(id)]
    }

    /// Whether most rounds make a call, so that few registers can hold a value all the way round.
    pub fn calls_often(&self, function: &Function, id: LoopId) -> bool {
        let calls = self.instructions(function, id).into_iter().filter(|&(_, it)| function.op(it).is_call());
        calls.map(|(block, _)| self.share(id, block)).sum::<f32>() >= 0.5
    }

    /// The last block that runs whenever the loop with these exits is entered and left.
    pub fn before_exits(&self, exits: &[(Block, usize)]) -> Option<Block> {
        exits.iter().rev().map(|&(exit, _)| exit).reduce(|a, b| self.graph.common_dominator(a, b))
    }
}

fn add_preheader(function: &mut Function, graph: &Graph, loops: &Loops, id: LoopId) {
    let header = loops.all[id].header;
    let outside =
        Vec::from_iter(graph.predecessors[header].iter().copied().filter(|&from| !loops.contains(id, from)));
    if matches!(outside[..], [only] if function.blocks[only].terminator.exit == Exit::Jump) {
        return;
    }
    if let [only] = outside[..] {
        let index = function.blocks[only].terminator.targets().position(|target| target == header);
        function.split_edge(only, index.expect("it is a predecessor"));
        return;
    }
    let preheader = function.add_block();
    for from in outside {
        let edges = function.blocks[from].terminator.edges.iter_mut();
        edges.filter(|edge| edge.target == header).for_each(|edge| edge.target = preheader);
    }
    let args =
        (0..function.blocks[header].parameters.len()).map(|_| function.add_parameter(preheader)).collect();
    let location = function.blocks[header].terminator.location;
    function.blocks[preheader].terminator = Terminator::jump(Edge { target: header, args }, location);
}
