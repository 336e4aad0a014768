//! Headless EGL contexts, and calls to any function by name.

use glvet_core::gl::{Command, Kind};
use libloading::Library;
use std::collections::HashMap;

/// On x86-64, integers and floats fill their registers independently and the caller cleans the
/// stack, so this one signature can call every function that has at most eight floats.
#[rustfmt::skip]
type AnyFunction = unsafe extern "C" fn(
    i64, i64, i64, i64, i64, i64, i64, i64, i64, i64, i64, i64, i64, i64, i64, i64,
    f64, f64, f64, f64, f64, f64, f64, f64,
) -> i64;

fn invoke(function: AnyFunction, integers: &[i64], floats: &[f64]) -> i64 {
    let i = |index: usize| integers.get(index).copied().unwrap_or(0);
    let f = |index: usize| floats.get(index).copied().unwrap_or(0.0);
    #[rustfmt::skip]
    // SAFETY: none beyond the script's own good sense, as in the C program that it stands for.
    let result = unsafe {
        function(i(0), i(1), i(2), i(3), i(4), i(5), i(6), i(7), i(8), i(9), i(10), i(11), i(12), i(13), i(14), i(15),
                 f(0), f(1), f(2), f(3), f(4), f(5), f(6), f(7))
    };
    result
}

pub struct Gl {
    egl: Library,
    display: i64,
    contexts: Vec<i64>,
    attributes: Vec<i32>,
    functions: HashMap<Command, AnyFunction>,
}

impl Gl {
    pub fn new() -> Self {
        const PLATFORM_SURFACELESS: i64 = 0x31DD;
        // SAFETY: libEGL is safe to load.
        let egl = unsafe { Library::new("libEGL.so.1") }.expect("libEGL.so.1 is installed");
        let mut gl = Self { egl, display: 0, contexts: vec![], attributes: vec![], functions: HashMap::new() };
        gl.display = gl.egl("eglGetPlatformDisplay", &[PLATFORM_SURFACELESS]);
        assert!(gl.egl("eglInitialize", &[gl.display]) as u32 != 0, "there is no surfaceless EGL display");
        gl
    }

    fn egl(&self, name: &str, arguments: &[i64]) -> i64 {
        // SAFETY: see `AnyFunction`.
        invoke(*unsafe { self.egl.get::<AnyFunction>(name) }.expect("libEGL has the function"), arguments, &[])
    }

    /// Destroys all contexts, and makes a new one current.
    pub fn restart(&mut self, kind: &str) -> Result<(), String> {
        const MAJOR: i32 = 0x3098;
        const MINOR: i32 = 0x30FB;
        const PROFILE: i32 = 0x30FD;
        const FORWARD_COMPATIBLE: i32 = 0x31B1;
        const NO_ERROR: i32 = 0x31B3;
        const OPENGL_ES: i64 = 0x30A0;
        const OPENGL: i64 = 0x30A2;
        self.egl("eglMakeCurrent", &[self.display]);
        for context in std::mem::take(&mut self.contexts) {
            self.egl("eglDestroyContext", &[self.display, context]);
        }
        let (api, attributes): (_, &[i32]) = match kind {
            "core" => (OPENGL, &[MAJOR, 3, MINOR, 2, PROFILE, 1]),
            "core-no-error" => (OPENGL, &[MAJOR, 3, MINOR, 2, PROFILE, 1, NO_ERROR, 1]),
            "core-forward" => (OPENGL, &[MAJOR, 3, MINOR, 2, PROFILE, 1, FORWARD_COMPATIBLE, 1]),
            "compat" => (OPENGL, &[]),
            "es" => (OPENGL_ES, &[MAJOR, 2]),
            _ => return Err(format!("unknown kind of context {kind}")),
        };
        self.egl("eglBindAPI", &[api]);
        self.attributes = [attributes, &[0x3038]].concat();
        self.add_context(false).map(drop)
    }

    /// Makes a new context current, and returns its number. It may share objects with the first one.
    pub fn add_context(&mut self, shares: bool) -> Result<i64, String> {
        let share = self.contexts.first().copied().filter(|_| shares).unwrap_or(0);
        let context = self.egl("eglCreateContext", &[self.display, 0, share, self.attributes.as_ptr() as i64]);
        self.contexts.push(context);
        self.switch(self.contexts.len() as i64 - 1)
    }

    pub fn switch(&self, number: i64) -> Result<i64, String> {
        let context = self.contexts.get(number as usize).filter(|&&context| context != 0);
        let made = context.filter(|&&context| self.egl("eglMakeCurrent", &[self.display, 0, 0, context]) as u32 != 0);
        made.map(|_| number).ok_or_else(|| "the driver has no such context".into())
    }

    /// Floats are given as whole numbers. The result is the whole register, so a narrow one has noise above it.
    pub fn call(&mut self, name: &str, arguments: &[i64]) -> Result<i64, String> {
        let command = Command::named(name.as_bytes()).ok_or_else(|| format!("unknown command {name}"))?;
        if command.parameter_count() != arguments.len() {
            return Err(format!("{name} takes {} arguments", command.parameter_count()));
        }
        if !self.functions.contains_key(&command) {
            let address = self.egl("eglGetProcAddress", &[command.c_name().as_ptr() as i64]);
            // SAFETY: a null address becomes `None`; otherwise see `AnyFunction`.
            let function = unsafe { std::mem::transmute::<i64, Option<AnyFunction>>(address) };
            self.functions.insert(command, function.ok_or_else(|| format!("the driver lacks {name}"))?);
        }
        let (mut integers, mut floats) = (vec![], vec![]);
        for (parameter, &value) in command.parameters().iter().zip(arguments) {
            match parameter.kind {
                Kind::Float => floats.push(f64::from_bits((value as f32).to_bits().into())),
                Kind::Double => floats.push(value as f64),
                _ => integers.push(value),
            }
        }
        Ok(invoke(self.functions[&command], &integers, &floats))
    }
}
