//! Walks a lowered function whose values have their homes, and has a back end write its instructions.

use cranelift_entity::SecondaryMap;
use risc5_compiler::ir::{Block, Edge, Exit, Function, Op, Symbol, TrapKind, Value, Width};

use crate::allocate::Home;
use crate::frame::{Frame, argument_offset};
use crate::helper::Helper;
use crate::link::Linker;
use crate::lower::callee_symbol;
use crate::runtime::{self, Primitive};
use crate::{Backend, Label, Place, Routine, Site};

struct Emitter<'a, B> {
    function: &'a Function,
    frame: &'a Frame<'a>,
    linker: &'a Linker<'a>,
    code: &'a mut B,
    labels: SecondaryMap<Block, Label>,
    /// The halts that failed checks jump to. They follow the last block.
    traps: Vec<(Label, TrapKind, Site)>,
}

pub fn emit(
    routine: Routine,
    function: &Function,
    order: &[Block],
    frame: &Frame,
    linker: &Linker,
    code: &mut impl Backend,
) {
    let mut labels = SecondaryMap::with_default(Label::End);
    order.iter().for_each(|&block| labels[block] = code.assembler().new_label());
    code.assembler().site =
        Site { routine: Some(routine), location: function.location, frame: 0, trap: None };
    code.assembler().define(Label::Routine(routine));
    let mut emitter = Emitter { function, frame, linker, code, labels, traps: Vec::new() };
    emitter.prologue();
    for (index, &block) in order.iter().enumerate() {
        emitter.code.assembler().define(emitter.labels[block]);
        function.blocks[block].body.iter().for_each(|&value| emitter.instruction(value));
        emitter.terminator(block, order.get(index + 1).copied());
    }
    for (label, kind, site) in std::mem::take(&mut emitter.traps) {
        *emitter.site() = site;
        emitter.code.assembler().define(label);
        emitter.trap(kind);
    }
}

