//! Runs IR directly. It is the oracle for the optimizer and the back end.

mod memory;
mod monitor;
mod objects;
mod processor;
#[cfg(test)]
mod tests;

use cranelift_entity::{EntityRef, SecondaryMap};
use risc5_isa::memory::{ADDRESS_MASK, is_device};
use smallvec::SmallVec;

use self::memory::{CODE, DATA, Memory, STACK};
use self::monitor::{Monitor, Origin, Violation};
use self::processor::Processor;
use super::{
    Block, Callee, Exit, Function, FunctionId, GlobalId, Imported, Location, Module, Op, Symbol, TrapKind,
    Value,
};

/// The values of all frames take none of the program's memory, so a stack also overflows at so many.
const MOST_VALUES: usize = 1 << 26;

/// What lies at the device addresses.
pub trait Devices {
    /// The word that a load gets. The address has 24 bits.
    fn read(&mut self, address: u32) -> u32;
    /// Takes a store. The address has 24 bits.
    fn write(&mut self, address: u32, value: u32);
    /// Whether the host wants the program to stop. It is asked after each access to a device, and now and then.
    fn finished(&self) -> bool;
}

/// Why a function did not return.
#[derive(Debug, PartialEq, Eq, thiserror::Error)]
pub enum Stop {
    /// The program trapped, in the first of these calls.
    #[error("the program trapped: {}", .0.name())]
    Trap(TrapKind, Vec<Call>),
    /// It used up its instructions, in the first of these calls.
    #[error("the program reached its limit of instructions")]
    Limit(Vec<Call>),
    /// The devices asked for it, in the first of these calls.
    #[error("the program was stopped")]
    Finished(Vec<Call>),
    /// It needs something that only a machine has.
    #[error("the IR interpreter cannot run this program: {0}")]
    Unsupported(String),
    /// It has broken a rule of the memory model, in the first of these calls.
    #[error("{0}")]
    Violation(String, Vec<Call>),
}

/// A procedure that has not returned yet.
#[derive(Debug, PartialEq, Eq)]
pub struct Call {
    /// An index into the interpreter's modules.
    pub module: usize,
    /// Its name.
    pub procedure: String,
    /// Where in its source it is.
    pub offset: u32,
}

/// Modules with their memory. Addresses below 0x100, and from 0xF0000 to 1 MB, are the host's.
pub struct Interpreter<'a> {
    modules: Vec<Loaded<'a>>,
    memory: Memory,
    processor: Processor,
    monitor: Option<Monitor>,
    end_of_data: u32,
    frames: Vec<Frame<'a>>,
    /// The values of all frames, one after another.
    values: Vec<i32>,
    /// How many instructions and terminators have run.
    pub instructions: u64,
    /// The count at which the program stops.
    pub limit: u64,
}

struct Loaded<'a> {
    module: &'a Module,
    imports: Vec<usize>,
    globals: SecondaryMap<GlobalId, (u32, Origin)>,
    /// The address that stands for its first function.
    code: u32,
}

struct Frame<'a> {
    module: usize,
    function: &'a Function,
    block: Block,
    /// The index in the block of the instruction that is running.
    index: usize,
    first_value: usize,
    stack_pointer: u32,
}

impl<'a> Interpreter<'a> {
    /// Loads modules, each of which must follow those that it imports.
    pub fn new(modules: impl IntoIterator<Item = &'a Module>) -> Result<Self, Stop> {
        Self::with_monitor(modules, None)
    }

    /// As [`Interpreter::new`], but a program that breaks the memory model is stopped.
    pub fn strict(modules: impl IntoIterator<Item = &'a Module>) -> Result<Self, Stop> {
        Self::with_monitor(modules, Some(Monitor::default()))
    }

    fn with_monitor(
        modules: impl IntoIterator<Item = &'a Module>,
        monitor: Option<Monitor>,
    ) -> Result<Self, Stop> {
        let mut this = Self {
            modules: Vec::new(),
            memory: Memory::new(),
            processor: Processor::default(),
            monitor,
            end_of_data: DATA,
            frames: Vec::new(),
            values: Vec::new(),
            instructions: 0,
            limit: u64::MAX,
        };
        modules.into_iter().try_for_each(|module| this.load(module))?;
        Ok(this)
    }

