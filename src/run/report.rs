//! Saying where and why a program has stopped.

use std::path::Path;

use risc5_compiler::{Position, Source};
use risc5_isa::TrapKind;

use super::Ending;
use super::unwind::MOST_FRAMES;
use crate::build::{Form, Module, RUNTIME_PREFIX};
use crate::message::{Call, Stopped};
use crate::{Language, Message, Program, files};

#[derive(Clone, Copy)]
pub(crate) enum Reason {
    Trap(TrapKind),
    Limit(u64),
    Interrupt,
    /// An assembly program has left its code.
    Astray,
    /// One of the books' machines cannot go on.
    Fault,
    /// The Tiny Machine was given an address that it does not have.
    BadAddress,
}

impl Reason {
    fn name(self) -> &'static str {
        match self {
            Self::Trap(kind) => kind.name(),
            Self::Limit(_) => "limit",
            Self::Interrupt => "interrupt",
            Self::Astray => "astray",
            Self::Fault => "fault",
            Self::BadAddress => TrapKind::Index.name(),
        }
    }
}

/// The procedures that have not returned, innermost first.
#[derive(Default)]
pub(crate) struct Chain {
    pub calls: Vec<Call>,
    /// Whether they reach back to the start of the program.
    pub complete: bool,
    /// The module without a debug table that ends the chain, and the word in its code.
    pub bare_module: Option<(String, u32)>,
    /// The source position that the trap instruction holds.
    pub offset: Option<u16>,
}

pub(super) fn call(module: &str, procedure: &str, file: &Path, position: Option<Position>) -> Call {
    Call {
        module: module.into(),
        procedure: (!procedure.is_empty()).then(|| procedure.into()),
        file: file.into(),
        position,
    }
}

/// A module's body has the module's name, as a procedure may have too. But only the outermost call can be a body,
/// and a chain that was cut for its length does not reach it.
fn mark_body(calls: &mut [Call], complete: bool) {
    let is_cut = !complete && calls.len() >= MOST_FRAMES;
    if let Some(Call { module, procedure, .. }) = calls.last_mut().filter(|_| !is_cut) {
        procedure.take_if(|name| name == module.trim_start_matches(RUNTIME_PREFIX));
    }
}

fn describe(kind: TrapKind) -> &'static str {
    match kind {
        TrapKind::Index => "the array index is out of range",
        TrapKind::Guard => "the type guard has failed",
        TrapKind::Copy => "the array or string is too long for its destination",
        TrapKind::Nil => "the pointer is NIL",
        TrapKind::Procedure => "the procedure variable holds no procedure",
        TrapKind::Division => "the divisor is zero, or in Oberon negative",
        TrapKind::Assert => "the assertion has failed",
        TrapKind::Case => "no label of the CASE matches",
        TrapKind::Stack => "the stack is full",
        TrapKind::New | TrapKind::Heap => "the heap is full",
    }
}

impl Program {
    /// A fault inside the runtime is laid at the user's call of it.
    pub(crate) fn ending(&self, reason: Reason, chain: Chain) -> Ending {
        let Chain { mut calls, complete, bare_module, offset } = chain;
        mark_body(&mut calls, complete);
        let (trap, mut text) = match reason {
            Reason::Trap(kind) => (
                Some(kind),
                calls.first().and_then(|it| self.explanation(kind, it)).unwrap_or(describe(kind).into()),
            ),
            Reason::Limit(limit) => (None, format!("the program was stopped after {limit} instructions")),
            Reason::Interrupt => (None, "the program was interrupted".into()),
            Reason::BadAddress => (Some(TrapKind::Index), "the address is outside the memory".into()),
            Reason::Fault => (None, "the machine cannot go on".into()),
            Reason::Astray => {
                (None, "the program runs past its end after this line: end it with `B -1`".into())
            }
        };
        // C-Minus has only these checks. Any other trap comes from a wild jump.
        let is_explained = matches!(
            reason,
            Reason::Trap(TrapKind::Index | TrapKind::Division | TrapKind::Assert | TrapKind::Stack)
        );
        let note = self.bounds_advice().filter(|_| !is_explained);
        let user = calls.iter().find(|call| !call.module.starts_with(RUNTIME_PREFIX));
        let (file, position, quote) = match (user, bare_module, calls.first()) {
            (None, Some((module, word)), inner) => {
                text += &match offset.filter(|_| inner.is_none()) {
                    Some(offset) => format!(", in module {module} at source position {offset}"),
                    None => format!(", in module {module} at code word {word}"),
                };
                (self.file_of(&module).into(), None, None)
            }
            (Some(call), ..) | (.., Some(call)) => (call.file.clone(), call.position, self.quote(call)),
            _ => (self.path.clone(), None, None),
        };
        let message = Message::stopped(Stopped {
            trap,
            kind: reason.name(),
            note,
            text,
            file,
            position,
            quote,
            calls,
            complete,
        });
        if trap.is_some() { Ending::Trapped(message) } else { Ending::Stopped(message) }
    }

    /// What to try when a C-Minus program with arrays has gone wrong.
    pub(super) fn bounds_advice(&self) -> Option<&'static str> {
        let is_unchecked = |module: &Module| matches!(&module.form, Form::Source(source, Language::CMinus) if source.text().contains('['));
        (!self.options.check_bounds && self.modules.list.iter().any(is_unchecked))
            .then_some("an array index that is too large can cause this, and `--check-bounds` finds it")
    }

    /// Each assertion in the runtime has a comment that tells the user what is wrong.
    fn explanation(&self, kind: TrapKind, call: &Call) -> Option<String> {
        let line = self
            .quote(call)
            .filter(|_| kind == TrapKind::Assert && call.module.starts_with(RUNTIME_PREFIX))?;
        Some(line.split_once("(*")?.1.split_once("*)")?.0.trim().into())
    }

    /// The line of source that a call has reached. That of an object or image may be gone.
    pub(crate) fn quote(&self, call: &Call) -> Option<String> {
        let line = call.position?.line;
        let compiled = self.modules.list.iter().find(|module| module.link_name() == call.module);
        let text =
            match (compiled.and_then(|module| module.source()), call.module.strip_prefix(RUNTIME_PREFIX)) {
                (Some(source), _) => source.line(line).into(),
                (None, Some(name)) => {
                    risc5_runtime::module(name)?.source.lines().nth(line as usize - 1)?.into()
                }
                (None, None) if call.file.is_file() => {
                    Source::decode("", &files::read(&call.file).ok()?).line(line).into()
                }
                (None, None) => String::new(),
            };
        Some(text).filter(|text| !text.is_empty())
    }
}
