//! The names for which `glGetUniformLocation` has found nothing.

use crate::context::Context;
use crate::dispatch::findings::{self, Culprit};
use crate::dispatch::{Call, UNLISTED};
use crate::facts::Live;
use crate::report::{Details, Doubts, Site, Suspects};
use crate::state::objects::{Held, Map};
use crate::state::program::Program;
use crate::state::slots::Slot;
use glvet_core::gl::enums::GL_NO_ERROR;
use glvet_core::gl::{ClientMemory, Command, NUL_TERMINATED, ObjectKind, Text};
use glvet_core::rules::Violation;
use glvet_core::rules::consequence::mistake;
use glvet_core::rules::program::interface::Uniforms;
use glvet_core::rules::program::uniform_value::Misspelt;
use glvet_core::rules::program::{ProgramFacts, spelling};
use glvet_core::text;
use std::cell::RefCell;
use std::ffi::CString;
use std::sync::Arc;

const MAX_NAME_BYTES: usize = 200;
const MAX_KEPT: usize = 1 << 14;

/// One list of names may serve many programs, so a name is cleared once any of them has it.
#[derive(Default)]
struct Names(Suspects<u64>);

impl Slot for Names {
    fn end(&self) {
        self.0.convict();
    }
}

pub struct Lookups {
    names: Arc<Names>,
    /// By a program's name and generation, and the hash of the name that was asked for.
    seen: RefCell<Map<(u32, u32, u64), Option<Miss>>>,
}

/// A name that is near one of its program's uniforms.
#[derive(Clone)]
struct Miss {
    given: CString,
    meant: String,
    command: Command,
    site: Site,
}

impl Lookups {
    pub fn of(context: &Context) -> Self {
        Self { names: context.group.slots.get(), seen: RefCell::default() }
    }

    pub fn follow(&self, context: &Context, call: Call, location: i32) -> Option<()> {
        // SAFETY: the driver has just read the name, up to its NUL.
        let name = unsafe { Text::new(call.argument(1), NUL_TERMINATED, 1) };
        let bytes = (!name.is_null()).then(|| name.start(MAX_NAME_BYTES))?;
        let (program, hash) = (context.programs.get(call.argument(0))?, mistake(&bytes));
        let key = (program.name, program.generation, hash);
        if self.seen.borrow().contains_key(&key) || self.seen.borrow().len() >= MAX_KEPT {
            return None;
        }
        self.seen.borrow_mut().insert(key, None);
        let (given, sources) = (text::from_bytes(&bytes), program.state.sources.lock().clone());
        // A compiler drops the uniforms that make no difference.
        if location >= 0 || spelling::is_declared(&given, sources.iter().map(|(_, text)| text.as_str())) {
            self.names.0.clear(hash);
            return None;
        }
        (!sources.is_empty()).then_some(())?;
        let nearest = |uniforms: &Uniforms| {
            spelling::meant(&given, uniforms.all.iter().map(|uniform| uniform.name.as_str())).map(String::from)
        };
        let meant = context.inspect(|| Live::of(context).with_uniforms(program.name, nearest))???;
        let site = Site::Kept(call.site().place(call.command.name()));
        let miss = Miss { given: CString::new(bytes).ok()?, meant, command: call.command, site };
        let (culprit, violation) = (Culprit::from(call), miss.violation(program.name).maybe_if(true));
        let details = || findings::details(context, &culprit, &violation, None, GL_NO_ERROR, UNLISTED);
        self.names.0.suspect(hash, &violation, Doubts::default(), &culprit.occasion(), details);
        self.seen.borrow_mut().insert(key, Some(miss));
        Some(())
    }

    /// Reports the name that was asked for in place of `uniform`, which has never been set, if there was one.
    pub fn blame(&self, context: &Context, program: &Held<Program>, uniform: &str) -> Option<()> {
        let is_for_it = |(&(name, generation, hash), miss): (&(u32, u32, u64), &Option<Miss>)| {
            let miss = miss.as_ref().filter(|miss| miss.meant == uniform)?;
            ((name, generation) == (program.name, program.generation)).then(|| (hash, miss.clone()))
        };
        let (hash, miss) = self.seen.borrow().iter().find_map(is_for_it)?;
        self.names.0.clear(hash);
        let words = [program.name.into(), miss.given.as_ptr() as u64];
        let culprit = Culprit { command: miss.command, words: &words, site: miss.site.clone(), call: None };
        let violation = miss.violation(program.name).with_notes([format!("so {uniform} is never set, and stays zero")]);
        findings::warn_with(context, &culprit, &violation, Details::default());
        Some(())
    }
}

impl Miss {
    fn violation(&self, program: u32) -> Violation {
        let (given, program) = (text::from_bytes(self.given.as_bytes()), ObjectKind::Program.named(program));
        Violation::from(Misspelt { given, program, meant: self.meant.clone() }).due_to(&self.given).about(program)
    }
}