    fn load(&mut self, module: &'a Module) -> Result<(), Stop> {
        let imports = module.imports.iter().map(|import| {
            let found = self.modules.iter().rposition(|it| it.module.name == import.name);
            found.ok_or_else(|| Stop::Unsupported(format!("module {} has no source", import.name)))
        });
        let imports = imports.collect::<Result<_, _>>()?;
        let mut globals = SecondaryMap::new();
        for (id, global) in &module.globals {
            let address = self.end_of_data;
            self.end_of_data = address.saturating_add(global.contents.size());
            if self.end_of_data > STACK {
                return Err(Stop::Unsupported(format!(
                    "the variables of {} do not fit in memory",
                    module.name
                )));
            }
            let origin = self.monitor.as_mut().map(|it| it.add_global(address, &global.contents));
            globals[id] = (address, origin.unwrap_or_default());
        }
        let code =
            self.modules.last().map_or(CODE, |last| last.code + 4 * last.module.functions.len() as u32);
        self.modules.push(Loaded { module, imports, globals, code });
        let index = self.modules.len() - 1;
        for (id, global) in &module.globals {
            let words = global.contents.words(|_, ancestor| self.address(index, ancestor).0);
            self.write_words(self.modules[index].globals[id].0, &words);
        }
        Ok(())
    }

    /// Stores words in memory.
    pub fn write_words(&mut self, address: u32, words: &[u32]) {
        for (address, &word) in (address..).step_by(4).zip(words) {
            self.memory.write(address, super::Width::Word, word);
        }
    }

    /// Runs a function that has no parameters, of the module with this index, until it returns.
    pub fn call(
        &mut self,
        module: usize,
        function: FunctionId,
        devices: &mut dyn Devices,
    ) -> Result<i32, Stop> {
        self.frames.clear();
        self.values.clear();
        self.enter(module, function, &[], &[])?;
        loop {
            if self.instructions >= self.limit {
                return Err(Stop::Limit(self.calls()));
            }
            if self.instructions.is_multiple_of(1 << 16) && devices.finished() {
                return Err(Stop::Finished(self.calls()));
            }
            self.instructions += 1;
            let &Frame { function, block, index, .. } = self.frame();
            let result = match function.blocks[block].body.get(index) {
                Some(&value) => self.execute(function, value, devices)?,
                None => self.leave_block(function, block)?,
            };
            // With no result, control has moved on. With one, the innermost frame awaits it.
            match (result, self.frames.last_mut()) {
                (Some((result, origin)), Some(frame)) => {
                    let value = frame.function.blocks[frame.block].body[frame.index];
                    self.values[frame.first_value + value.index()] = result;
                    frame.index += 1;
                    self.monitor.iter_mut().for_each(|it| it.write(&[value], &[origin]));
                }
                (Some((result, _)), None) => return Ok(result),
                (None, _) => {}
            }
        }
    }

