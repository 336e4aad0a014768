//! The GL calls with which glvet draws and reads pixels for itself. Each change is made in a [`Scope`], which undoes it.
//!
//! As with the queries, a command that the context does not offer gives `None`, and the caller must pass only what is valid.

use super::{Driver, Function, Symbol};
use glvet_core::gl::{Command, Device, ObjectKind};
use std::cell::RefCell;
use std::ffi::{c_char, c_void};

/// Floats, signed and unsigned integers by their rows; then matrices by their columns and rows.
#[rustfmt::skip]
const SETTERS: [Command; 21] = [
    Command::glUniform1fv, Command::glUniform2fv, Command::glUniform3fv, Command::glUniform4fv,
    Command::glUniform1iv, Command::glUniform2iv, Command::glUniform3iv, Command::glUniform4iv,
    Command::glUniform1uiv, Command::glUniform2uiv, Command::glUniform3uiv, Command::glUniform4uiv,
    Command::glUniformMatrix2fv, Command::glUniformMatrix2x3fv, Command::glUniformMatrix2x4fv,
    Command::glUniformMatrix3x2fv, Command::glUniformMatrix3fv, Command::glUniformMatrix3x4fv,
    Command::glUniformMatrix4x2fv, Command::glUniformMatrix4x3fv, Command::glUniformMatrix4fv,
];

macro_rules! tools {
    ($($field:ident: fn($($parameter:ty),*) $(-> $result:ty)? = $($command:ident)|+;)*) => {
        pub struct Tools {
            /// By [`SETTERS`].
            set_uniform: Vec<Option<Function>>,
            $($field: Option<unsafe extern "C" fn($($parameter),*) $(-> $result)?>),*
        }

        impl Tools {
            pub fn load(driver: &Driver, device: &Device) -> Self {
                let first = |names: &[Command]| Symbol::Gl(*names.iter().find(|name| name.is_offered_by(device))?).real_in(driver.system);
                let set_uniform = SETTERS.iter().map(|&command| first(&[command])).collect();
                // SAFETY: each field has the C signature of its commands.
                Self { set_uniform, $($field: first(&[$(Command::$command),+]).map(|function| unsafe { function.cast() })),* }
            }
        }
    };
}

