//! What is cached of programs and pipelines.

use glvet_core::gl::Stage;
use glvet_core::rules::program::FailedShader;
use glvet_core::rules::program::interface::{Interface, Uniforms};
use glvet_core::rules::program::named_levels::NamedLevels;
use parking_lot::Mutex;
use std::sync::atomic::{AtomicBool, AtomicU8, AtomicU32, Ordering::Relaxed};
use std::sync::{Arc, OnceLock};

/// One link of a program. Linking again makes a new entry, so that `linked` needs no lock.
#[derive(Default)]
pub struct Program {
    pub is_superseded: AtomicBool,
    /// Some samplers hold texture handles and not units.
    pub is_bindless: AtomicBool,
    /// Read at the first draw; `None` inside if the link failed.
    pub linked: OnceLock<Option<Linked>>,
    /// The bits of its stages, or zero. GL has no query for them, so they are noted at the link.
    pub stages: AtomicU32,
    /// Read only to check or explain a call on one of them.
    pub uniforms: OnceLock<Uniforms>,
    pub accepted: Accepted,
    /// Read with `linked`, while the text is at hand. If that was not kept, it is read from the attached shaders.
    pub named_levels: OnceLock<NamedLevels>,
    /// The text of its shaders from the link until `linked` is read, since programs delete them at once.
    /// `thorough` and a KHR_no_error context keep it for good.
    pub sources: Mutex<Arc<[(Stage, String)]>>,
    /// A bit for each [`Asked`], from this link or an earlier one.
    pub asked: AtomicU32,
    /// What holds for each of its draws alike has been looked at.
    pub is_reviewed: AtomicBool,
    /// Shaders that failed to compile and were detached, which takes their logs out of reach.
    pub detached_failures: Mutex<Vec<FailedShader>>,
}

/// For the lowest locations, the form of `glUniform*` that the driver last took, or zero. All are zero once the program
/// may have been linked again.
pub struct Accepted(pub [AtomicU8; 128]);

impl Accepted {
    pub fn clear(&self) {
        self.0.iter().for_each(|form| form.store(0, Relaxed));
    }
}

impl Default for Accepted {
    fn default() -> Self {
        Self([const { AtomicU8::new(0) }; _])
    }
}

/// What a program has set or asked for, and so does not leave to chance.
#[derive(Clone, Copy)]
pub enum Asked {
    Inputs = 1,
    Outputs = 2,
    Offsets = 4,
    Anything = 7,
}

pub struct Linked {
    pub interface: Interface,
    /// The share group's epoch in which the units were read.
    pub epoch: AtomicU32,
}

impl Program {
    #[inline]
    pub fn linked(&self) -> Option<&Linked> {
        self.linked.get()?.as_ref()
    }

    #[inline]
    pub fn is_read(&self) -> bool {
        self.linked.get().is_some()
    }
}

#[derive(Default)]
pub struct Pipeline {
    /// The program of each of [`Stage::ALL`].
    pub stages: [u32; Stage::ALL.len()],
    /// The program that `glUniform*` changes.
    pub active: u32,
}
