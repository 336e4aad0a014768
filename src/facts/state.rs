//! Facts about the context itself.

use super::{Live, Lookup};
use crate::report;
use glvet_core::gl::enums::GL_PROGRAM_PIPELINE_BINDING;
use glvet_core::gl::{Footprint, Text};
use glvet_core::rules::context::StateFacts;

impl<const LIVE: bool> Lookup<'_, LIVE> {
    /// A fact that is not cached, and that the driver has only if it defines `value`.
    #[inline]
    pub(super) fn if_defined<T>(&self, value: u32, query: impl FnOnce() -> Option<T>) -> Option<T> {
        self.uncached(|| self.context.native().defines(value).then(query)?)
    }
}

impl<const LIVE: bool> StateFacts for Lookup<'_, LIVE> {
    #[inline]
    fn integer(&self, query: u32) -> Option<i32> {
        self.if_defined(query, || match query {
            GL_PROGRAM_PIPELINE_BINDING => self.current_pipeline().map(|name| name as i32),
            _ => self.context.driver.integer(query),
        })
    }

    fn indexed(&self, query: u32, index: u32) -> Option<i64> {
        self.if_defined(query, || self.context.driver.indexed(query, index))
    }

    fn is_enabled(&self, capability: u32) -> Option<bool> {
        self.if_defined(capability, || self.context.driver.is_enabled(capability))
    }

    fn string(&self, text: Text, most: usize) -> Option<Vec<u8>> {
        self.uncached(|| (!text.is_null()).then(|| text.start(most)))
    }

    fn recall(&self, call: Footprint) -> Option<String> {
        self.uncached(|| report::recall_call(call))
    }
}

impl Live<'_> {
    /// A capability that the context lacks is off.
    pub fn is_on(&self, capability: u32) -> Option<bool> {
        if self.context.native().defines(capability) { self.context.driver.is_enabled(capability) } else { Some(false) }
    }
}
