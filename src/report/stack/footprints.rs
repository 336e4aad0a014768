//! Remembering a call in one word, so that a later finding can point to it.

use super::places::{Place, Site};
use crate::report::fork::{ForkSafe, fork_handlers};
use glvet_core::gl::{Command, Footprint};
use glvet_core::rules::empty_draw::{Role, usual_role};
use std::collections::BTreeMap;
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

/// Below the command is an address, or with this bit the identity of one of [`PLACES`].
const IS_PLACE: u64 = 1 << 48;
const COMMAND_SHIFT: u32 = 49;
const MAX_PLACES: usize = 1 << 14;

static PLACES: ForkSafe<BTreeMap<u64, Arc<Place>>> = ForkSafe::new(BTreeMap::new());

fork_handlers!(PLACES);

/// The return address costs nothing. With `whole`, the user's line is found behind wrappers and in scripts too.
#[inline]
pub fn footprint(command: Command, site: &Site, whole: bool) -> Footprint {
    let place = if whole { keep(command, site) } else { None };
    Footprint((command.index() as u64 + 1) << COMMAND_SHIFT | place.unwrap_or(site.address() as u64 % IS_PLACE))
}

#[cold]
fn keep(command: Command, site: &Site) -> Option<u64> {
    /// Return addresses that tell their sites by themselves.
    static DIRECT: [[AtomicU64; 2]; 1021] = [const { [const { AtomicU64::new(0) }; 2] }; _];
    let address = site.address();
    // Each slot has a key, and that mixed with its call, which also shows a pair that two threads have torn.
    let (call, [kept, mixed]) =
        ((command.index() as u64) << COMMAND_SHIFT | address as u64, &DIRECT[address % DIRECT.len()]);
    let key = kept.load(Relaxed);
    if key != 0 && mixed.load(Relaxed) == key ^ call {
        return Some(IS_PLACE | key);
    }
    let (place, places) = (site.place(command.name()), &mut PLACES.lock());
    // All draws from one line are judged together, whoever calls it.
    let needs_callers = place.is_thin && !matches!(usual_role(command), Role::Draw | Role::Begin);
    let key = if needs_callers { place.identity } else { place.site } % IS_PLACE;
    let is_direct = place.is_direct && !needs_callers && address != 0;
    if places.len() < MAX_PLACES {
        places.entry(key).or_insert(place);
    }
    places.contains_key(&key).then_some(())?;
    if is_direct {
        kept.store(key, Relaxed);
        mixed.store(key ^ call, Relaxed);
    }
    Some(IS_PLACE | key)
}

pub fn place_of(Footprint(word): Footprint) -> Option<(Command, Arc<Place>)> {
    let (command, low) = (Command::at((word >> COMMAND_SHIFT).checked_sub(1)? as usize), word % IS_PLACE);
    let place = match word & IS_PLACE {
        0 => Place::at(low as usize, command.name()),
        _ => PLACES.lock().get(&low)?.clone(),
    };
    Some((command, place))
}