tools! {
    get_floats: fn(u32, *mut f32) = glGetFloatv;
    finish: fn() = glFinish;
    get_indexed: fn(u32, u32, *mut i32) = glGetIntegeri_v | glGetIntegerIndexedvEXT;
    enable: fn(u32) = glEnable;
    disable: fn(u32) = glDisable;
    enable_indexed: fn(u32, u32) = glEnablei | glEnableiOES | glEnableiEXT | glEnableiNV | glEnableIndexedEXT;
    disable_indexed: fn(u32, u32) = glDisablei | glDisableiOES | glDisableiEXT | glDisableiNV | glDisableIndexedEXT;
    color_mask: fn(u8, u8, u8, u8) = glColorMask;
    color_mask_indexed: fn(u32, u8, u8, u8, u8) = glColorMaski | glColorMaskiOES | glColorMaskiEXT | glColorMaskIndexedEXT;
    viewport: fn(i32, i32, i32, i32) = glViewport;
    indexed_viewport: fn(u32, f32, f32, f32, f32) = glViewportIndexedf | glViewportIndexedfOES | glViewportIndexedfNV;
    scissor: fn(i32, i32, i32, i32) = glScissor;
    indexed_scissor: fn(u32, i32, i32, i32, i32) = glScissorIndexed | glScissorIndexedOES | glScissorIndexedNV;
    blend_function: fn(u32, u32, u32, u32) = glBlendFuncSeparate;
    indexed_blend_function: fn(u32, u32, u32, u32, u32) = glBlendFuncSeparatei | glBlendFuncSeparateiARB | glBlendFuncSeparateiOES | glBlendFuncSeparateiEXT;
    blend_equation: fn(u32, u32) = glBlendEquationSeparate;
    indexed_blend_equation: fn(u32, u32, u32) = glBlendEquationSeparatei | glBlendEquationSeparateiARB | glBlendEquationSeparateiOES | glBlendEquationSeparateiEXT;
    get_light: fn(u32, u32, *mut f32) = glGetLightfv;
    get_material: fn(u32, u32, *mut f32) = glGetMaterialfv;
    get_environment: fn(u32, u32, *mut f32) = glGetTexEnvfv;
    get_generation: fn(u32, u32, *mut f32) = glGetTexGenfv;
    point_size: fn(f32) = glPointSize;
    depth_mask: fn(u8) = glDepthMask;
    depth_function: fn(u32) = glDepthFunc;
    stencil_actions: fn(u32, u32, u32, u32) = glStencilOpSeparate;

    make_queries: fn(i32, *mut u32) = glGenQueries | glGenQueriesEXT;
    delete_queries: fn(i32, *const u32) = glDeleteQueries | glDeleteQueriesEXT;
    begin_query: fn(u32, u32) = glBeginQuery | glBeginQueryEXT;
    end_query: fn(u32) = glEndQuery | glEndQueryEXT;
    get_query_object: fn(u32, u32, *mut u32) = glGetQueryObjectuiv | glGetQueryObjectuivEXT;

    pixel_store: fn(u32, i32) = glPixelStorei;
    read_buffer: fn(u32) = glReadBuffer;
    read_pixels: fn(i32, i32, i32, i32, u32, u32, *mut u8) = glReadPixels;
    get_texture_image: fn(u32, i32, u32, u32, *mut u8) = glGetTexImage;
    make_framebuffers: fn(i32, *mut u32) = glGenFramebuffers;
    delete_framebuffers: fn(i32, *const u32) = glDeleteFramebuffers;
    bind_framebuffer: fn(u32, u32) = glBindFramebuffer;
    make_renderbuffers: fn(i32, *mut u32) = glGenRenderbuffers;
    delete_renderbuffers: fn(i32, *const u32) = glDeleteRenderbuffers;
    bind_renderbuffer: fn(u32, u32) = glBindRenderbuffer;
    renderbuffer_storage: fn(u32, u32, i32, i32) = glRenderbufferStorage;
    attach_renderbuffer: fn(u32, u32, u32, u32) = glFramebufferRenderbuffer;
    blit: fn(i32, i32, i32, i32, i32, i32, i32, i32, u32, u32) = glBlitFramebuffer;
    attach_texture: fn(u32, u32, u32, u32, i32) = glFramebufferTexture2D;
    make_textures: fn(i32, *mut u32) = glGenTextures;
    delete_textures: fn(i32, *const u32) = glDeleteTextures;
    active_texture: fn(u32) = glActiveTexture;
    bind_texture: fn(u32, u32) = glBindTexture;
    flat_storage: fn(u32, i32, u32, i32, i32) = glTexStorage2D;
    deep_storage: fn(u32, i32, u32, i32, i32, i32) = glTexStorage3D;
    texture_parameter: fn(u32, u32, i32) = glTexParameteri;
    clear_buffer: fn(u32, i32, *const f32) = glClearBufferfv;

    make_buffers: fn(i32, *mut u32) = glGenBuffers;
    delete_buffers: fn(i32, *const u32) = glDeleteBuffers;
    bind_buffer: fn(u32, u32) = glBindBuffer;
    bind_buffer_base: fn(u32, u32, u32) = glBindBufferBase;
    bind_buffer_range: fn(u32, u32, u32, isize, isize) = glBindBufferRange;
    buffer_data: fn(u32, isize, *const u8, u32) = glBufferData;
    copy_buffer: fn(u32, u32, isize, isize, isize) = glCopyBufferSubData;
    memory_barrier: fn(u32) = glMemoryBarrier;
    make_feedbacks: fn(i32, *mut u32) = glGenTransformFeedbacks;
    delete_feedbacks: fn(i32, *const u32) = glDeleteTransformFeedbacks;
    bind_feedback: fn(u32, u32) = glBindTransformFeedback;
    begin_capture: fn(u32) = glBeginTransformFeedback;
    end_capture: fn() = glEndTransformFeedback;

    make_shader: fn(u32) -> u32 = glCreateShader;
    delete_shader: fn(u32) = glDeleteShader;
    shader_source: fn(u32, i32, *const *const u8, *const i32) = glShaderSource;
    compile: fn(u32) = glCompileShader;
    make_program: fn() -> u32 = glCreateProgram;
    delete_program: fn(u32) = glDeleteProgram;
    attach_shader: fn(u32, u32) = glAttachShader;
    detach_shader: fn(u32, u32) = glDetachShader;
    bind_input: fn(u32, u32, *const c_char) = glBindAttribLocation;
    capture_outputs: fn(u32, i32, *const *const c_char, u32) = glTransformFeedbackVaryings;
    output_location: fn(u32, *const c_char) -> i32 = glGetFragDataLocation;
    link: fn(u32) = glLinkProgram;
    use_program: fn(u32) = glUseProgram;
    get_float_uniform: fn(u32, i32, *mut c_void) = glGetUniformfv;
    get_signed_uniform: fn(u32, i32, *mut c_void) = glGetUniformiv;
    get_unsigned_uniform: fn(u32, i32, *mut c_void) = glGetUniformuiv;
    bind_block: fn(u32, u32, u32) = glUniformBlockBinding;
    bind_storage_block: fn(u32, u32, u32) = glShaderStorageBlockBinding;
}

