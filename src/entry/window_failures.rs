//! Reports the calls of EGL and GLX that fail. It makes none after one, so the program reads the error that it would have.

use crate::context::request;
use crate::context::surfaces::{self, Kind};
use crate::dispatch::guard;
use crate::driver::{Symbol, WindowFunction, WindowSystem, visuals};
use crate::report::{self, Details, Doubts, Occasion, Site, Suspects};
use crate::system::pages;
use crate::system::stack::with_room;
use glvet_core::rules::Violation;
use glvet_core::rules::window_system::attributes::Chooser;
use glvet_core::rules::window_system::failures::{self, Failed, NoConfig};
use std::cell::Cell;
use std::ffi::c_void;
use std::sync::OnceLock;
use std::sync::atomic::{AtomicU8, Ordering::Relaxed};

/// What a call is for, with the arguments that bear on that.
#[derive(Clone, Copy)]
pub enum Aim {
    Initialize,
    /// Only for a call that has raised no error.
    Config {
        screen: i32,
        attributes: usize,
    },
    /// For one that has.
    RefusedConfig,
    Context {
        share: usize,
        attributes: usize,
    },
    Surface,
    Current {
        context: usize,
        surfaces: [usize; 2],
    },
    Swap {
        surface: usize,
    },
}

#[derive(Clone, Copy)]
pub struct Attempt {
    pub function: WindowFunction,
    pub display: usize,
    pub aim: Aim,
}

/// Failures that may be probes, by [`Aim::bit`]. They count if the process never reaches that aim.
static PROBES: OnceLock<Suspects<u8>> = OnceLock::new();
static REACHED: AtomicU8 = AtomicU8::new(0);

thread_local! {
    /// Xlib's usual handler of errors ends the process within the call.
    static RUNNING: Cell<Option<Attempt>> = const { Cell::new(None) };
}

impl Aim {
    fn bit(self) -> u8 {
        match self {
            Self::Initialize => 1,
            Self::Config { .. } | Self::RefusedConfig => 2,
            Self::Context { .. } => 4,
            Self::Surface => 8,
            Self::Current { .. } => 16,
            Self::Swap { .. } => 32,
        }
    }

    /// A program that has come this far has found a way round the earlier steps, if only in another window system.
    fn bits_reached(self) -> u8 {
        match self {
            Self::Current { .. } | Self::Swap { .. } => self.bit() | (self.bit() - 1),
            _ => self.bit(),
        }
    }
}

impl Attempt {
    /// The call has failed if its result is zero.
    pub fn make<T: Copy + Default + PartialEq>(self, real: impl FnOnce() -> T) -> T {
        let outer = RUNNING.replace(Some(self));
        let result = real();
        RUNNING.set(outer);
        self.conclude(result != T::default());
        result
    }

    pub fn conclude(self, has_succeeded: bool) {
        if !has_succeeded {
            guard(|| with_room(|| self.report()));
            return;
        }
        let reached = self.aim.bits_reached();
        if REACHED.fetch_or(reached, Relaxed) & reached != reached {
            let bits = (0..u8::BITS).map(|shift| 1 << shift).filter(|bit| reached & bit != 0);
            guard(|| PROBES.get().inspect(|probes| bits.for_each(|bit| probes.clear(bit))));
        }
    }

    fn report(self) -> Option<()> {
        let command = self.function.name();
        report::settings().checks(&Failed).then_some(())?;
        let occasion = Occasion::without_arguments(command, Site::current());
        if let Some(cause) = self.cause() {
            report::raise(&cause, &occasion, Details::default);
        } else if REACHED.load(Relaxed) & self.aim.bit() == 0 {
            let violation = match self.aim {
                Aim::Config { screen, attributes } => self.no_config(screen, attributes),
                Aim::Context { attributes, .. } => {
                    // SAFETY: the window system has just been given this list.
                    Some(failures::no_context(unsafe { request::version(self.function.system(), attributes as _) }))
                }
                _ => None,
            };
            let (probes, violation) =
                (PROBES.get_or_init(Suspects::default), violation.unwrap_or(Failed { command }.into()));
            // The last that a program tries is the least that it can do with.
            probes.drop_charge(self.aim.bit());
            probes.suspect(self.aim.bit(), &violation, Doubts::default(), &occasion, Details::default);
        }
        Some(())
    }

    /// One that no program brings about on purpose.
    fn cause(self) -> Option<Violation> {
        let system = self.function.system();
        let standing = |kind, handle| surfaces::standing((system, kind, handle));
        let of_display = || surfaces::display(system, self.display).fault();
        match self.aim {
            Aim::Initialize | Aim::Config { .. } => None,
            Aim::RefusedConfig | Aim::Surface => of_display(),
            Aim::Context { share, .. } => {
                of_display().or_else(|| standing(Kind::Context, share).destroyed("context to share with"))
            }
            Aim::Current { context, surfaces } => of_display().or_else(|| {
                let surfaces = surfaces.map(|surface| standing(Kind::Surface, surface));
                failures::make_current(&standing(Kind::Context, context), &surfaces, system == WindowSystem::Egl)
            }),
            Aim::Swap { surface } => of_display().or_else(|| failures::swap(&standing(Kind::Surface, surface))),
        }
    }

    /// `None` if the list cannot be read.
    fn no_config(self, screen: i32, attributes: usize) -> Option<Violation> {
        const MAX_WORDS: u64 = 256;
        let chooser = match self.function {
            WindowFunction::eglChooseConfig => Chooser::Egl,
            WindowFunction::glXChooseVisual => Chooser::Visual,
            _ => Chooser::FbConfig,
        };
        let word = |index| {
            let mut bytes = [0; 4];
            pages::read(attributes as u64 + 4 * index, &mut bytes).then(|| i32::from_ne_bytes(bytes))
        };
        let list = if attributes == 0 { Vec::new() } else { chooser.parse((0..MAX_WORDS).map_while(word))? };
        let obstacle = chooser.obstacle(&list, |words| self.finds_config(chooser, screen, words) == Some(true));
        Some(NoConfig { reason: obstacle.unwrap_or("leaving out any one of them does not help".into()) }.into())
    }

    fn finds_config(self, chooser: Chooser, screen: i32, words: &[i32]) -> Option<bool> {
        type ChooseEgl = unsafe extern "C" fn(usize, *const i32, usize, i32, *mut i32) -> u32;
        type ChooseConfig = unsafe extern "C" fn(usize, i32, *const i32, *mut i32) -> *mut c_void;
        type ChooseVisual = unsafe extern "C" fn(usize, i32, *const i32) -> *mut c_void;
        let (function, list, mut count) = (Symbol::Window(self.function).real()?, words.as_ptr(), 0);
        // SAFETY: it is the program's own call, which has raised no error, with a list that asks for less.
        unsafe {
            let found = match chooser {
                Chooser::Egl => {
                    return Some(
                        function.cast::<ChooseEgl>()(self.display, list, 0, 0, &raw mut count) != 0 && count > 0,
                    );
                }
                Chooser::FbConfig => function.cast::<ChooseConfig>()(self.display, screen, list, &raw mut count),
                Chooser::Visual => function.cast::<ChooseVisual>()(self.display, screen, list),
            };
            Some((!found.is_null()).then(|| visuals::free(found)).is_some())
        }
    }
}

pub fn at_exit() {
    // A display may be gone by now, so it is not asked about configs.
    RUNNING.take().filter(|attempt| !matches!(attempt.aim, Aim::Config { .. })).and_then(Attempt::report);
    PROBES.get().map(Suspects::convict);
}
