//! The whole chain of callers of a call, found quickly enough to tell a repeat from a new finding.
//!
//! The unwinder takes microseconds. But a return address nearly always lies a fixed distance below
//! the next one, so once it has been measured, a chain can be followed by reading the stack.

use super::script::Mark;
use super::symbols::{self, Frames};
use super::unwind::{self, MAX_FRAMES, Return, Stack};
use super::{glue, java, python};
use crate::driver::Module;
use crate::report::fork::{ForkSafe, fork_handlers};
use crate::system::stack::with_room;
use foldhash::fast::FixedState;
use glvet_core::gl::Command;
use glvet_core::record::{Frame, site_index, telling_frames};
use glvet_core::text::file_name;
use std::collections::HashMap;
use std::hash::{BuildHasher, Hash};
use std::sync::Arc;

/// Where a call came from, before anything has been spent on finding out more.
#[derive(Clone)]
pub enum Site {
    /// The call is still on this thread's stack.
    Running(Return),
    /// It has returned to this address, not long ago and on this thread.
    Earlier(usize),
    Kept(Arc<Place>),
}

pub struct Place {
    frames: Vec<Frames>,
    command: &'static str,
    /// The runtime whose frames come after these.
    runtime: Option<Runtime>,
    /// The same for all places that are one to the user.
    pub identity: u64,
    /// The same for all that have one innermost frame of the user's.
    pub site: u64,
    /// That frame made the call itself, so its return address alone tells the site.
    pub is_direct: bool,
    /// That frame is a thin wrapper.
    pub is_thin: bool,
}

#[derive(Clone, Copy)]
enum Runtime {
    Python { is_direct: bool },
    Java,
}

struct Known {
    /// From a return address's slot to the next one's; zero where a chain ends.
    distances: HashMap<usize, usize, FixedState>,
    places: HashMap<u64, Arc<Place>, FixedState>,
}

static KNOWN: ForkSafe<Known> = ForkSafe::new(Known {
    distances: HashMap::with_hasher(FixedState::with_seed(0)),
    places: HashMap::with_hasher(FixedState::with_seed(0)),
});

fork_handlers!(KNOWN);

impl Site {
    /// The caller of the export that is running now.
    pub fn current() -> Self {
        unwind::program_frames(1).pop().map_or(Self::Earlier(0), Self::Running)
    }

    /// The same for a GL command, and faster.
    ///
    /// # Safety
    /// As for [`unwind::caller_of`].
    pub unsafe fn of_command(command: Command, anchor: *const u64) -> Self {
        // SAFETY: the caller's promise.
        unsafe { unwind::caller_of(command, anchor) }.map_or(Self::Earlier(0), Self::Running)
    }

    /// A call of which nothing but the return address is to be looked at.
    pub fn only(address: usize, command: &'static str) -> Self {
        Self::Kept(Place::at(address, command))
    }

    /// The address that the call returns to, or zero.
    pub fn address(&self) -> usize {
        match self {
            Self::Running(Return { address, .. }) | Self::Earlier(address) => *address,
            Self::Kept(_) => 0,
        }
    }

    /// No lock may be held, since this can wait for Python's.
    pub fn place(&self, command: &'static str) -> Arc<Place> {
        match self {
            Self::Running(caller) => with_room(|| running(*caller, command)),
            Self::Kept(place) => place.clone(),
            Self::Earlier(address) => {
                let place = Place::at(*address, command);
                // A wrapper's address says nothing, and the call that is running now is close to that one.
                let is_glue = place.stack().iter().all(|frame| frame.glue);
                match is_glue.then(Self::current) {
                    Some(site @ Self::Running(_)) => site.place(command),
                    _ => place,
                }
            }
        }
    }
}

impl Place {
    /// That of a call of which only the return address is known.
    pub(super) fn at(address: usize, command: &'static str) -> Arc<Self> {
        remembered(hash((address, command)), || Self::new(symbols::describe(&[address]), command, None))
    }

    fn new(frames: Vec<Frames>, command: &'static str, runtime: Option<Runtime>) -> Self {
        let mut place = Self { frames, command, runtime, identity: 0, site: 0, is_direct: false, is_thin: false };
        let stack = place.stack();
        // The compiler may make several calls of one line.
        let place_of = |frame: &Frame| match frame.line {
            Some(_) => hash((&frame.function, &frame.file, frame.line)),
            None => hash(frame),
        };
        place.identity = hash(telling_frames(&stack).map(place_of).collect::<Vec<_>>());
        place.site = stack.get(site_index(&stack)).map_or(0, place_of);
        place.is_thin = stack.get(site_index(&stack)).is_some_and(|frame| frame.is_thin);
        let own_frames = place.frames.first().map_or(0, |frames| frames.len());
        place.is_direct = runtime.is_none() && stack.iter().take(own_frames).any(|frame| !frame.glue);
        place
    }

    pub fn stack(&self) -> Vec<Frame> {
        let mut stack = self.frames.iter().flat_map(|frames| frames.iter().cloned()).collect::<Vec<_>>();
        glue::mark(&mut stack, self.command);
        stack
    }
}

