//! Telling the frames that the user wrote from those of loaders, bindings and other libraries.

use glvet_core::record::Frame;
use glvet_core::text::{file_name, plain_name};

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Author {
    /// It only passes calls on.
    Wrapper,
    /// It is installed on the system, so it is the user's only if nothing else is.
    Library,
    User,
}

const FFI_MODULES: &str = "libffi _ctypes _cffi_backend";
const WRAPPER_MODULES: &str = "libepoxy libglbinding libGLEW liblwjgl libjogl libgluegen libjnidispatch mgl.cpython";
const WRAPPER_FUNCTIONS: &str = "glad_ epoxy_ gl3w __glew glbinding:: gl:: glow:: gleam:: QOpenGLFunctions \
    QOpenGLExtraFunctions Java_org_lwjgl std:: __gnu_cxx:: core:: _cgo_ org.lwjgl. jogamp. com.jogamp. java. jdk. sun. com.sun.";
const WRAPPER_PATHS: &str = "/OpenGL/GL /OpenGL/raw/ /OpenGL/platform/ /OpenGL/wrapper.py /OpenGL/latebind.py /OpenGL/lazywrapper.py \
    /OpenGL/error.py /pyglet/gl/ /moderngl/__init__.py <frozen";
const LIBRARY_FUNCTIONS: &str = "testing:: Catch:: doctest:: org.junit.";
const LIBRARY_FOLDERS: &str = "/usr/lib/ /usr/lib64/ /lib/ /lib64/ /usr/include/ /usr/local/include/ /rustc/";
const LIBRARY_PATHS: &str =
    "/site-packages/ /dist-packages/ /lib/python3 /.cargo/registry/ /go/pkg/mod/ /vcpkg_installed/ /.conan";

/// Sets [`Frame::glue`] throughout the stack of a call of `command`.
pub fn mark(stack: &mut [Frame], command: &str) {
    let authors: Vec<_> = stack.iter().map(|frame| author(frame, command)).collect();
    let is_told = |(frame, author): (&Frame, &Author)| *author == Author::User && frame.name().is_some();
    let least = if stack.iter().zip(&authors).any(is_told) { Author::User } else { Author::Library };
    stack.iter_mut().zip(authors).for_each(|(frame, author)| frame.glue = author < least);
}

fn author(frame: &Frame, command: &str) -> Author {
    let function = frame.name().map(plain_name).unwrap_or_default();
    let file = frame.file.as_deref().unwrap_or_default();
    let paths = || frame.module.as_deref().into_iter().chain([file]);
    let is_named_for_it = function.rsplit([':', '.']).next() == Some(command);
    let is_generated_code = frame.module.is_none() && frame.function.is_none();
    if is_named_for_it
        || is_generated_code
        || is_ffi(frame)
        || is_c_library(frame)
        || starts_with_any(module_name(frame), WRAPPER_MODULES)
        || starts_with_any(&function, WRAPPER_FUNCTIONS)
        || (frame.module.is_none() && contains_any(file, WRAPPER_PATHS))
    {
        return Author::Wrapper;
    }
    let is_installed = paths().any(|path| starts_with_any(path, LIBRARY_FOLDERS) || contains_any(path, LIBRARY_PATHS));
    if is_installed || starts_with_any(&function, LIBRARY_FUNCTIONS) { Author::Library } else { Author::User }
}

/// Whether the frame is part of the machinery by which any script calls any C function.
pub fn is_ffi(frame: &Frame) -> bool {
    starts_with_any(module_name(frame), FFI_MODULES)
}

pub fn is_c_library(frame: &Frame) -> bool {
    module_name(frame).starts_with("libc.so")
}

fn module_name(frame: &Frame) -> &str {
    frame.module.as_deref().map(file_name).unwrap_or_default()
}

fn starts_with_any(text: &str, starts: &str) -> bool {
    starts.split(' ').any(|start| text.starts_with(start))
}

fn contains_any(text: &str, parts: &str) -> bool {
    parts.split(' ').any(|part| text.contains(part))
}
