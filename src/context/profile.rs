//! Answering the program's queries as the profile's device would.

use super::call::Call;
use super::hook::{self, Unhooked};
use super::{Context, findings, guard};
use crate::driver::Function;
use crate::report;
use glvet_core::gl::enums::*;
use glvet_core::gl::{Device, Enum, Format, Limit, Target, TextureKind};
use glvet_core::profile::{Simulation, limits};
use glvet_core::rules::{Facts, Violation};
use glvet_core::text::Harmless;
use parking_lot::Mutex;
use std::cell::OnceCell;
use std::collections::BTreeSet;
use std::ffi::{CStr, CString};

pub struct Profile {
    pub simulation: Simulation,
    /// The driver as it is.
    pub native: Device,
    extensions: Vec<&'static CStr>,
    compressed_formats: OnceCell<Vec<u32>>,
}

/// Programs keep GL's strings after their context has gone, so each distinct one is kept for good.
fn lasting(text: &str) -> &'static CStr {
    static KEPT: Mutex<BTreeSet<&'static CStr>> = Mutex::new(BTreeSet::new());
    let (mut kept, text) = (KEPT.lock(), CString::new(text).unwrap_or_default());
    kept.get(text.as_c_str()).copied().unwrap_or_else(|| {
        let new = &*Box::leak(text.into_boxed_c_str());
        kept.insert(new);
        new
    })
}

/// Says each thing once in the process, however many contexts it holds for.
fn cannot_simulate(profile: &str, shortfalls: Vec<String>) {
    static SAID: Mutex<BTreeSet<String>> = Mutex::new(BTreeSet::new());
    let new: Vec<_> = shortfalls.into_iter().filter(|shortfall| SAID.lock().insert(shortfall.clone())).collect();
    if !new.is_empty() {
        report::say(&format!("the profile {profile} cannot be simulated in full: {}", new.join("; ")));
    }
}

impl Profile {
    /// Gives the device that the rules use, and the profile behind it if there is one.
    pub fn apply(native: Device) -> (Device, Option<Box<Self>>) {
        let Some(profile) = &report::settings().profile else { return (native, None) };
        let (simulation, device, shortfalls) = Simulation::new(profile, &native);
        cannot_simulate(&simulation.name, shortfalls);
        let extensions = device.extensions().iter().map(|name| lasting(name)).collect();
        (device, Some(Box::new(Self { simulation, native, extensions, compressed_formats: OnceCell::new() })))
    }

    /// Sets the profile's limits that a violation is about beside the driver's.
    pub fn notes(&self, device: &Device, violation: &Violation) -> Vec<String> {
        let (name, rule, message) = (&self.simulation.name, violation.rule(), violation.message());
        let is_meant = |limit: &Limit| match (rule.id, limit) {
            ("multisample/too-many-for-format", _) => limit.to_string().ends_with("SAMPLES"),
            ("binding/bad-unit", Limit::TextureUnits)
            | ("attachment/bad-layer", Limit::ArrayLayers | Limit::Texture3DSize) => true,
            ("texture-image/bad-level", _) => limit.to_string().ends_with("TEXTURE_SIZE"),
            _ => message.contains(&limit.to_string()),
        };
        let tightened = Limit::ALL.into_iter().filter(|limit| device.limit(*limit) < self.native.limit(*limit));
        let compare = |limit| {
            format!(
                "{limit} is {} in the profile {name}, and {} on this driver",
                device.limit(limit),
                self.native.limit(limit)
            )
        };
        let lack = self
            .is_the_cause_of(violation)
            .then(|| format!("the profile {name} lacks it, though this driver ({}) has it", self.native));
        tightened.filter(is_meant).map(compare).chain(lack).collect()
    }

    /// Whether the driver has what the violation says is missing.
    pub fn is_the_cause_of(&self, violation: &Violation) -> bool {
        violation.lack().is_some_and(|lack| lack.is_met_by(&self.native))
    }

    fn tighten(&self, query: u32, index: usize, driver: f64) -> Option<f64> {
        let (wanted, given) =
            (*self.simulation.limit(query)?.get(index)?, self.simulation.tighten(query, index, driver)?);
        // An integer query clamps large values, and a float query rounds them.
        if (wanted - given).abs() >= 1.0 && given.abs() < f64::from(1 << 24) {
            let shortfall = format!("its {} is {wanted}, but this driver's only {given}", Enum(query));
            cannot_simulate(&self.simulation.name, vec![shortfall]);
        }
        Some(given)
    }

    fn compressed_formats(&self, context: &Context) -> &[u32] {
        self.compressed_formats.get_or_init(|| {
            let is_offered = |&value: &u32| match Format::of(value) {
                Some(format) => context.device.meets(format.texture),
                None => Enum(value).may_be_offered_by(&context.device),
            };
            context.driver.compressed_formats().unwrap_or_default().into_iter().filter(is_offered).collect()
        })
    }
}

