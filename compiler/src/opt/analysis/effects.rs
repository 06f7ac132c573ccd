//! What memory each function of a module may read and write, its callees included.

use cranelift_entity::{PrimaryMap, SecondaryMap};

use super::alias::{Region, Root, Roots};
use crate::ir::{CallGraph, FunctionId, FunctionKind, GlobalId, Graph, Module, Op, Symbol};

/// A function that touches more regions than this is taken to touch all.
const MOST_REGIONS: usize = 24;

/// The regions that something may touch. `None` stands for all that it can reach.
#[derive(Clone)]
pub struct Summary {
    pub reads: Option<Vec<Region>>,
    pub writes: Option<Vec<Region>>,
}

static NOTHING: Summary = Summary { reads: Some(Vec::new()), writes: Some(Vec::new()) };
static ANYTHING: Summary = Summary { reads: None, writes: None };

pub struct Effects {
    summaries: SecondaryMap<FunctionId, Summary>,
    /// Whether a global can be reached through a reference.
    pub escaped: SecondaryMap<GlobalId, bool>,
    /// Whether the module has an interrupt handler.
    pub has_handler: bool,
    pub is_standalone: bool,
    /// The bytes of each global.
    pub sizes: PrimaryMap<GlobalId, u32>,
}

impl Effects {
    pub fn new(module: &Module) -> Self {
        let mut effects = Self {
            summaries: SecondaryMap::with_default(NOTHING.clone()),
            escaped: SecondaryMap::new(),
            has_handler: module.functions.values().any(|function| function.kind == FunctionKind::Interrupt),
            is_standalone: module.standalone,
            sizes: module.globals.values().map(|global| global.contents.size()).collect(),
        };
        for &symbol in &module.entries {
            if let Symbol::Global(id) = symbol {
                effects.escaped[id] = true;
            }
        }
        let calls = CallGraph::new(module);
        calls.functions().for_each(|id| effects.add_own_accesses(module, id));
        effects.add_callees(&calls);
        effects
    }

    /// Hands each summary to the function's callers, and again whenever recursion makes it grow.
    fn add_callees(&mut self, calls: &CallGraph) {
        let mut callers = SecondaryMap::<FunctionId, Vec<FunctionId>>::new();
        for id in calls.functions() {
            calls.callees[id].iter().for_each(|&callee| callers[callee].push(id));
        }
        callers.values_mut().for_each(Vec::dedup);
        let mut pending = Vec::from_iter(calls.functions().rev());
        let mut is_pending = SecondaryMap::with_default(true);
        while let Some(id) = pending.pop() {
            is_pending[id] = false;
            let summary = self.summaries[id].clone();
            for &caller in &callers[id] {
                if self.summaries[caller].include(&summary)
                    && !std::mem::replace(&mut is_pending[caller], true)
                {
                    pending.push(caller);
                }
            }
        }
    }

    fn add_own_accesses(&mut self, module: &Module, id: FunctionId) {
        let function = &module.functions[id];
        let roots = Roots::new(function, &Graph::order_of(function));
        for &root in &roots.escaped {
            if let Root::Global(global) = root {
                self.escaped[global] = true;
            }
        }
        let mut summary = NOTHING.clone();
        for instruction in function.instructions() {
            let (regions, access) = match instruction.op {
                Op::Load(access) => (&mut summary.reads, access),
                Op::Store(access) => (&mut summary.writes, access),
                op => {
                    if op.local_callee().is_none() {
                        summary.include(self.of(op));
                    }
                    continue;
                }
            };
            match roots.of(function, instruction.args[0]) {
                Root::Slot(_) | Root::Device => {}
                Root::Parameter => add(regions, Region { root: Root::Unknown, access }),
                root => add(regions, Region { root, access }),
            }
        }
        self.summaries[id] = summary;
    }

    /// What an instruction other than a load or store may touch. NEW may start the collector.
    pub fn of(&self, op: Op) -> &Summary {
        match op {
            _ if let Some(callee) = op.local_callee() => &self.summaries[callee],
            Op::Call(_) | Op::New | Op::Intrinsic(_) => &ANYTHING,
            _ => &NOTHING,
        }
    }
}

impl Summary {
    /// Says whether that adds anything.
    fn include(&mut self, other: &Self) -> bool {
        let sizes = |it: &Self| [&it.reads, &it.writes].map(|regions| regions.as_ref().map(Vec::len));
        let before = sizes(self);
        for (own, others) in [(&mut self.reads, &other.reads), (&mut self.writes, &other.writes)] {
            match others {
                Some(others) => others.iter().for_each(|&region| add(own, region)),
                None => *own = None,
            }
        }
        sizes(self) != before
    }
}

fn add(regions: &mut Option<Vec<Region>>, region: Region) {
    if let Some(known) = regions.as_mut().filter(|known| !known.contains(&region)) {
        known.push(region);
        regions.take_if(|known| known.len() > MOST_REGIONS);
    }
}
