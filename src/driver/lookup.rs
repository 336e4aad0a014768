//! Finding the real function behind each of glvet's exports.

use super::Module;
use super::libraries::{is_one_vendors, is_system_gl, next_for_all_vendors};
use super::loader::{self, Function};
use glvet_core::gl::Command;
use std::ffi::{CStr, c_void};
use std::ptr::null_mut;
use std::sync::atomic::{AtomicPtr, Ordering::*};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
#[repr(u8)]
pub enum WindowSystem {
    #[default]
    Egl,
    Glx,
    OsMesa,
}

macro_rules! window_functions {
    ($($name:ident)*) => {
        /// The window systems' functions that glvet stands in for.
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        #[allow(non_camel_case_types)]
        pub enum WindowFunction { $($name),* }

        impl WindowFunction {
            const ALL: &[Self] = &[$(Self::$name),*];

            fn name_with_nul(self) -> &'static str {
                match self { $(Self::$name => concat!(stringify!($name), "\0")),* }
            }
        }
    };
}

window_functions! {
    eglGetProcAddress eglCreateContext eglDestroyContext eglMakeCurrent eglReleaseThread eglTerminate
    eglInitialize eglBindTexImage eglReleaseTexImage glXBindTexImageEXT glXReleaseTexImageEXT
    eglSwapBuffers eglSwapBuffersWithDamageKHR eglSwapBuffersWithDamageEXT glXSwapBuffers
    eglPostSubBufferNV eglSwapBuffersRegionNOK glXSwapBuffersMscOML glXCopySubBufferMESA
    eglCreatePbufferSurface eglCreatePixmapSurface glXCreatePbuffer glXCreatePixmap glXCreateGLXPixmap
    eglGetDisplay eglGetPlatformDisplay eglGetPlatformDisplayEXT eglChooseConfig eglDestroySurface
    eglCreateWindowSurface eglCreatePlatformWindowSurface eglCreatePlatformWindowSurfaceEXT
    glXChooseFBConfig glXChooseVisual glXCreateWindow glXDestroyWindow glXDestroyPbuffer
    OSMesaGetProcAddress OSMesaCreateContext OSMesaCreateContextExt OSMesaCreateContextAttribs OSMesaMakeCurrent
    OSMesaDestroyContext
    glXGetProcAddress glXGetProcAddressARB glXCreateContext glXCreateNewContext glXCreateContextAttribsARB
    glXCreateContextWithConfigSGIX glXDestroyContext glXMakeCurrent glXMakeContextCurrent glXMakeCurrentReadSGI
}

impl WindowFunction {
    pub fn name(self) -> &'static str {
        self.name_with_nul().trim_end_matches('\0')
    }

    pub fn system(self) -> WindowSystem {
        match self.name_with_nul().as_bytes()[0] {
            b'e' => WindowSystem::Egl,
            b'g' => WindowSystem::Glx,
            _ => WindowSystem::OsMesa,
        }
    }
}

/// A name that glvet exports on the vendor's behalf.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Symbol {
    Gl(Command),
    Window(WindowFunction),
}

const SYMBOL_COUNT: usize = Command::COUNT + WindowFunction::ALL.len();
static REAL: [AtomicPtr<c_void>; SYMBOL_COUNT] = [const { AtomicPtr::new(null_mut()) }; _];

impl Symbol {
    pub fn named(name: &CStr) -> Option<Self> {
        let window = WindowFunction::ALL.iter().find(|f| f.name_with_nul().as_bytes() == name.to_bytes_with_nul());
        window.map(|function| Self::Window(*function)).or_else(|| Command::named(name.to_bytes()).map(Self::Gl))
    }