    fn execute(
        &mut self,
        function: &Function,
        value: Value,
        devices: &mut dyn Devices,
    ) -> Result<Option<(i32, Origin)>, Stop> {
        let instruction = &function.values[value];
        let &Frame { module, first_value, .. } = self.frame();
        let mut origin =
            self.watch(|monitor, values| monitor.admit(module, instruction, &values[first_value..]))?;
        let args = self.read_all(&instruction.args);
        let address = args.first().map_or(0, |&address| address as u32 & ADDRESS_MASK);
        let result = match instruction.op {
            Op::Unary(unary) => unary.evaluate(args[0]),
            Op::Binary(binary) => self.processor.binary(binary, args[0], args[1]),
            Op::Load(_) | Op::Store(_) if is_device(address) => {
                let word = match instruction.op {
                    Op::Load(access) => access.width.truncate(devices.read(address & !3) as i32),
                    _ => {
                        devices.write(address & !3, args[1] as u32);
                        0
                    }
                };
                if devices.finished() { Err(Stop::Finished(self.calls()))? } else { word }
            }
            Op::Load(access) => self.memory.read(address, access.width) as i32,
            Op::Store(access) => {
                self.memory.write(address, access.width, args[1] as u32);
                0
            }
            Op::Check(condition, trap) if condition.holds(args[0], args[1]) => return Err(self.trap(trap)),
            Op::Check(..) => 0,
            Op::Call(callee) => {
                let origins = self.watch(|monitor, _| Ok(monitor.read(&instruction.args)))?;
                return self.call_from_frame(callee, &args, &origins).map(|()| None);
            }
            Op::New => {
                let roots = [DATA..self.end_of_data, self.frame().stack_pointer..STACK];
                let pointer = self.memory.allocate(address, roots, &self.values);
                let pointer = pointer.ok_or_else(|| self.trap(TrapKind::Heap))?;
                origin = self.watch(|monitor, _| monitor.add_record(address, pointer))?;
                pointer as i32
            }
            Op::Intrinsic(intrinsic) => self.processor.intrinsic(intrinsic, &args).ok_or_else(|| {
                Stop::Unsupported(format!("{} uses the processor's registers", function.name))
            })?,
            Op::Constant(_) | Op::Address(_) | Op::Parameter | Op::Alias => {
                unreachable!("not in a block's body")
            }
        };
        Ok(Some((result, origin)))
    }

    /// Asks the monitor, if there is one, and shows it the values of all frames.
    fn watch<T: Default>(
        &mut self,
        ask: impl FnOnce(&mut Monitor, &[i32]) -> Result<T, Violation>,
    ) -> Result<T, Stop> {
        let Some(monitor) = &mut self.monitor else { return Ok(T::default()) };
        ask(monitor, &self.values).map_err(|cause| Stop::Violation(cause, self.calls()))
    }

    fn leave_block(&mut self, function: &Function, block: Block) -> Result<Option<(i32, Origin)>, Stop> {
        let terminator = &function.blocks[block].terminator;
        let origins = self.watch(|monitor, _| monitor.rely_on(&terminator.args))?;
        let args = self.read_all(&terminator.args);
        let edge = &terminator.edges[match terminator.exit {
            Exit::Jump => 0,
            Exit::Branch(condition) => usize::from(!condition.holds(args[0], args[1])),
            Exit::Switch => args[0] as usize,
            Exit::Trap(trap) => return Err(self.trap(trap)),
            Exit::Return => {
                self.values.truncate(self.frame().first_value);
                self.frames.pop();
                self.monitor.iter_mut().for_each(Monitor::leave);
                return Ok(Some((
                    args.first().copied().unwrap_or(0),
                    origins.first().copied().unwrap_or_default(),
                )));
            }
        }];
        let args = self.read_all(&edge.args);
        let origins = self.watch(|monitor, _| Ok(monitor.read(&edge.args)))?;
        self.go_to(edge.target, &args, &origins);
        Ok(None)
    }

    fn go_to(&mut self, block: Block, args: &[i32], origins: &[Origin]) {
        let frame = self.frames.last_mut().expect("a function is running");
        (frame.block, frame.index) = (block, 0);
        let parameters = &frame.function.blocks[block].parameters;
        for (parameter, &arg) in parameters.iter().zip(args) {
            self.values[frame.first_value + parameter.index()] = arg;
        }
        self.monitor.iter_mut().for_each(|it| it.write(parameters, origins));
    }

    fn call_from_frame(&mut self, callee: Callee, args: &[i32], origins: &[Origin]) -> Result<(), Stop> {
        let caller = self.frame().module;
        let address = match callee {
            Callee::Local(id) | Callee::Tail(id) => return self.enter(caller, id, args, origins),
            Callee::Imported(imported) => self.imported(caller, imported).0,
            Callee::Indirect => args[args.len() - 1] as u32,
        };
        let module = self.modules.iter().rposition(|it| it.code <= address);
        let found = module.map(|it| (it, FunctionId::new((address - self.modules[it].code) as usize / 4)));
        match found.filter(|&(module, id)| self.modules[module].module.functions.is_valid(id)) {
            Some((module, id)) => self.enter(module, id, args, origins),
            None => Err(self.trap(TrapKind::Procedure)),
        }
    }

