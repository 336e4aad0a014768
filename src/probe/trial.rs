//! Making a draw once more, to an image of glvet's own.

use super::state::{draw_state, flush_changes_first_frame};
use crate::context::Context;
use crate::driver::Scope;
use crate::state::objects::Map;
use glvet_core::gl::Area;
use glvet_core::gl::enums::GL_COLOR_ATTACHMENT0;
use glvet_core::rules::draw::arguments::Draw;
use glvet_core::rules::empty_draw::DrawState;
use glvet_core::rules::empty_draw::colour::{Fragments, UNTOUCHED};
use std::cell::RefCell;
use std::hash::Hash;

pub fn is_too_early(context: &Context) -> bool {
    let swaps = context.swaps.get();
    *context.own_draws.first_frame.get_or_init(|| swaps) == swaps && flush_changes_first_frame(context)
}

/// `None` unless the draw can be made again with no trace. No query of glvet's may be open.
pub fn repeatable(context: &Context, draw: &Draw) -> Option<DrawState> {
    let is_free = !context.has_mode() && context.own_draws.counters.get() == 0 && !is_too_early(context);
    is_free.then(|| draw_state(context, draw))?
}

/// With no depth or stencil test, no blending and no masks.
pub fn fragments(scope: &Scope, state: &DrawState, redraw: &dyn Fn()) -> Option<Fragments> {
    in_scratch(scope, state, false, redraw)
}

/// Whether a draw that has no depth test would look different with one.
pub fn needs_depth_test(scope: &Scope, state: &DrawState, redraw: &dyn Fn()) -> Option<bool> {
    Some(in_scratch(scope, state, true, redraw)?.differs_from(&fragments(scope, state, redraw)?))
}

fn in_scratch(scope: &Scope, state: &DrawState, tests_depth: bool, redraw: &dyn Fn()) -> Option<Fragments> {
    let (scope, reach) = (scope.inner(), Some(state.reach()).filter(|reach| reach.pixels() > 0)?);
    let size = Area::of([0, 0, reach.x + reach.width, reach.y + reach.height]);
    let encoding = scope.draw_to_scratch(size, UNTOUCHED)?;
    if tests_depth {
        scope.test_depth_in_scratch(size)?;
    }
    redraw();
    scope.read(Some(GL_COLOR_ATTACHMENT0), reach, encoding, 0).map(Fragments)
}

/// For what is too dear to look at in each draw, and may yet change: the 1st, 2nd, 4th, 8th and so on of each kind.
pub struct Schedule<K>(RefCell<Map<K, u64>>);

impl<K> Default for Schedule<K> {
    fn default() -> Self {
        Self(RefCell::default())
    }
}

impl<K: Eq + Hash> Schedule<K> {
    const ENDED: u64 = u64::MAX;

    pub fn is_due(&self, kind: K) -> bool {
        const MAX_KINDS: usize = 1 << 14;
        let mut counts = self.0.borrow_mut();
        if counts.len() >= MAX_KINDS && !counts.contains_key(&kind) {
            return false;
        }
        let count = counts.entry(kind).or_default();
        *count = count.saturating_add(1);
        count.is_power_of_two()
    }

    /// None of this kind is due again.
    pub fn end(&self, kind: K) {
        self.0.borrow_mut().insert(kind, Self::ENDED);
    }
}