/// Has the scope make this call when it ends.
macro_rules! afterwards {
    ($scope:expr, $function:ident $(, $argument:expr)*) => {{
        let function = $scope.tools.$function?;
        // SAFETY: as for `call!`. A scope does not outlive the program's call.
        $scope.undo.borrow_mut().push(Box::new(move || unsafe { function($($argument),*) }));
    }};
}

mod capture;
mod pixels;
mod shaders;
pub mod sheet;
mod storage;
mod switches;
mod textures;

/// The fixed functions whose parameters have a query of their own.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum FixedFunction {
    Light,
    Material,
    Environment,
    Generation,
}

/// Changes to the context and objects of glvet's own, which last until this is dropped.
pub struct Scope<'a> {
    driver: &'a Driver,
    device: &'a Device,
    tools: &'a Tools,
    undo: RefCell<Vec<Box<dyn FnOnce()>>>,
}

impl Tools {
    /// `None` while a display list is compiled, which would take the changes in.
    pub fn scope<'a>(&'a self, driver: &'a Driver, device: &'a Device) -> Option<Scope<'a>> {
        (!driver.is_compiling.get()).then(|| Scope { driver, device, tools: self, undo: RefCell::default() })
    }
}

impl Scope<'_> {
    /// One within this, which can end sooner.
    pub fn inner(&self) -> Self {
        Self { undo: RefCell::default(), ..*self }
    }

    /// Waits for all that the driver has been given.
    pub fn finish(&self) -> Option<()> {
        call!(self.tools.finish);
        Some(())
    }

    /// For a query of at most 16 values.
    pub fn floats(&self, query: u32) -> Option<[f32; 16]> {
        let mut values = [0.0; 16];
        call!(self.tools.get_floats, query, values.as_mut_ptr());
        Some(values)
    }

    pub fn fixed_parameter(&self, function: FixedFunction, target: u32, parameter: u32) -> Option<[f32; 4]> {
        let (tools, mut values) = (self.tools, [0.0; 4]);
        let getters = [tools.get_light, tools.get_material, tools.get_environment, tools.get_generation];
        call!(getters[function as usize], target, parameter, values.as_mut_ptr());
        Some(values)
    }

    /// What is bound now, if it can be bound again: a deleted object that is still bound cannot.
    fn rebindable(&self, binding: u32, kind: ObjectKind) -> Option<u32> {
        let name = self.driver.unsigned(binding)?;
        (name == 0 || self.driver.exists(kind.named(name))?).then_some(name)
    }

    fn bind_buffer(&self, target: u32, binding: u32, name: u32) -> Option<()> {
        let before = self.rebindable(binding, ObjectKind::Buffer)?;
        if before != name {
            afterwards!(self, bind_buffer, target, before);
            call!(self.tools.bind_buffer, target, name);
        }
        Some(())
    }
}

impl Drop for Scope<'_> {
    fn drop(&mut self) {
        self.undo.take().into_iter().rev().for_each(|undo| undo());
    }
}
