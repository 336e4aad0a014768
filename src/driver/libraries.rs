//! Telling the kinds of GL library apart.

use super::Module;
use super::loader::{self, Function};
use crate::system::cpu;
use std::ffi::{CStr, OsStr};
use std::os::unix::ffi::OsStrExt;
use std::path::Path;

const SYSTEM_LIBRARIES: [&str; 6] =
    ["libGL.so.1", "libOpenGL.so.0", "libGLESv2.so.2", "libGLESv1_CM.so.1", "libEGL.so.1", "libGLX.so.0"];

/// The definition of `name` that follows glvet's, unless it is one vendor's own. Those export `gl*` functions too, which
/// bypass libglvnd and so reach no other vendor's context, and Mesa puts its library into the global scope.
pub fn next_for_all_vendors(name: &CStr) -> Option<Function> {
    let (module, function) = after_glvet(name).find(|(module, _)| !is_one_vendors(module))?;
    if loader::is_pinned(&module) {
        return Some(function);
    }
    // Only the loader knows whether that library is in the global scope.
    loader::next(name).filter(|next| !Module::of_code(next.address()).is_some_and(|module| is_one_vendors(&module)))
}

/// In the order in which they were loaded.
pub fn after_glvet(name: &CStr) -> impl Iterator<Item = (Module, Function)> + use<> {
    let own_position = Module::glvet().position;
    loader::in_libraries(name).filter(move |(module, _)| module.position > own_position)
}

pub fn is_osmesa(module: &Module) -> bool {
    defines_function(module, c"OSMesaMakeCurrent")
}

pub fn is_one_vendors(module: &Module) -> bool {
    const MARKS: [&CStr; 4] = [c"__glx_Main", c"__egl_Main", c"_glapi_set_dispatch", c"OSMesaMakeCurrent"];
    !is_system_gl(module) && MARKS.iter().any(|mark| defines_function(module, mark))
}

fn defines_function(module: &Module, name: &CStr) -> bool {
    module.symbol(name).is_some_and(|address| module.holds(address))
}

/// Whether a module is the GL that any part of the process would get by asking for it by name, and
/// not a copy that the program keeps to itself, such as a bundled ANGLE.
pub fn is_system_gl(module: &Module) -> bool {
    let is_named_so = |soname: &&str| module.file_name().starts_with(&soname.as_bytes()[..soname.len() - ".1".len()]);
    let Some(soname) = SYSTEM_LIBRARIES.into_iter().find(is_named_so) else { return false };
    let path = Path::new(OsStr::from_bytes(module.path.as_bytes()));
    let is_found_by_soname = || path.with_file_name(soname).canonicalize().ok() == path.canonicalize().ok();
    module.links(c"libGLdispatch.so.0") || (is_on_library_path(path) && is_found_by_soname())
}

fn is_on_library_path(path: &Path) -> bool {
    let added = std::env::var_os("LD_LIBRARY_PATH").unwrap_or_default();
    let usual = ["/lib", "/lib64", "/usr/lib", "/usr/lib64", "/usr/local/lib", "/usr/local/lib64"].map(Into::into);
    let mut directories = std::env::split_paths(&added).chain(usual);
    directories.any(|directory| [directory.join(cpu::MULTIARCH), directory].iter().any(|d| path.parent() == Some(d)))
}
