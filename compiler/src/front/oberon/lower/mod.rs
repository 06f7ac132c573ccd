//! Translates the typed tree to IR, with the data layout and calling convention of Wirth's compiler.

mod data;
mod expressions;
mod places;
mod statements;

use cranelift_entity::EntityRef;

use super::interface::LAST_ENTRY;
use super::symbol_file::Written;
use super::typed::{Entry, Module, Procedure, ProcedureId, Role, VariableId};
use super::types::{NOTHING, Parameter, Types};
use crate::Span;
use crate::front::{Report, reals};
use crate::ir::{
    self, Builder, Condition, Contents, Function, FunctionId, FunctionKind, Symbol, TrapKind, Value,
};
use data::Data;
use places::{Memory, Tag};

/// Reports what an object file cannot express. The module must have passed the checker.
pub fn lower<'a>(module: &Module<'a>, symbols: &Written, report: &mut Report<'a>) -> ir::Module {
    let mut data = Data::new(module, report);
    data.ir.key = if module.standalone { 0 } else { symbols.key };
    let mut variables = vec![None; module.variables.len()];
    for &id in &module.globals {
        let variable = &module.variables[id.0];
        let size = module.types[variable.type_].size;
        let contents =
            Contents::Variable { size, pointers: data.pointers(variable.type_, variable.name.span) };
        variables[id.0] = Some(Home::Global(data.ir.add_global(variable.name.text, contents)));
    }

    let hidden = symbols.hidden_records.iter().map(|&record| Entry::Descriptor(record));
    for entry in module.entries.iter().copied().chain(hidden).take(LAST_ENTRY as usize) {
        let symbol = match entry {
            Entry::Descriptor(record) => data.own_descriptor(record, module.name.span),
            Entry::Procedure(id) => Symbol::Function(function_id(id)),
            Entry::Variable(id) if let Some(Home::Global(symbol)) = variables[id.0] => symbol,
            Entry::Variable(_) => unreachable!("only globals are exported"),
        };
        data.ir.entries.push(symbol);
    }
    let command = |&id: &ProcedureId| (module.procedures[id.0].name.text.to_owned(), function_id(id));
    data.ir.commands = module.commands.iter().map(command).collect();

    for procedure in &module.procedures {
        let function = Lowering::procedure(procedure, &mut data, &mut variables);
        data.ir.functions.push(function);
    }
    let code = Builder::new(Function::new(module.name.text, 0, module.name.span.start));
    let mut body = Lowering {
        module,
        types: &module.types,
        data: &mut data,
        variables: &mut variables,
        code,
        reads_flags: module.body_reads_flags,
    };
    body.statements(&module.body);
    body.code.at(module.end);
    let body = body.code.finish();
    data.ir.body = Some(data.ir.functions.push(body));
    data.ir
}

fn function_id(procedure: ProcedureId) -> FunctionId {
    FunctionId::new(procedure.0)
}

/// How many words pass an argument: its value or address, and then an open array's lengths or a record's tag.
pub(super) fn words(types: &Types, parameter: Parameter) -> usize {
    1 + types.open_dimensions(parameter.type_) + usize::from(types.record(parameter.type_).is_some())
}

/// Where a variable is.
#[derive(Clone)]
enum Home {
    Global(Symbol),
    /// In a slot, or behind a parameter.
    Local(Memory),
}

/// The translation of one procedure.
struct Lowering<'a, 'm, 'f> {
    module: &'m Module<'a>,
    types: &'m Types<'a>,
    data: &'f mut Data<'a, 'm>,
    variables: &'f mut [Option<Home>],
    code: Builder,
    reads_flags: bool,
}

impl<'a, 'm, 'f> Lowering<'a, 'm, 'f> {
    fn procedure(
        procedure: &Procedure<'a>,
        data: &'f mut Data<'a, 'm>,
        variables: &'f mut [Option<Home>],
    ) -> Function {
        let (module, types) = (data.module, &data.module.types);
        let signature = types.signature(procedure.type_).expect("a procedure has a procedure type");
        let word_count = signature.parameters.iter().map(|&parameter| words(types, parameter)).sum();
        let mut function = Function::new(procedure.name.text, word_count, procedure.name.span.start);
        if procedure.interrupt {
            function.kind = FunctionKind::Interrupt;
        }
        let mut this = Lowering {
            module,
            types,
            data,
            variables,
            code: Builder::new(function),
            reads_flags: procedure.reads_flags,
        };
        let mut next_word = 0;
        for &id in &procedure.variables {
            this.variables[id.0] = Some(Home::Local(this.allocate(id, &mut next_word)));
        }
        this.statements(&procedure.body);
        let result = procedure.result.as_ref().map(|result| {
            this.code.at(result.span.start);
            this.value(result)
        });
        debug_assert_eq!(result.is_none(), signature.result == NOTHING);
        this.code.at(procedure.end).return_from(result);
        this.code.finish()
    }

    /// Finds room for a local or a parameter, which takes the words from `next_word` on.
    fn allocate(&mut self, id: VariableId, next_word: &mut usize) -> Memory {
        let variable = &self.module.variables[id.0];
        let (name, type_) = (variable.name, variable.type_);
        let mut word = || {
            *next_word += 1;
            *next_word - 1
        };
        let is_parameter = variable.role == Role::ValueParameter;
        if variable.role == Role::VarParameter || is_parameter && self.types.is_structured(type_) {
            let dimensions = self.types.open_dimensions(type_);
            let bytes = if dimensions == 0 { self.types[type_].size } else { 0 };
            let mut memory = Memory::behind_reference(self.code.reference(word(), bytes));
            memory.lengths = (0..dimensions).map(|_| self.code.parameter(word())).collect();
            if self.types.record(type_).is_some() {
                memory.tag = Tag::Passed(self.code.parameter(word()));
            }
            return memory;
        }
        let memory =
            Memory::of_variable(self.code.at(name.span.start).slot(name.text, self.types[type_].size));
        if is_parameter {
            self.store(&memory, type_, self.code.parameter(word()));
        }
        memory
    }

    /// Traps if the relation holds. A stand-alone module has no one to trap to.
    fn check(&mut self, condition: Condition, left: Value, right: Value, trap: TrapKind, at: u32) {
        if !self.module.standalone {
            self.code.at(at).check(condition, left, right, trap);
        }
    }

    fn check_against_zero(&mut self, condition: Condition, value: Value, trap: TrapKind, at: u32) {
        let zero = self.code.constant(0);
        self.check(condition, value, zero, trap, at);
    }

    fn trap(&mut self, trap: TrapKind, at: u32) {
        if !self.module.standalone {
            self.code.at(at).trap(trap);
        }
    }
}

/// The empty span at an offset.
fn point(at: u32) -> Span {
    Span { start: at, end: at }
}