    pub fn name(self) -> &'static CStr {
        match self {
            Self::Gl(command) => command.c_name(),
            Self::Window(function) => CStr::from_bytes_with_nul(function.name_with_nul().as_bytes()).expect("one NUL"),
        }
    }

    /// The function that calls of this name go on to. A failure is not remembered, since the
    /// program may load its GL later.
    #[inline]
    pub fn real(self) -> Option<Function> {
        Function::new(self.slot().load(Acquire))
            .or_else(|| self.keep(next_for_all_vendors(self.name()).or_else(|| self.elsewhere())?))
    }

    /// The same within a context of `system`. OSMesa has a GL of its own, beside the one that the others share.
    pub fn real_in(self, system: WindowSystem) -> Option<Function> {
        if system != WindowSystem::OsMesa {
            return self.real();
        }
        let look_up = Self::Window(WindowFunction::OSMesaGetProcAddress).real()?;
        // SAFETY: this is its signature.
        let found = unsafe { look_up.cast::<unsafe extern "C" fn(_) -> Option<Function>>()(self.name().as_ptr()) };
        // OSMesa's table has a few functions by their exported names, which may be glvet's.
        found.filter(|function| !Module::glvet().holds(function.address())).or_else(|| self.real())
    }

    /// Takes note of what the program's own look-up found. Returns whether calls can now be forwarded.
    pub fn learn(self, found: Function) -> bool {
        !self.slot().load(Acquire).is_null() || self.keep(found).or_else(|| self.real()).is_some()
    }

    /// Resolves the name now if the program links it. This loads nothing.
    pub fn resolve_if_linked(self) {
        next_for_all_vendors(self.name()).and_then(|function| self.keep(function));
    }

    fn slot(self) -> &'static AtomicPtr<c_void> {
        match self {
            Self::Gl(command) => &REAL[command.index()],
            Self::Window(function) => &REAL[Command::COUNT + function as usize],
        }
    }

    fn keep(self, function: Function) -> Option<Function> {
        // Dispatch stubs that are made at run time belong to no module.
        if let Some(module) = Module::of_code(function.address()) {
            if module.holds(Self::keep as *const () as usize) {
                return None;
            }
            loader::pin(&module);
            // It will do while there is nothing better, but the program may yet load a GL for all vendors.
            if matches!(self, Self::Gl(_)) && is_one_vendors(&module) {
                return Some(function);
            }
        }
        self.slot().store(function.address() as *mut c_void, Release);
        Some(function)
    }

    /// `RTLD_NEXT` does not see a library that was opened with `RTLD_LOCAL`, and `--as-needed` drops
    /// libGL from a program that links glvet.
    fn elsewhere(self) -> Option<Function> {
        let name = self.name();
        let in_any = || loader::in_libraries(name).next().map(|(_, function)| function);
        let in_new = |library| loader::load_for(library, name).filter(|f| self.keep(*f).is_some());
        in_system_gl(name).or_else(|| by_proc_address(name)).or_else(in_any).or_else(|| match self {
            // No context can be current without a window system, so there is nothing to load for.
            Self::Gl(_) => None,
            Self::Window(function) if function.system() == WindowSystem::Egl => in_new("libEGL.so.1"),
            Self::Window(function) if function.system() == WindowSystem::OsMesa => in_new("libOSMesa.so.8"),
            Self::Window(_) => in_new("libGL.so.1").or_else(|| in_new("libGLX.so.0")),
        })
    }
}

fn in_system_gl(name: &CStr) -> Option<Function> {
    loader::in_libraries(name).find(|(module, _)| is_system_gl(module)).map(|(_, function)| function)
}

fn by_proc_address(name: &CStr) -> Option<Function> {
    use WindowFunction::*;
    // Each answers for its own functions only, though GLX makes up a stub for any name.
    let getters: &[_] = match name.to_bytes() {
        [b'O', ..] => &[],
        [b'e', ..] => &[eglGetProcAddress],
        [_, _, b'X', ..] => &[glXGetProcAddressARB, glXGetProcAddress],
        _ => &[eglGetProcAddress, glXGetProcAddressARB, glXGetProcAddress],
    };
    let mut known = getters
        .iter()
        .map(|getter| Symbol::Window(*getter))
        .filter_map(|getter| Function::new(getter.slot().load(Acquire)).or_else(|| in_system_gl(getter.name())));
    // SAFETY: all three have this signature.
    known.find_map(|getter| unsafe { getter.cast::<unsafe extern "C" fn(_) -> Option<Function>>()(name.as_ptr()) })
}