    fn enter(&mut self, module: usize, id: FunctionId, args: &[i32], origins: &[Origin]) -> Result<(), Stop> {
        let function = &self.modules[module].module.functions[id];
        self.watch(|monitor, _| monitor.admit_arguments(&function.extents, args, origins))?;
        let top = self.frames.last().map_or(STACK, |caller| caller.stack_pointer);
        // A word for the return address, so that every recursion ends.
        let mut stack_pointer = top.saturating_sub(4);
        let slots = Vec::from_iter(function.slots.values().map(|slot| {
            let end = stack_pointer;
            stack_pointer = end.saturating_sub(slot.size.next_multiple_of(4));
            stack_pointer..end
        }));
        if stack_pointer < self.end_of_data || self.values.len() > MOST_VALUES {
            let mut calls =
                vec![Call { module, procedure: function.name.clone(), offset: function.location.offset }];
            calls.extend(self.calls());
            return Err(Stop::Trap(TrapKind::Stack, calls));
        }
        self.memory.clear(stack_pointer..top);
        let first_value = self.values.len();
        let in_slots = self.watch(|monitor, _| Ok(monitor.enter(&slots)))?;
        for instruction in function.values.values() {
            let (word, origin) = match instruction.op {
                Op::Constant(number) => (number as u32, Origin::Number),
                Op::Address(Symbol::Slot(slot)) => {
                    (slots[slot.index()].start, in_slots.get(slot.index()).copied().unwrap_or_default())
                }
                Op::Address(symbol) => self.address(module, symbol),
                _ => (0, Origin::Number),
            };
            self.values.push(word as i32);
            self.monitor.iter_mut().for_each(|it| it.push(origin));
        }
        self.frames.push(Frame {
            module,
            function,
            block: Function::ENTRY,
            index: 0,
            first_value,
            stack_pointer,
        });
        self.go_to(Function::ENTRY, args, origins);
        Ok(())
    }

    fn address(&self, module: usize, symbol: Symbol) -> (u32, Origin) {
        match symbol {
            Symbol::Global(id) => self.modules[module].globals[id],
            Symbol::Function(id) => (self.modules[module].code + 4 * id.as_u32(), Origin::Number),
            Symbol::ImportedData(imported) | Symbol::ImportedFunction(imported) => {
                self.imported(module, imported)
            }
            Symbol::Slot(_) | Symbol::Data | Symbol::Frame => unreachable!("{symbol:?} has no fixed address"),
        }
    }

    fn imported(&self, module: usize, imported: Imported) -> (u32, Origin) {
        let exporter = self.modules[module].imports[usize::from(imported.module)];
        let symbol = self.modules[exporter].module.entries.get(usize::from(imported.entry) - 1);
        symbol.map_or((0, Origin::Number), |&symbol| self.address(exporter, symbol))
    }

    fn frame(&self) -> &Frame<'a> {
        self.frames.last().expect("a function is running")
    }

    fn read_all(&self, values: &[Value]) -> SmallVec<[i32; 8]> {
        let frame = &self.values[self.frame().first_value..];
        values.iter().map(|value| frame[value.index()]).collect()
    }

    fn trap(&self, kind: TrapKind) -> Stop {
        Stop::Trap(kind, self.calls())
    }

    /// The chain of calls, innermost first, with those that were inlined.
    fn calls(&self) -> Vec<Call> {
        let mut calls = Vec::new();
        for &Frame { module, function, block, index, .. } in self.frames.iter().rev() {
            let block = &function.blocks[block];
            let mut location =
                block.body.get(index).map_or(block.terminator.location, |&it| function.values[it].location);
            while let Location { offset, inlined: Some(call) } = location {
                let callee;
                (callee, location) = function.inlined[call as usize];
                calls.push(Call {
                    module,
                    procedure: self.modules[module].module.functions[callee].name.clone(),
                    offset,
                });
            }
            calls.push(Call { module, procedure: function.name.clone(), offset: location.offset });
        }
        calls
    }
}
