//! The look at each call's memory before the driver gets it, which the default level takes for a
//! context's first uploads and read-backs only.
//!
//! A watched context forgets the driver's function after each call, so that the next one comes by the
//! detour too. That way the fast path needs no test for it.

use super::call::Call;
use super::typed::{Handler, Typed, UNLISTED};
use super::{last_call, run, validate};
use crate::context::Context;
use crate::driver::Function;
use crate::facts::{Cached, Live};
use crate::{memory, report};
use glvet_core::rules::Violation;
use glvet_core::rules::memory::overrun::Inaccessible;
use glvet_core::rules::memory::{moves_data, reach};
use std::sync::LazyLock;

static CHECKS_MEMORY: LazyLock<bool> = LazyLock::new(|| report::settings().checks(&Inaccessible));

pub fn covers(context: &Context, call: Call) -> bool {
    let is_early_transfer = || context.transfers_to_watch.get() > 0 && moves_data(call.command);
    !call.command.allowed_in_primitive() && (context.is_thorough || is_early_transfer())
}

/// Whether the call is to be kept from the driver.
pub fn withholds(context: &Context, call: Call, function: Function, handler: Option<&Handler>) -> bool {
    if context.is_thorough {
        last_call::remember(report::footprint(call.command, &call.site(), false));
    } else {
        context.transfers_to_watch.update(|left| left - 1);
    }
    let is_wanted = |found: &Violation| {
        report::settings().checks(found.rule())
            && !validate::extension_may_excuse(context, (call.command, call.words), found)
    };
    let Some(violation) = overrun(context, call).filter(is_wanted) else { return false };
    let (mut found, mut is_withheld) = (vec![violation], false);
    let mut conclude = |typed: &dyn Typed| {
        let others = validate::before_driver(context, call, typed);
        // A call that fails, or that another rule withholds, touches no memory.
        if others.errors.is_empty() && !others.warnings.iter().any(Violation::would_crash) {
            is_withheld = run::warn(context, call, function, typed, std::mem::take(&mut found), others.is_valid);
        }
        0
    };
    match handler {
        Some(handler) => (handler.decode)(call, &mut conclude),
        None => conclude(UNLISTED),
    };
    is_withheld
}

fn overrun(context: &Context, Call { command, words, .. }: Call) -> Option<Violation> {
    let reach = (!context.has_mode() && (*CHECKS_MEMORY || context.transfers_to_watch.get() > 0))
        .then(|| reach(command, words))??;
    context.inspect(|| {
        let spans = memory::spans(&Cached::of(context), (command, words), reach, false);
        if !*CHECKS_MEMORY && !memory::may_overrun_heap(&spans) {
            return None;
        }
        memory::first_overrun(&spans)?;
        memory::first_overrun(&memory::spans(&Live::of(context), (command, words), reach, false))
    })?
}
