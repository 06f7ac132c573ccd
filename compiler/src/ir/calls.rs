//! Which functions of a module call which.

use cranelift_entity::{EntityRef, SecondaryMap};

use super::{FunctionId, Module};

/// The calls within a module.
pub struct CallGraph {
    /// The functions, in layers. A function calls only those of earlier layers, and
    /// those with which it is recursive; so the functions of one layer can be compiled together.
    pub layers: Vec<Vec<FunctionId>>,
    /// Whom each function calls by name, once for each call.
    pub callees: SecondaryMap<FunctionId, Vec<FunctionId>>,
    /// How many calls name each function.
    pub calls_to: SecondaryMap<FunctionId, u32>,
    /// Whether a function can be entered by other means than those calls.
    pub is_open: SecondaryMap<FunctionId, bool>,
    /// Functions that call each other have the same number.
    component: SecondaryMap<FunctionId, usize>,
}

impl CallGraph {
    /// Analyzes a module.
    pub fn new(module: &Module) -> Self {
        let mut graph = Self {
            layers: Vec::new(),
            callees: SecondaryMap::new(),
            calls_to: SecondaryMap::new(),
            is_open: SecondaryMap::new(),
            component: SecondaryMap::new(),
        };
        module.entry_points().for_each(|id| graph.is_open[id] = true);
        for (id, function) in &module.functions {
            for callee in function.callees() {
                graph.callees[id].push(callee);
                graph.calls_to[callee] += 1;
            }
            function.procedure_values().for_each(|taken| graph.is_open[taken] = true);
        }
        graph.find_layers(module.functions.keys().filter(|&id| !module.functions[id].is_removed()));
        graph
    }

    /// Gabow's search for strongly connected components, which finishes callees first.
    fn find_layers(&mut self, functions: impl Iterator<Item = FunctionId>) {
        let mut place = SecondaryMap::<FunctionId, Option<usize>>::new();
        let mut layer = SecondaryMap::<FunctionId, Option<usize>>::new();
        let (mut open, mut starts) = (Vec::new(), Vec::new());
        let mut path = Vec::from_iter(functions.map(|id| (id, 0)));
        path.reverse();
        while let Some((id, visited)) = path.pop() {
            if visited == 0 {
                if let Some(earlier) = place[id] {
                    while layer[id].is_none() && starts.pop_if(|start| *start > earlier).is_some() {}
                    continue;
                }
                place[id] = Some(open.len());
                starts.push(open.len());
                open.push(id);
            }
            if let Some(&callee) = self.callees[id].get(visited) {
                path.extend([(id, visited + 1), (callee, 0)]);
            } else if let Some(start) = starts.pop_if(|start| Some(*start) == place[id]) {
                let members = open.split_off(start);
                let below =
                    members.iter().flat_map(|&member| &self.callees[member]).filter_map(|&it| layer[it]);
                let height = below.max().map_or(0, |highest| highest + 1);
                self.layers.resize(self.layers.len().max(height + 1), Vec::new());
                for member in members {
                    (layer[member], self.component[member]) = (Some(height), id.index());
                    self.layers[height].push(member);
                }
            }
        }
    }

    /// The functions, callees first.
    pub fn functions(&self) -> impl DoubleEndedIterator<Item = FunctionId> + '_ {
        self.layers.iter().flatten().copied()
    }

    /// Whether a call can lead back to its caller.
    pub fn is_recursive_call(&self, caller: FunctionId, callee: FunctionId) -> bool {
        self.component[caller] == self.component[callee]
    }

    /// Whether a function can call itself, perhaps through others of this module.
    pub fn is_recursive(&self, id: FunctionId) -> bool {
        self.callees[id].iter().any(|&callee| self.is_recursive_call(id, callee))
    }
}