fn running(caller: Return, command: &'static str) -> Arc<Place> {
    let known = {
        let known = KNOWN.lock();
        known
            .follow(caller)
            .and_then(|chain| Some((known.places.get(&hash((chain, command.as_ptr())))?.clone(), chain)))
    };
    let (native, chain) = known.unwrap_or_else(|| unwound(command));
    let mut with_script = |marks: &[Mark], describe: &dyn Fn(Mark) -> Frame| {
        let mut distinct = marks.to_vec();
        retain_distinct(&mut distinct);
        remembered(hash((chain, command.as_ptr(), &distinct)), || {
            let script = distinct.iter().map(|mark| describe(*mark)).collect();
            Place::new([&native.frames[..], &[script]].concat(), command, None)
        })
    };
    let whole = match native.runtime {
        Some(Runtime::Python { is_direct }) => python::read(is_direct, &mut with_script),
        Some(Runtime::Java) => java::read(&mut with_script),
        None => None,
    };
    whole.unwrap_or(native)
}

/// The native part of the running call's place, and the hash of its chain.
fn unwound(command: &'static str) -> (Arc<Place>, u64) {
    let returns = unwind::program_frames(MAX_FRAMES + 1);
    let mut addresses: Vec<_> = returns.iter().take(MAX_FRAMES).map(|frame| frame.address).collect();
    let runtime = cut_at_runtime(&mut addresses);
    // The frames of an FFI differ in size from call to call, and tell no script's line from another.
    let is_ffi = |address: &usize| glue::is_ffi(&Frame { module: module_path(*address), ..Frame::default() });
    let length = runtime.and_then(|_| addresses.iter().position(is_ffi)).map_or(addresses.len(), |first| first + 1);
    {
        let distances = &mut KNOWN.lock().distances;
        for (index, frame) in returns.iter().enumerate().take(length) {
            let next = returns.get(index + 1).filter(|_| index + 1 < length || length == MAX_FRAMES);
            distances.insert(frame.address, next.map_or(0, |next| next.slot.wrapping_sub(frame.slot)));
        }
    }
    let mut chain = addresses[..length].to_vec();
    retain_distinct(&mut chain);
    let chain = hash(&chain[..]);
    (remembered(hash((chain, command.as_ptr())), || Place::new(symbols::describe(&addresses), command, runtime)), chain)
}

/// Drops the frames of an interpreter or a JVM, and all beyond them. The first frame always stays.
fn cut_at_runtime(addresses: &mut Vec<usize>) -> Option<Runtime> {
    let mut is_direct = true;
    for (index, &address) in addresses.iter().enumerate() {
        let module = module_path(address);
        let function = || symbols::describe(&[address]).last()?.last()?.function.clone();
        let runtime = match module.as_deref().map(file_name) {
            None => java::is_running().then_some(Runtime::Java),
            Some(name) => {
                python::is_interpreter(address, name.as_bytes(), function).then_some(Runtime::Python { is_direct })
            }
        };
        if runtime.is_some() {
            addresses.truncate(index.max(1));
            return runtime;
        }
        is_direct &= glue::is_ffi(&Frame { module, ..Frame::default() });
    }
    None
}

fn module_path(return_address: usize) -> Option<String> {
    Module::of_code(return_address.wrapping_sub(1)).map(|module| glvet_core::text::from_path(&symbols::path(&module)))
}

impl Known {
    /// The hash of the chain that starts at `caller`, if all its distances are known.
    fn follow(&self, Return { mut address, mut slot }: Return) -> Option<u64> {
        let (stack, mut chain, mut length) = (Stack::from(slot)?, [0; MAX_FRAMES], 0);
        for depth in 1.. {
            if !chain[..length].contains(&address) {
                chain[length] = address;
                length += 1;
            }
            let distance = *self.distances.get(&address)?;
            if distance == 0 || depth == MAX_FRAMES {
                break;
            }
            slot = slot.wrapping_add(distance);
            address = stack.read(slot)?;
        }
        Some(hash(&chain[..length]))
    }
}

fn remembered(key: u64, make: impl FnOnce() -> Place) -> Arc<Place> {
    // Mutual recursion can make chains without end.
    const MAX_PLACES: usize = 4096;
    if let Some(place) = KNOWN.lock().places.get(&key) {
        return place.clone();
    }
    let (place, places) = (Arc::new(make()), &mut KNOWN.lock().places);
    if places.len() == MAX_PLACES {
        places.clear();
    }
    places.insert(key, place.clone());
    place
}

/// A recursive function's depth makes no other place.
fn retain_distinct<T: PartialEq + Copy>(items: &mut Vec<T>) {
    let all = std::mem::take(items);
    for item in all {
        if !items.contains(&item) {
            items.push(item);
        }
    }
}

fn hash(value: impl Hash) -> u64 {
    foldhash::quality::FixedState::default().hash_one(value)
}
