//! Facts about queries, sync objects and transform feedback.

use super::Lookup;
use glvet_core::gl::Binding;
use glvet_core::gl::enums::*;
use glvet_core::rules::context::StateFacts;
use glvet_core::rules::query::{Capture, QueryFacts};

impl<const LIVE: bool> QueryFacts for Lookup<'_, LIVE> {
    fn active_query(&self, target: u32, stream: u32) -> Option<u32> {
        let driver = &self.context.driver;
        self.if_defined(target, || driver.quietly(|| driver.active_query(target, stream)))
    }

    fn query_target(&self, name: u32) -> Option<u32> {
        self.as_seen(self.context.queries.get(name)?.state.target.get())
    }

    fn is_sync(&self, handle: usize) -> Option<bool> {
        self.uncached(|| self.context.driver.is_sync(handle))
    }

    fn capture(&self, name: Option<u32>) -> Option<Binding<Capture>> {
        let name =
            name.or_else(|| self.uncached(|| Some(self.unsigned(GL_TRANSFORM_FEEDBACK_BINDING).unwrap_or(0))))?;
        self.as_seen(Some(self.context.feedbacks.get(name).and_then(|feedback| feedback.state.capture.get()).into()))
    }
}
