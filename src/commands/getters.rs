//! The queries for the context's own state, which under a profile are answered as its device would.

use crate::context::{Context, Profile, lasting};
use crate::dispatch::{Call, UNLISTED, checked, findings, forward_with, guard};
use crate::facts::Cached;
use glvet_core::gl::enums::*;
use glvet_core::gl::{Format, Limit, Target, TextureKind};
use glvet_core::profile::{Simulation, limits};
use glvet_core::rules::fixed_state::getters::{Get, GetIndexed, GetOther};
use glvet_core::rules::texture::TextureFacts;
use glvet_core::rules::texture::getters::Get::OfFormat;
use glvet_core::text::Harmless;

commands! {
    glGetBooleanv (query, _) => checked(Get(query)), first get::<u8>;
    glGetIntegerv (query, _) => checked(Get(query)), first get::<i32>;
    glGetInteger64v (query, _) => checked(Get(query)), first get::<i64>;
    glGetFloatv (query, _) => checked(Get(query)), first get::<f32>;
    glGetDoublev (query, _) => checked(Get(query)), first get::<f64>;
    glGetBooleani_v (query, index, _) => checked(GetIndexed { query, index }), first get_indexed::<u8>;
    glGetIntegeri_v (query, index, _) => checked(GetIndexed { query, index }), first get_indexed::<i32>;
    glGetInteger64i_v (query, index, _) => checked(GetIndexed { query, index }), first get_indexed::<i64>;
    glGetFloati_v (query, index, _) => checked(GetIndexed { query, index }), first get_indexed::<f32>;
    glGetDoublei_v (query, index, _) => checked(GetIndexed { query, index }), first get_indexed::<f64>;
    glGetString (name) => checked(GetOther::String(name)), first get_string;
    glGetStringi (name, index) => checked(GetOther::IndexedString { name, index }), first get_indexed_string;
    glGetInternalformativ (target, format, parameter, room, _)
        => checked(OfFormat { target, format, parameter, room }), first get_format::<i32>;
    glGetInternalformati64v (target, format, parameter, room, _)
        => checked(OfFormat { target, format, parameter, room }), first get_format::<i64>;
    glGetPointerv (name, _) => checked(GetOther::Pointer(name));
    glGetMultisamplefv (parameter, index, _) => checked(GetOther::SamplePosition { parameter, index });
}

/// A type in which `glGet*` can answer.
trait Number: Copy + Default {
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
fn ask(context: &Context, call: Call, change: Option<(usize, u64)>) -> Option<u64> {
    context.collect_error();
    // SAFETY: the callers change only an index, or the pointer to a buffer of their own that is large enough.
    let result = unsafe { forward_with(context, call, change.as_slice()) };
    findings::settle(context, call, context.driver.take_error(), UNLISTED).then_some(result)
}

/// Without a profile, or where the driver's answer stands, a query is a call like any other.
#[inline]
fn simulate(context: &Context, answer: impl FnOnce(&Profile) -> Option<u64>) -> Option<u64> {
    let profile = context.profile.as_deref()?;
    guard(|| answer(profile))?
}

/// `glGetIntegerv` and its siblings.
fn get<T: Number>(context: &Context, call: Call) -> Option<u64> {
    simulate(context, |profile| {
        let (query, answer) = (call.argument::<u32>(0), Answer::<T>::at(call, 1)?);
        let replacement = match query {
            GL_MAJOR_VERSION => Some(context.device.version.0.into()),
            GL_MINOR_VERSION => Some(context.device.version.1.into()),
            GL_NUM_EXTENSIONS => Some(profile.extensions.len() as f64),
            GL_NUM_COMPRESSED_TEXTURE_FORMATS => {
                Some(profile.compressed_formats(&context.device, &context.driver).len() as f64)
            }
            // The driver's list is longer than the room that the program has made.
            GL_COMPRESSED_TEXTURE_FORMATS => {
                profile
                    .compressed_formats(&context.device, &context.driver)
                    .iter()
                    .enumerate()
                    .for_each(|(index, format)| answer.set(index, (*format).into()));
                return Some(0);
            }
            _ if profile.simulation.limit(query).is_none() || limits::is_indexed(query) => return None,
            _ => None,
        };
        if ask(context, call, None).is_some() {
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
fn get_indexed<T: Number>(context: &Context, call: Call) -> Option<u64> {
    simulate(context, |profile| {
        let (query, answer) =
            (Some(call.argument(0)).filter(|query| limits::is_indexed(*query))?, Answer::<T>::at(call, 2)?);
        let tightened = ask(context, call, None)
            .and_then(|_| profile.simulation.tighten(query, call.argument::<u32>(1) as usize, answer.get(0)));
        tightened.inspect(|value| answer.set(0, *value));
        Some(0)
    })
}

fn get_string(context: &Context, call: Call) -> Option<u64> {
    simulate(context, |profile| {
        let query = Some(call.argument(0))
            .filter(|query| matches!(*query, GL_VERSION | GL_SHADING_LANGUAGE_VERSION | GL_EXTENSIONS))?;
        // OpenGL 1 has no shading language of its own, and so no such string.
        let is_unknown = query == GL_SHADING_LANGUAGE_VERSION && !context.device.defines(query);
        let driver = ask(context, call, is_unknown.then_some((0, GL_NONE.into())))
            .filter(|&string| string != 0)
            .and_then(|_| context.driver.string(query));
        let text = driver.map(|driver| match query {
            GL_EXTENSIONS => context.device.extensions().iter().map(|name| format!("{} ", Harmless(name))).collect(),
            _ => Simulation::version_string(query, &driver, &profile.native, &context.device),
        });
        Some(text.map_or(0, |text| lasting(&text).as_ptr() as u64))
    })
}

fn get_indexed_string(context: &Context, call: Call) -> Option<u64> {
    simulate(context, |profile| {
        (call.argument::<u32>(0) == GL_EXTENSIONS).then(|| {
            match profile.extensions.get(call.argument::<u32>(1) as usize) {
                Some(name) => name.as_ptr() as u64,
                // The driver raises the error, for an index that is past the end of its own list too.
                None => ask(context, call, Some((1, u32::MAX.into()))).unwrap_or(0),
            }
        })
    })
}

/// `glGetInternalformativ` and `glGetInternalformati64v`.
fn get_format<T: Number>(context: &Context, call: Call) -> Option<u64> {
    simulate(context, |_| {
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
                let succeeded = ask(context, call, Some((4, scratch.as_mut_ptr() as u64))).is_some();
                let counts = succeeded.then(|| Cached::of(context).sample_counts(target, format)).flatten();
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
        ask(context, call, None).inspect(|_| answer.set(0, answer.get(0).min(limit.into())));
        Some(0)
    })
}
