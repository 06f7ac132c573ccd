//! What the program needs: which routines, and which data at which address.

use std::collections::{HashMap, HashSet, VecDeque};

use risc5_compiler::ir::{GlobalId, Imported, Location, Symbol};

use crate::{Description, Refusal, Routine, Unit, runtime};

/// The word that points to the command's arguments, where the module IO looks for it.
pub const ARGUMENTS: usize = 2;
/// No variable may lie at address 0, which is NIL.
const RESERVED_WORDS: usize = 4;

/// The user's call that leads into the runtime. It takes the blame for what is refused there.
#[derive(Clone)]
struct Culprit {
    unit: usize,
    offset: u32,
    callee: String,
}

pub struct Linker<'a> {
    pub units: &'a [Unit<'a>],
    pub machine: Description,
    required: HashSet<Routine>,
    waiting: VecDeque<(Routine, Option<Culprit>)>,
    /// The unit of the routine that is being compiled.
    unit: usize,
    culprit: Option<Culprit>,
    /// What is being compiled there.
    pub location: Location,
    /// Whether a load may miss its object.
    pub speculates: bool,
    pub data: Vec<u32>,
    pub names: Vec<(String, i32)>,
    addresses: HashMap<(usize, GlobalId), i32>,
    powers: Option<i32>,
}

impl<'a> Linker<'a> {
    /// The data starts at least `margin` bytes above address 0.
    pub fn new(units: &'a [Unit<'a>], machine: Description, margin: i32) -> Self {
        let (required, waiting, names, addresses, location) = Default::default();
        let (data, unit) = (vec![0; RESERVED_WORDS.max(margin as usize / 4)], units.len() - 1);
        Linker {
            units,
            machine,
            speculates: false,
            required,
            waiting,
            unit,
            culprit: None,
            location,
            data,
            names,
            addresses,
            powers: None,
        }
    }

    /// Has a routine compiled. A module of the runtime needs its body only if some other part is used.
    pub fn require(&mut self, routine: Routine) {
        if !self.required.insert(routine) {
            return;
        }
        let Routine::Function(index, id) = routine else { return self.waiting.push_back((routine, None)) };
        let unit = &self.units[index];
        let call = || Culprit { unit: self.unit, offset: self.location.offset, callee: unit.name_of(id) };
        self.waiting.push_back((routine, unit.is_runtime.then(|| self.culprit.clone().unwrap_or_else(call))));
        if let Some(body) = unit.module.body {
            self.require(Routine::Function(index, body));
        }
    }

    pub fn is_required(&self, routine: Routine) -> bool {
        self.required.contains(&routine)
    }

    pub fn next_routine(&mut self) -> Option<Routine> {
        let (routine, culprit) = self.waiting.pop_front()?;
        if let Routine::Function(unit, id) = routine {
            (self.unit, self.culprit) = (unit, culprit);
            self.location = self.units[unit].module.functions[id].location;
        }
        Some(routine)
    }

    /// The unit that defines a symbol of the current one, and what it is there.
    pub fn resolve(&self, symbol: Symbol) -> (usize, Symbol) {
        self.resolve_in(self.unit, symbol)
    }

    fn resolve_in(&self, unit: usize, symbol: Symbol) -> (usize, Symbol) {
        match symbol {
            Symbol::ImportedData(Imported { module, entry })
            | Symbol::ImportedFunction(Imported { module, entry }) => {
                let exporter = self.units[unit].imports[usize::from(module)];
                self.resolve_in(exporter, self.units[exporter].module.entries[usize::from(entry) - 1])
            }
            own => (unit, own),
        }
    }

    /// The address of a global, which gets its place when it is first asked for.
    pub fn global(&mut self, unit: usize, id: GlobalId) -> Result<i32, Refusal> {
        if let Some(&address) = self.addresses.get(&(unit, id)) {
            return Ok(address);
        }
        let (module, global) = (self.units[unit].module, &self.units[unit].module.globals[id]);
        let name = format!("{}.{}", module.name, global.name);
        if let Some(cause) = runtime::lack(&self.units[unit]) {
            return Err(self.refuse(format!("{name} is not available"), cause));
        }
        let address = self.reserve(name, global.contents.size() as usize)?;
        self.addresses.insert((unit, id), address);
        let mut failure = None;
        let words = global.contents.words(|_, ancestor| match self.resolve_in(unit, ancestor) {
            (unit, Symbol::Global(id)) => {
                self.global(unit, id).map_err(|it| failure = Some(it)).unwrap_or(0) as u32
            }
            _ => unreachable!("a descriptor is data"),
        });
        self.fill(address, &words);
        failure.map_or(Ok(address), Err)
    }

    /// The address of a table of the 32 powers of two.
    pub fn powers_of_two(&mut self) -> Result<i32, Refusal> {
        if let Some(address) = self.powers {
            return Ok(address);
        }
        let address = self.reserve("the powers of two".into(), 4 * 32)?;
        self.fill(address, &Vec::from_iter((0..32).map(|exponent| 1 << exponent)));
        Ok(*self.powers.insert(address))
    }

    fn reserve(&mut self, name: String, bytes: usize) -> Result<i32, Refusal> {
        let address = 4 * self.data.len();
        if address + bytes > self.machine.memory_bytes as usize {
            return Err(self.lack_of_memory(format!("there is no room for the {bytes} bytes of {name}")));
        }
        self.data.resize((address + bytes).div_ceil(4), 0);
        self.names.push((name, address as i32));
        Ok(address as i32)
    }

    fn fill(&mut self, address: i32, words: &[u32]) {
        self.data[address as usize / 4..][..words.len()].copy_from_slice(words);
    }

    pub fn check_room(&self, code_words: usize) -> Result<(), Refusal> {
        let shares_memory = || 4 * (self.data.len() + code_words) < self.machine.memory_bytes as usize;
        match self.machine.code_words.map_or_else(shares_memory, |most| code_words <= most) {
            true => Ok(()),
            false => Err(self.lack_of_memory("there is no room for the code".into())),
        }
    }

    pub fn frame_too_large(&self) -> Refusal {
        self.lack_of_memory("there is no room for the local variables".into())
    }

    fn lack_of_memory(&self, what: String) -> Refusal {
        self.refuse(what, &self.machine.memory_text)
    }

    /// Says what cannot be done at the current location, and why.
    pub fn refuse(&self, what: String, cause: &str) -> Refusal {
        let (unit, offset, what) = match &self.culprit {
            Some(Culprit { unit, offset, callee }) => (*unit, *offset, format!("{callee} is not available")),
            None => (self.unit, self.location.offset, what),
        };
        Refusal { unit, offset, message: format!("{what} on {}: {cause}", self.machine.name) }
    }

    pub fn place_arguments(&mut self, arguments: &str) -> Result<(), Refusal> {
        if !arguments.is_empty() {
            let address = self.reserve("the arguments".into(), arguments.len() + 1)?;
            self.fill(address, &text_words(arguments));
            self.data[ARGUMENTS] = address as u32;
        }
        Ok(())
    }
}

/// A text as it lies in memory, with a zero after it.
pub fn text_words(text: &str) -> Vec<u32> {
    let padded = [text.as_bytes(), &[0; 4]].concat();
    padded.as_chunks().0.iter().copied().map(u32::from_le_bytes).collect()
}
