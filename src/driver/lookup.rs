//! Finding the real function behind each of glvet's exports.

use super::Module;
use glvet_core::gl::Command;
use libloading::os::unix::{Library, RTLD_LAZY};
use std::ffi::{CStr, OsStr, c_char, c_void};
use std::os::unix::ffi::OsStrExt;
use std::ptr::{NonNull, null_mut};
use std::sync::atomic::{AtomicPtr, AtomicUsize, Ordering::*};

/// The address of a C function.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[repr(transparent)]
pub struct Function(NonNull<c_void>);

impl Function {
    #[inline]
    pub fn new(address: *mut c_void) -> Option<Self> {
        NonNull::new(address).map(Self)
    }

    pub fn address(self) -> usize {
        self.0.as_ptr() as usize
    }

    /// # Safety
    /// `F` must be a function pointer type with this function's signature.
    #[inline]
    pub unsafe fn cast<F: Copy>(self) -> F {
        const { assert!(size_of::<F>() == size_of::<Self>()) };
        // SAFETY: the sizes agree, and the caller vouches for the type.
        unsafe { std::mem::transmute_copy(&self) }
    }
}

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
    OSMesaGetProcAddress OSMesaCreateContext OSMesaCreateContextExt OSMesaCreateContextAttribs OSMesaMakeCurrent
    OSMesaDestroyContext
    glXGetProcAddress glXGetProcAddressARB glXCreateContext glXCreateNewContext glXCreateContextAttribsARB
    glXCreateContextWithConfigSGIX glXDestroyContext glXMakeCurrent glXMakeContextCurrent glXMakeCurrentReadSGI
}

impl WindowFunction {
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

const SYSTEM_LIBRARIES: [&CStr; 6] =
    [c"libGL.so.1", c"libOpenGL.so.0", c"libGLESv2.so.2", c"libGLESv1_CM.so.1", c"libEGL.so.1", c"libGLX.so.0"];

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
            pin(&module);
            // It will do while there is nothing better, but the program may yet load a GL for all vendors.
            if matches!(self, Self::Gl(_)) && is_one_vendors(&module) {
                return Some(function);
            }
        }
        self.slot().store(function.0.as_ptr(), Release);
        Some(function)
    }

    /// `RTLD_NEXT` does not see a library that was opened with `RTLD_LOCAL`, and `--as-needed` drops
    /// libGL from a program that links glvet.
    fn elsewhere(self) -> Option<Function> {
        let name = self.name();
        let (system, others): (Vec<_>, Vec<_>) = Module::all().into_iter().partition(is_system_gl);
        let among = |modules: &[Module]| modules.iter().find_map(|module| search(module, name));
        let in_new = |library| function_in(&load(library)?, name).filter(|f| self.keep(*f).is_some());
        among(&system).or_else(|| by_proc_address(name, &system)).or_else(|| among(&others)).or_else(|| match self {
            // No context can be current without a window system, so there is nothing to load for.
            Self::Gl(_) => None,
            Self::Window(function) if function.system() == WindowSystem::Egl => in_new("libEGL.so.1"),
            Self::Window(function) if function.system() == WindowSystem::OsMesa => in_new("libOSMesa.so.8"),
            Self::Window(_) => in_new("libGL.so.1").or_else(|| in_new("libGLX.so.0")),
        })
    }
}

fn by_proc_address(name: &CStr, system: &[Module]) -> Option<Function> {
    use WindowFunction::*;
    // Each answers for its own functions only, though GLX makes up a stub for any name.
    let getters: &[_] = match name.to_bytes() {
        [b'O', ..] => &[],
        [b'e', ..] => &[eglGetProcAddress],
        [_, _, b'X', ..] => &[glXGetProcAddressARB, glXGetProcAddress],
        _ => &[eglGetProcAddress, glXGetProcAddressARB, glXGetProcAddress],
    };
    let mut known = getters.iter().map(|getter| Symbol::Window(*getter)).filter_map(|getter| {
        Function::new(getter.slot().load(Acquire))
            .or_else(|| system.iter().find_map(|module| search(module, getter.name())))
    });
    // SAFETY: all three have this signature.
    known.find_map(|getter| unsafe { getter.cast::<unsafe extern "C" fn(_) -> Option<Function>>()(name.as_ptr()) })
}

pub type Dlsym = unsafe extern "C" fn(*mut c_void, *const c_char) -> *mut c_void;

/// The C library's `dlsym`. Allocators and sanitizers come here while they start, so this must not allocate.
pub fn libc_dlsym() -> Dlsym {
    static ADDRESS: AtomicPtr<c_void> = AtomicPtr::new(null_mut());
    let function = Function::new(ADDRESS.load(Relaxed)).unwrap_or_else(|| in_libc(c"dlsym"));
    ADDRESS.store(function.0.as_ptr(), Relaxed);
    // SAFETY: it is `dlsym`.
    unsafe { function.cast() }
}

/// Asking for a version passes over every stand-in. Each x86-64 glibc has the loader's functions in this one.
fn in_libc(name: &CStr) -> Function {
    // SAFETY: both strings end with NUL.
    let address = unsafe { libc::dlvsym(libc::RTLD_NEXT, name.as_ptr(), c"GLIBC_2.2.5".as_ptr()) };
    Function::new(address).expect("glibc has the function")
}

/// The definition of `name` that follows glvet's in the loader's order.
pub fn next(name: &CStr) -> Option<Function> {
    lookup(libc::RTLD_NEXT, name)
}