impl<B: Backend> Emitter<'_, B> {
    fn prologue(&mut self) {
        let Frame { size, outgoing, saved, homes, .. } = self.frame;
        let full = self.trap_label(TrapKind::Stack);
        self.code.jump_if_stack_lacks(size + outgoing, full);
        self.code.push_frame(*size);
        self.site().frame = *size;
        saved
            .iter()
            .for_each(|&(register, offset)| self.code.copy(Place::Frame(offset), Place::Register(register)));
        for (index, &parameter) in self.function.parameters().iter().enumerate() {
            if homes[parameter] != Home::Nowhere {
                self.code.copy(self.place(parameter), Place::Frame(size + argument_offset(index)));
            }
        }
    }

    fn epilogue(&mut self) {
        let Frame { size, saved, .. } = self.frame;
        saved
            .iter()
            .for_each(|&(register, offset)| self.code.copy(Place::Register(register), Place::Frame(offset)));
        self.code.pop_frame(*size);
        self.site().frame = 0;
        self.code.return_to_caller();
        self.site().frame = *size;
    }

    fn instruction(&mut self, value: Value) {
        let instruction = &self.function.values[value];
        let args = &instruction.args[..];
        self.site().location = instruction.location;
        let mut result = if let Place::Register(register) = self.place(value) { register } else { B::LEFT };
        match instruction.op {
            op if let Some(helper) = Helper::of(op, &self.linker.machine) => {
                self.call(Place::Routine(Routine::Helper(helper)), args);
                result = B::LEFT;
            }
            Op::Binary(binary) => self.code.binary(binary, result, self.place(args[0]), self.place(args[1])),
            Op::Load(access) => self.code.load(access.width, result, self.address(args)),
            Op::Store(access) => self.code.store(access.width, self.place(args[1]), self.address(args)),
            Op::Check(condition, kind) => {
                let failed = self.trap_label(kind);
                self.code.jump_if(condition, self.place(args[0]), self.place(args[1]), failed);
            }
            Op::Call(callee) => {
                match callee_symbol(callee).map(|symbol| self.linker.resolve(symbol)) {
                    Some((unit, Symbol::Function(id))) => {
                        match runtime::primitive(&self.linker.units[unit], id) {
                            Some(primitive) => self.primitive(primitive, args),
                            None => self.call(Place::Routine(Routine::Function(unit, id)), args),
                        }
                    }
                    _ => {
                        let (&address, args) = args.split_last().expect("an indirect call has an address");
                        self.call(self.place(address), args);
                    }
                }
                result = B::LEFT;
            }
            other => unreachable!("{other:?} does not survive lowering"),
        }
        if self.frame.homes[value] != Home::Nowhere {
            self.code.copy(self.place(value), Place::Register(result));
        }
    }

    fn call(&mut self, callee: Place, args: &[Value]) {
        for (index, &arg) in args.iter().enumerate() {
            self.code.copy(Place::Frame(argument_offset(index)), self.place(arg));
        }
        self.code.call(callee);
    }

    fn primitive(&mut self, primitive: Primitive, args: &[Value]) {
        match primitive {
            Primitive::Read => {
                self.code.read(B::RIGHT);
                self.code.store(Width::Word, Place::Register(B::RIGHT), self.address(args));
            }
            Primitive::Write | Primitive::WriteHex => {
                self.code.write(self.place(args[0]), primitive == Primitive::WriteHex)
            }
            Primitive::WriteCharacter if self.place(args[0]) == Place::Number(b' '.into()) => {}
            Primitive::WriteCharacter | Primitive::WriteLine => self.code.end_line(),
            Primitive::Nothing => {}
        }
    }

    /// `next` is the block that follows, and needs no jump.
    fn terminator(&mut self, block: Block, next: Option<Block>) {
        let terminator = &self.function.blocks[block].terminator;
        let (args, edges) = (&terminator.args[..], &terminator.edges[..]);
        self.site().location = terminator.location;
        match terminator.exit {
            Exit::Jump => self.follow(&edges[0], next),
            Exit::Branch(mut condition) => {
                let (mut taken, mut other) = (&edges[0], &edges[1]);
                let awkwardness = |edge| (!self.copies(edge).is_empty(), Some(edge.target) == next);
                if awkwardness(taken) > awkwardness(other) {
                    (condition, taken, other) = (condition.negated(), other, taken);
                }
                let (left, right) = (self.place(args[0]), self.place(args[1]));
                if self.copies(taken).is_empty() {
                    self.code.jump_if(condition, left, right, self.labels[taken.target]);
                } else {
                    let skip = self.code.assembler().new_label();
                    self.code.jump_if(condition.negated(), left, right, skip);
                    self.follow(taken, None);
                    self.code.assembler().define(skip);
                }
                self.follow(other, next);
            }
            Exit::Switch => {
                self.code.skip(self.place(args[0]));
                let mut detours = Vec::new();
                for edge in edges {
                    let detour = (!self.copies(edge).is_empty()).then(|| self.code.assembler().new_label());
                    self.code.jump(detour.unwrap_or(self.labels[edge.target]));
                    detours.extend(detour.map(|label| (label, edge)));
                }
                for (label, edge) in detours {
                    self.code.assembler().define(label);
                    self.follow(edge, None);
                }
            }
            Exit::Return => {
                args.iter().for_each(|&result| self.code.copy(Place::Register(B::LEFT), self.place(result)));
                self.epilogue();
            }
            Exit::Trap(kind) => self.trap(kind),
        }
    }

    /// Gives the target's parameters their values, as if all at once, and goes there.
    fn follow(&mut self, edge: &Edge, next: Option<Block>) {
        let (mut copies, spare) = (self.copies(edge), Place::Register(B::RIGHT));
        while let Some(&(blocked, _)) = copies.first() {
            match copies.iter().position(|&(to, _)| copies.iter().all(|&(_, from)| from != to)) {
                Some(index) => {
                    let (to, from) = copies.remove(index);
                    self.code.copy(to, from);
                }
                // Only cycles are left. Setting one value aside opens its cycle.
                None => {
                    self.code.copy(spare, blocked);
                    copies.iter_mut().filter(|it| it.1 == blocked).for_each(|it| it.1 = spare);
                }
            }
        }
        if Some(edge.target) != next {
            self.code.jump(self.labels[edge.target]);
        }
    }

    /// The copies that an edge needs: to, and from.
    fn copies(&self, edge: &Edge) -> Vec<(Place, Place)> {
        let pairs = self.function.blocks[edge.target].parameters.iter().zip(&edge.args);
        let used = pairs.filter(|(to, _)| self.frame.homes[**to] != Home::Nowhere);
        used.map(|(&to, &from)| (self.place(to), self.place(from))).filter(|(to, from)| to != from).collect()
    }

    fn trap_label(&mut self, kind: TrapKind) -> Label {
        let (label, site) = (self.code.assembler().new_label(), *self.site());
        self.traps.push((label, kind, site));
        label
    }

    fn trap(&mut self, kind: TrapKind) {
        self.site().trap = Some(kind);
        self.code.halt(Some(kind));
        self.site().trap = None;
    }

    fn site(&mut self) -> &mut Site {
        &mut self.code.assembler().site
    }

    /// Lowering has left an access's base first, and its displacement last.
    fn address(&self, args: &[Value]) -> (Place, i32) {
        (
            self.place(args[0]),
            self.function.as_constant(args[args.len() - 1]).expect("a displacement is constant"),
        )
    }

    fn place(&self, value: Value) -> Place {
        match (self.function.op(value), self.frame.homes[value]) {
            (Op::Constant(number), _) => Place::Number(number),
            (Op::Address(symbol), _) => match self.linker.resolve(symbol) {
                (_, Symbol::Slot(slot)) => Place::FrameAddress(self.frame.slots[slot]),
                (unit, Symbol::Function(id)) => Place::Routine(Routine::Function(unit, id)),
                _ => unreachable!("the addresses of data are constants by now"),
            },
            (_, Home::Register(register)) => Place::Register(register),
            (_, Home::Frame) => Place::Frame(self.frame.spilled[value]),
            (_, Home::Nowhere) => Place::Register(B::LEFT),
        }
    }
}
