//! Reading this machine's profile from its driver, through EGL.
//!
//! The contexts are the command's own, so unlike the layer it may try a query and see whether it fails.

use anyhow::{Context, Result, ensure};
use glvet_core::gl::enums::*;
use glvet_core::gl::{Api, Format, Version};
use glvet_core::profile::{Profile, Section, limits};
use glvet_core::rules::draw::portability::is_optional_target;
use glvet_core::text;
use libloading::Library;
use std::collections::BTreeSet;
use std::ffi::{CStr, CString, c_char};

/// Calls a function by name. Every argument and result of those used here fits an integer register.
macro_rules! call {
    ($egl:expr, $name:literal $(, $argument:expr)*) => {{
        let (function, arguments) = ($egl.function($name), [$($argument as usize,)* 0, 0, 0, 0, 0]);
        // SAFETY: on x86-64 a function ignores the registers that it has no parameters for, and each
        // pointer has room for what the call writes.
        unsafe { if let Some(function) = function { function(arguments[0], arguments[1], arguments[2], arguments[3], arguments[4]) } else { 0 } }
    }};
}

type Function = unsafe extern "C" fn(usize, usize, usize, usize, usize) -> usize;

struct Egl(Library);

pub fn capture() -> Result<Profile> {
    const PLATFORM_SURFACELESS: usize = 0x31DD;
    // SAFETY: libEGL is safe to load.
    let egl =
        Egl(unsafe { Library::new("libEGL.so.1") }
            .context("cannot load libEGL.so.1; `glxinfo -l` makes a profile too")?);
    let initialised =
        |display: usize| (display != 0 && call!(egl, "eglInitialize", display) as u32 != 0).then_some(display);
    let has_screen = ["DISPLAY", "WAYLAND_DISPLAY"].iter().any(|name| std::env::var_os(name).is_some());
    let on_screen = has_screen.then(|| initialised(call!(egl, "eglGetDisplay"))).flatten();
    let display = on_screen.or_else(|| initialised(call!(egl, "eglGetPlatformDisplay", PLATFORM_SURFACELESS)));
    let display = display.context("EGL has no display; is a GL driver installed?")?;

    let mut profile = Profile::default();
    for api in [Api::Core, Api::Compatibility, Api::Es] {
        if egl.make_context(display, api) {
            profile.description = egl.string(call!(egl, "glGetString", GL_RENDERER));
            let render_formats = (api != Api::Es).then(|| egl.render_formats()).flatten();
            profile.sections.insert(api, Section { render_formats, ..egl.section() });
        }
    }
    ensure!(
        !profile.sections.is_empty(),
        "the driver made no context without a window; `glxinfo -l` makes a profile too"
    );
    // Drivers do not expect to be unloaded with contexts alive.
    std::mem::forget(egl);
    Ok(profile)
}

impl Egl {
    fn function(&self, name: &str) -> Option<Function> {
        let c_name = CString::new(name).ok()?;
        // SAFETY: this is `eglGetProcAddress`'s signature; for the others see `call!`.
        unsafe {
            let look_up =
                self.0.get::<unsafe extern "C" fn(*const c_char) -> Option<Function>>("eglGetProcAddress").ok()?;
            self.0.get::<Function>(name).map(|function| *function).ok().or_else(|| look_up(c_name.as_ptr()))
        }
    }

    fn make_context(&self, display: usize, api: Api) -> bool {
        const MAJOR: i32 = 0x3098;
        const MINOR: i32 = 0x30FB;
        const END: i32 = 0x3038;
        const OPENGL_ES: usize = 0x30A0;
        const OPENGL: usize = 0x30A2;
        // Drivers give the highest version that is compatible with the one asked for.
        let (client, attributes): (_, &[i32]) = match api {
            Api::Core => (OPENGL, &[MAJOR, 3, MINOR, 2, END]),
            Api::Compatibility => (OPENGL, &[END]),
            Api::Es => (OPENGL_ES, &[MAJOR, 2, END]),
        };
        let has_api = call!(self, "eglBindAPI", client) as u32 != 0;
        let context = if has_api { call!(self, "eglCreateContext", display, 0, 0, attributes.as_ptr()) } else { 0 };
        context != 0 && call!(self, "eglMakeCurrent", display, 0, 0, context) as u32 != 0
    }

    fn string(&self, address: usize) -> String {
        // SAFETY: GL's strings end with NUL.
        if address == 0 { String::new() } else { text::from_bytes(unsafe { CStr::from_ptr(address as _) }.to_bytes()) }
    }