/// A type in which `glGet*` can answer.
pub trait Number: Copy + Default {
    fn get(self) -> f64;
    fn of(value: f64) -> Self;
}

macro_rules! numbers {
    ($($type:ty),*) => {$(
        impl Number for $type {
            fn get(self) -> f64 {
                self as f64
            }

            fn of(value: f64) -> Self {
                value as Self
            }
        }
    )*};
}

numbers!(i32, i64, f32, f64);

/// `GLboolean`
impl Number for u8 {
    fn get(self) -> f64 {
        self.into()
    }

    fn of(value: f64) -> Self {
        (value != 0.0).into()
    }
}

/// The array that a query writes to.
struct Answer<T>(*mut T);

impl<T: Number> Answer<T> {
    fn at(call: Call, parameter: usize) -> Option<Self> {
        Some(call.argument::<usize>(parameter) as *mut T).filter(|pointer| !pointer.is_null()).map(Self)
    }

    /// `index` must be one that the query has on the device.
    fn set(&self, index: usize, value: f64) {
        // SAFETY: the program has room for all of the device's values.
        unsafe { self.0.add(index).write_unaligned(T::of(value)) }
    }

    fn get(&self, index: usize) -> f64 {
        // SAFETY: as above.
        unsafe { self.0.add(index).read_unaligned() }.get()
    }
}

/// Forwards a query, with one argument changed if `change` is given. `None` if the driver raised an error.
fn ask(context: &Context, call: Call, function: Function, change: Option<(usize, u64)>) -> Option<u64> {
    context.collect_error();
    // SAFETY: the callers change only an index, or the pointer to a buffer of their own that is large enough.
    let result = unsafe { call.forward_with(function, change.as_slice()) };
    findings::settle(context, call, context.driver.take_error(), &Unhooked).then_some(result)
}

/// Without a profile, or where the driver's answer stands, a query is a call like any other.
#[inline]
fn query(context: &Context, call: Call, function: Function, answer: impl FnOnce(&Profile) -> Option<u64>) -> u64 {
    let simulated = context.profile.as_deref().and_then(|profile| guard(|| answer(profile))?);
    simulated.unwrap_or_else(|| hook::run(context, call, function, Unhooked))
}

/// `glGetIntegerv` and its siblings.
pub fn get<T: Number>(context: &Context, call: Call, function: Function) -> u64 {
    query(context, call, function, |profile| {
        let (query, answer) = (call.argument::<u32>(0), Answer::<T>::at(call, 1)?);
        let replacement = match query {
            GL_MAJOR_VERSION => Some(context.device.version.0.into()),
            GL_MINOR_VERSION => Some(context.device.version.1.into()),
            GL_NUM_EXTENSIONS => Some(profile.extensions.len() as f64),
            GL_NUM_COMPRESSED_TEXTURE_FORMATS => Some(profile.compressed_formats(context).len() as f64),
            // The driver's list is longer than the room that the program has made.
            GL_COMPRESSED_TEXTURE_FORMATS => {
                profile
                    .compressed_formats(context)
                    .iter()
                    .enumerate()
                    .for_each(|(index, format)| answer.set(index, (*format).into()));
                return Some(0);
            }
            _ => profile.simulation.limit(query).filter(|_| !limits::is_indexed(query)).map(|_| None)?,
        };
        if ask(context, call, function, None).is_some() {
            for index in 0..limits::value_count(query) {
                // A boolean tells nothing of the driver's value.
                let tightened = || {
                    if size_of::<T>() == 1 {
                        profile.simulation.tighten(query, index, answer.get(index))
                    } else {
                        profile.tighten(query, index, answer.get(index))
                    }
                };
                replacement.or_else(tightened).inspect(|value| answer.set(index, *value));
            }
        }
        Some(0)
    })
}

/// `glGetIntegeri_v` and its siblings.
pub fn get_indexed<T: Number>(context: &Context, call: Call, function: Function) -> u64 {
    query(context, call, function, |profile| {
        let (query, answer) =
            (Some(call.argument(0)).filter(|query| limits::is_indexed(*query))?, Answer::<T>::at(call, 2)?);
        let tightened = ask(context, call, function, None)
            .and_then(|_| profile.simulation.tighten(query, call.argument::<u32>(1) as usize, answer.get(0)));
        tightened.inspect(|value| answer.set(0, *value));
        Some(0)
    })
}