/// The same, unless it is one vendor's own. Those export `gl*` functions too, which bypass libglvnd
/// and so reach no other vendor's context, and Mesa puts its library into the global scope.
pub fn next_for_all_vendors(name: &CStr) -> Option<Function> {
    next(name).filter(|function| !Module::of_code(function.address()).is_some_and(|module| is_one_vendors(&module)))
}

pub fn is_osmesa(module: &Module) -> bool {
    search(module, c"OSMesaMakeCurrent").is_some_and(|function| module.holds(function.address()))
}

fn is_one_vendors(module: &Module) -> bool {
    static LAST_CLEARED: AtomicUsize = AtomicUsize::new(0);
    const MARKS: [&CStr; 4] = [c"__glx_Main", c"__egl_Main", c"_glapi_set_dispatch", c"OSMesaMakeCurrent"];
    if LAST_CLEARED.load(Relaxed) == module.bias {
        return false;
    }
    let defines = |mark: &&CStr| search(module, mark).is_some_and(|function| module.holds(function.address()));
    let is_vendors = MARKS.iter().any(defines) && !is_system_gl(module);
    if !is_vendors {
        LAST_CLEARED.store(module.bias, Relaxed);
    }
    is_vendors
}

/// The definition of `name` in a module or in the libraries that it links.
pub fn search(module: &Module, name: &CStr) -> Option<Function> {
    function_in(&reopen(module, 0)?, name)
}

fn function_in(library: &Handle, name: &CStr) -> Option<Function> {
    lookup(library.0, name)
}

/// The definition of `name` that the program itself would get.
pub fn global(name: &CStr) -> Option<Function> {
    dlsym_quietly(libc::RTLD_DEFAULT, name)
}

/// Leaves nothing for the program's `dlerror` to tell.
fn dlsym_quietly(handle: *mut c_void, name: &CStr) -> Option<Function> {
    // SAFETY: the handle is open or a pseudo-handle, and the name ends with NUL.
    let found = Function::new(unsafe { libc_dlsym()(handle, name.as_ptr()) });
    // SAFETY: no preconditions.
    unsafe { libc::dlerror() };
    found
}

/// Passes over glvet's own exports and over variables.
fn lookup(handle: *mut c_void, name: &CStr) -> Option<Function> {
    let found = dlsym_quietly(handle, name);
    let is_foreign_code = |module: Module| !module.holds(lookup as *const () as usize);
    found.filter(|function| Module::of_code(function.address()).is_some_and(is_foreign_code))
}

/// An open library whose raw handle can be compared and passed to the loader.
#[derive(PartialEq)]
struct Handle(*mut c_void);

impl Drop for Handle {
    fn drop(&mut self) {
        // SAFETY: the handle came from `dlopen`, and is closed once.
        drop(unsafe { Library::from_raw(self.0) });
    }
}

fn load(soname: &str) -> Option<Handle> {
    // SAFETY: it is the GL library that the program is calling.
    let library = unsafe { Library::open(Some(soname), RTLD_LAZY) };
    library.ok().map(|library| Handle(library.into_raw()))
}

/// A library that is loaded already. This goes straight to the C library, since tracers replace
/// `dlopen` with one that answers for every GL library with the tracer.
fn loaded(name: &CStr, flags: i32) -> Option<Handle> {
    type Dlopen = unsafe extern "C" fn(*const c_char, i32) -> *mut c_void;
    // SAFETY: the type is `dlopen`'s, the name ends with NUL, and `RTLD_NOLOAD` runs no constructor.
    let handle = unsafe { in_libc(c"dlopen").cast::<Dlopen>()(name.as_ptr(), RTLD_LAZY | libc::RTLD_NOLOAD | flags) };
    (!handle.is_null()).then(|| Handle(handle))
}

fn reopen(module: &Module, flags: i32) -> Option<Handle> {
    let is_library = !module.path.is_empty();
    is_library.then(|| loaded(&module.path, flags))?
}

/// Keeps a library loaded for good, since glvet holds on to its functions after any `dlclose`.
fn pin(module: &Module) {
    static LAST_PINNED: AtomicUsize = AtomicUsize::new(0);
    if LAST_PINNED.load(Relaxed) != module.bias && reopen(module, libc::RTLD_NODELETE).is_some() {
        LAST_PINNED.store(module.bias, Relaxed);
    }
}

/// Whether a module is the GL that any part of the process would get by asking for it by name, and
/// not a copy that the program keeps to itself, such as a bundled ANGLE.
pub fn is_system_gl(module: &Module) -> bool {
    let stem = |soname: &'static CStr| &soname.to_bytes()[..soname.count_bytes() - ".1".len()];
    let Some(soname) = SYSTEM_LIBRARIES.iter().find(|soname| module.file_name().starts_with(stem(soname))) else {
        return false;
    };
    let is_glvnd = || search(module, c"__glDispatchInit").is_some();
    is_glvnd() || (loaded(soname, 0) == reopen(module, 0) && is_on_library_path(module))
}

fn is_on_library_path(module: &Module) -> bool {
    let path = std::path::Path::new(OsStr::from_bytes(module.path.as_bytes()));
    let added = std::env::var_os("LD_LIBRARY_PATH").unwrap_or_default();
    let usual = ["/lib", "/lib64", "/usr/lib", "/usr/lib64", "/usr/local/lib", "/usr/local/lib64"].map(Into::into);
    let mut directories = std::env::split_paths(&added).chain(usual);
    directories
        .any(|directory| [directory.join("x86_64-linux-gnu"), directory].iter().any(|d| path.parent() == Some(d)))
}
