//! Finding out whether the program's own draw changes anything.
//!
//! Reading pixels before and after takes no GL object, so the names that a program gets stay as they are.

use super::state::Gauge;
use crate::context::Context;
use crate::driver::Scope;
use glvet_core::gl::{Device, Encoding, Pixels};
use glvet_core::rules::empty_draw::DrawState;

pub enum Change {
    /// Or it may have.
    Colour,
    OnlyDepthOrStencil,
    Nothing,
}

/// `only_counts` is for a site whose fragments have all failed so far. An occlusion query shows when that ends.
pub fn gauge(context: &Context, state: &DrawState, only_counts: bool) -> Option<Gauge> {
    if state.plain_loss().is_some() {
        return Some(Gauge::Needless);
    }
    let images = || context.with_tools(|scope| written_images(scope, context.native(), state)).map(Gauge::Images);
    let count = || context.with_tools(|scope| scope.begin_count()).map(Gauge::Count);
    // The stencil is also written by fragments that fail.
    match (only_counts, state.writes_stencil) {
        (_, true) => images(),
        (true, false) => count().or_else(images),
        (false, false) => images().or_else(count),
    }
}

pub fn change(context: &Context, gauge: &Gauge) -> Change {
    let measure = |scope: &Scope| match gauge {
        Gauge::Needless => Some(Change::Nothing),
        Gauge::Count(query) => {
            scope.end_count()?;
            (!scope.has_counted(*query)?).then_some(Change::Nothing)
        }
        Gauge::Images(images) => {
            for (buffer, before) in images {
                if scope.read(*buffer, before.area, before.encoding, 0)? != *before {
                    return buffer.is_none().then_some(Change::OnlyDepthOrStencil);
                }
            }
            Some(Change::Nothing)
        }
    };
    context.finish_with_tools(measure).unwrap_or(Change::Colour)
}

/// The colours come first.
fn written_images(scope: &Scope, device: &Device, state: &DrawState) -> Option<Vec<(Option<u32>, Pixels)>> {
    let colors = state.written_colors().map(|target| Some((Some(target.buffer), target.encoding?)));
    let others = [(state.writes_depth, Encoding::Depth), (state.writes_stencil, Encoding::Stencil)];
    let others = others.into_iter().filter(|(is_written, _)| *is_written);
    let wanted = colors.chain(others.map(|(_, encoding)| encoding.is_readable_on(device).then_some((None, encoding))));
    let wanted = wanted.collect::<Option<Vec<_>>>().filter(|_| state.is_readable)?;
    wanted
        .into_iter()
        .map(|(buffer, encoding)| Some((buffer, scope.read(buffer, state.reach(), encoding, 0)?)))
        .collect()
}