pub fn get_string(context: &Context, call: Call, function: Function) -> u64 {
    query(context, call, function, |profile| {
        let query = Some(call.argument(0))
            .filter(|query| matches!(*query, GL_VERSION | GL_SHADING_LANGUAGE_VERSION | GL_EXTENSIONS))?;
        let driver =
            ask(context, call, function, None).filter(|&string| string != 0).and_then(|_| context.driver.string(query));
        let text = driver.map(|driver| match query {
            GL_EXTENSIONS => context.device.extensions().iter().map(|name| format!("{} ", Harmless(name))).collect(),
            _ => Simulation::version_string(query, &driver, &profile.native, &context.device),
        });
        Some(text.map_or(0, |text| lasting(&text).as_ptr() as u64))
    })
}

pub fn get_indexed_string(context: &Context, call: Call, function: Function) -> u64 {
    query(context, call, function, |profile| {
        (call.argument::<u32>(0) == GL_EXTENSIONS).then(|| {
            match profile.extensions.get(call.argument::<u32>(1) as usize) {
                Some(name) => name.as_ptr() as u64,
                // The driver raises the error, for an index that is past the end of its own list too.
                None => ask(context, call, function, Some((1, u32::MAX.into()))).unwrap_or(0),
            }
        })
    })
}

/// `glGetInternalformativ` and `glGetInternalformati64v`.
pub fn get_format<T: Number>(context: &Context, call: Call, function: Function) -> u64 {
    query(context, call, function, |_| {
        let (target, format, room) = (call.argument::<u32>(0), Format::of(call.argument(1))?, call.argument::<i32>(3));
        let (answer, device) = (Answer::<T>::at(call, 4).filter(|_| room > 0)?, &context.device);
        let kind = Target::of(target).map(|target| target.kind);
        let needs = if target == GL_RENDERBUFFER { format.render } else { Some(format.texture) };
        let is_offered =
            needs.is_some_and(|needs| device.meets(needs)) && kind.is_none_or(|kind| device.meets(kind.needs()));
        let limit = match (call.argument::<u32>(2), kind) {
            (
                query @ (GL_SAMPLES | GL_NUM_SAMPLE_COUNTS),
                None | Some(TextureKind::Multisample | TextureKind::MultisampleArray),
            ) => {
                let mut scratch = vec![T::default(); room.min(1024) as usize];
                let succeeded = ask(context, call, function, Some((4, scratch.as_mut_ptr() as u64))).is_some();
                let counts = succeeded.then(|| context.cached().sample_counts(target, format)).flatten();
                let counts: Vec<_> = counts.iter().filter(|_| is_offered).flat_map(|counts| counts.iter()).collect();
                let values = if query == GL_SAMPLES || !succeeded { counts } else { vec![counts.len() as i32] };
                values
                    .into_iter()
                    .take(room as usize)
                    .enumerate()
                    .for_each(|(index, value)| answer.set(index, value.into()));
                return Some(0);
            }
            (GL_INTERNALFORMAT_SUPPORTED, _) if !is_offered && needs.is_some() => 0,
            (GL_MAX_WIDTH | GL_MAX_HEIGHT, None) => device.limit(Limit::RenderbufferSize),
            (GL_MAX_LAYERS, _) => device.limit(Limit::ArrayLayers),
            (query @ GL_MAX_WIDTH..=GL_MAX_DEPTH, Some(kind)) => {
                device.limit(if ((query - GL_MAX_WIDTH) as usize) < kind.axes() {
                    kind.size_limit()
                } else {
                    Limit::ArrayLayers
                })
            }
            _ => return None,
        };
        ask(context, call, function, None).inspect(|_| answer.set(0, answer.get(0).min(limit.into())));
        Some(0)
    })
}

/// Makes a proxy that is too large for the device too large for the driver as well, so that its state is zeroed.
/// `bytes` gives the `imageSize` for a width and a height, for a command that has one.
pub fn fail_proxy(context: &Context, call: Call, kind: TextureKind, bytes: impl Fn([i32; 3]) -> u128) -> Option<()> {
    let (function, native) = (context.functions[call.command.index()].get()?, &context.profile.as_ref()?.native);
    let width = native.limit(kind.size_limit()).checked_add(1)?;
    let size = match kind {
        TextureKind::Cube => [width, width, 1],
        TextureKind::CubeArray => [width, width, 6],
        _ => [width, 1, 1],
    };
    let changes = call.command.parameters().iter().enumerate().filter_map(|(index, parameter)| {
        let value = match parameter.name() {
            "width" => size[0] as u64,
            "height" => size[1] as u64,
            "depth" => size[2] as u64,
            "border" => 0,
            "imageSize" => bytes(size) as u64,
            _ => return None,
        };
        Some((index, value))
    });
    // SAFETY: a call on a proxy reads no memory.
    context.inspect(|| unsafe { call.forward_with(function, &changes.collect::<Vec<_>>()) }).map(drop)
}