    fn succeeded(&self) -> bool {
        call!(self, "glGetError") as u32 == GL_NO_ERROR
    }

    fn section(&self) -> Section {
        let version = Version::parse(&self.string(call!(self, "glGetString", GL_VERSION)));
        let extensions = match self.limit(GL_NUM_EXTENSIONS) {
            Some(count) => (0..count[0] as usize)
                .map(|index| self.string(call!(self, "glGetStringi", GL_EXTENSIONS, index)))
                .collect(),
            None => {
                self.string(call!(self, "glGetString", GL_EXTENSIONS)).split_whitespace().map(String::from).collect()
            }
        };
        let queries: BTreeSet<_> = limits::names().map(|(_, query)| query).collect();
        let read = |query| Some((query, self.limit(query).filter(|values| limits::fault(query, values).is_none())?));
        let mut section = Section { version, extensions: Some(extensions), ..Section::default() };
        section.limits = queries.into_iter().filter_map(read).collect();
        // A list that the limits imply would only make the file harder to edit.
        let implied = |format: &Format| {
            let limit = if format.is_integer() { GL_MAX_INTEGER_SAMPLES } else { GL_MAX_SAMPLES };
            section.limits.get(&limit).map(|values| values[0] as i32)
        };
        let lists = Format::all().iter().filter_map(|format| Some((format, self.sample_counts(format)?)));
        let special =
            lists.filter(|(format, counts)| counts.first().is_some_and(|highest| Some(*highest) != implied(format)));
        section.samples = special.map(|(format, counts)| (format.value, counts)).collect();
        section
    }

    /// Floats keep a limit's fraction, and integers all the digits of a large one.
    fn limit(&self, query: u32) -> Option<Vec<f64>> {
        let (mut floats, mut integers, mut wide) = ([0_f32; 16], [0_i32; 16], [0_i64; 16]);
        if limits::is_indexed(query) {
            (0..3).for_each(|index| _ = call!(self, "glGetIntegeri_v", query, index, &raw mut integers[index]));
            return self.succeeded().then(|| integers[..3].iter().map(|&value| value.into()).collect());
        }
        call!(self, "glGetFloatv", query, floats.as_mut_ptr());
        self.succeeded().then_some(())?;
        let is_large = floats[0].abs() >= (1 << 24) as f32;
        if is_large {
            call!(self, "glGetInteger64v", query, wide.as_mut_ptr());
        }
        let is_exact = self.succeeded() && is_large;
        Some(
            (0..limits::value_count(query))
                .map(|index| if is_exact { wide[index] as f64 } else { floats[index].into() })
                .collect(),
        )
    }

    /// `None` without framebuffer objects.
    fn render_formats(&self) -> Option<BTreeSet<u32>> {
        let (mut framebuffer, mut image) = (0_u32, 0_u32);
        call!(self, "glGenFramebuffers", 1, &raw mut framebuffer);
        call!(self, "glGenRenderbuffers", 1, &raw mut image);
        call!(self, "glBindFramebuffer", GL_FRAMEBUFFER, framebuffer);
        call!(self, "glBindRenderbuffer", GL_RENDERBUFFER, image);
        (self.succeeded() && framebuffer != 0).then_some(())?;
        let renders = |format: &&Format| {
            call!(self, "glRenderbufferStorage", GL_RENDERBUFFER, format.value, 4, 4);
            call!(self, "glFramebufferRenderbuffer", GL_FRAMEBUFFER, GL_COLOR_ATTACHMENT0, GL_RENDERBUFFER, image);
            self.succeeded()
                && call!(self, "glCheckFramebufferStatus", GL_FRAMEBUFFER) as u32 == GL_FRAMEBUFFER_COMPLETE
        };
        Some(
            Format::all()
                .iter()
                .filter(|format| is_optional_target(format))
                .filter(renders)
                .map(|format| format.value)
                .collect(),
        )
    }

    fn sample_counts(&self, format: &Format) -> Option<Vec<i32>> {
        let mut counts = [0_i32; 16];
        format.render?;
        call!(
            self,
            "glGetInternalformativ",
            GL_RENDERBUFFER,
            format.value,
            GL_SAMPLES,
            counts.len(),
            counts.as_mut_ptr()
        );
        self.succeeded().then(|| counts.into_iter().filter(|&count| count > 0).collect())
    }
}
