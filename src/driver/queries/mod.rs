//! The GL calls that glvet makes for itself.
//!
//! A command that the context does not offer is never called: its method gives `None`. The caller
//! must pass only enums and names that are valid in the context, so that no call raises an error.

use super::{Symbol, WindowSystem};
use glvet_core::gl::Command;
use glvet_core::gl::enums::*;
use glvet_core::gl::{GlslType, Object, ObjectKind};
use glvet_core::text;
use std::cell::Cell;
use std::ffi::{CStr, c_char, c_void};

type DebugCallback = unsafe extern "C-unwind" fn(u32, u32, u32, u32, i32, *const c_char, *const c_void);

pub type GetError = unsafe extern "C" fn() -> u32;

macro_rules! functions {
    ($($field:ident: fn($($parameter:ty),*) $(-> $result:ty)? = $($command:ident)|+;)*) => {
        /// The driver as one context sees it. It may be used only while that context is current.
        #[derive(Default)]
        pub struct Driver {
            /// A display list is being compiled, and would take in any call that changes state.
            pub is_compiling: Cell<bool>,
            pub system: WindowSystem,
            $($field: Option<unsafe extern "C" fn($($parameter),*) $(-> $result)?>),*
        }

        impl Driver {
            pub(super) fn load(system: WindowSystem, offered: impl Fn(Command) -> bool) -> Self {
                let first = |names: &[Command]| Symbol::Gl(*names.iter().find(|name| offered(**name))?).real_in(system);
                // SAFETY: each field has the C signature of its commands.
                Self { is_compiling: Cell::new(false), system, $($field: first(&[$(Command::$command),+]).map(|function| unsafe { function.cast() })),* }
            }
        }
    };
}

functions! {
    get_error: fn() -> u32 = glGetError;
    get_integer: fn(u32, *mut i32) = glGetIntegerv;
    get_pointer: fn(u32, *mut *mut c_void) = glGetPointerv | glGetPointervKHR;
    get_string: fn(u32) -> *const c_char = glGetString;
    get_indexed_string: fn(u32, u32) -> *const c_char = glGetStringi;
    is_enabled: fn(u32) -> u8 = glIsEnabled;
    get_format: fn(u32, u32, u32, i32, *mut i32) = glGetInternalformativ;

    get_bound_texture: fn(u32, u32, *mut i32) = glGetTexParameteriv;
    get_named_texture: fn(u32, u32, *mut i32) = glGetTextureParameteriv;
    get_level: fn(u32, i32, u32, *mut i32) = glGetTexLevelParameteriv;
    get_renderbuffer: fn(u32, u32, *mut i32) = glGetRenderbufferParameteriv | glGetRenderbufferParameterivEXT;
    get_buffer: fn(u32, u32, *mut i32) = glGetBufferParameteriv;
    get_large_buffer: fn(u32, u32, *mut i64) = glGetBufferParameteri64v;
    get_named_buffer: fn(u32, u32, *mut i64) = glGetNamedBufferParameteri64v;
    get_buffer_data: fn(u32, isize, isize, *mut u8) = glGetBufferSubData;
    get_named_data: fn(u32, isize, isize, *mut u8) = glGetNamedBufferSubData;
    map_buffer: fn(u32, isize, isize, u32) -> *const u8 = glMapBufferRange;
    unmap_buffer: fn(u32) -> u8 = glUnmapBuffer;
    get_attachment: fn(u32, u32, u32, *mut i32)
        = glGetFramebufferAttachmentParameteriv | glGetFramebufferAttachmentParameterivEXT;
    get_named_attachment: fn(u32, u32, u32, *mut i32) = glGetNamedFramebufferAttachmentParameteriv;
    check_framebuffer: fn(u32) -> u32 = glCheckFramebufferStatus | glCheckFramebufferStatusEXT;

    check_named_framebuffer: fn(u32, u32) -> u32 = glCheckNamedFramebufferStatus;
    get_indexed_integer: fn(u32, u32, *mut i32) = glGetIntegeri_v;
    get_large_indexed: fn(u32, u32, *mut i64) = glGetInteger64i_v;
    get_sampler: fn(u32, u32, *mut i32) = glGetSamplerParameteriv;

    get_program: fn(u32, u32, *mut i32) = glGetProgramiv;
    get_shader: fn(u32, u32, *mut i32) = glGetShaderiv;
    get_pipeline: fn(u32, u32, *mut i32) = glGetProgramPipelineiv | glGetProgramPipelineivEXT;
    get_program_log: fn(u32, i32, *mut i32, *mut u8) = glGetProgramInfoLog;
    get_shader_log: fn(u32, i32, *mut i32, *mut u8) = glGetShaderInfoLog;
    get_shader_source: fn(u32, i32, *mut i32, *mut u8) = glGetShaderSource;
    get_attached_shaders: fn(u32, i32, *mut i32, *mut u32) = glGetAttachedShaders;
    get_active_uniform: fn(u32, u32, i32, *mut i32, *mut i32, *mut u32, *mut u8) = glGetActiveUniform;
    get_uniform_location: fn(u32, *const c_char) -> i32 = glGetUniformLocation;
    get_uniform: fn(u32, i32, *mut i32) = glGetUniformiv;
    get_active_input: fn(u32, u32, i32, *mut i32, *mut i32, *mut u32, *mut u8) = glGetActiveAttrib;
    get_captured_output: fn(u32, u32, i32, *mut i32, *mut i32, *mut u32, *mut u8) = glGetTransformFeedbackVarying;
    get_input_location: fn(u32, *const c_char) -> i32 = glGetAttribLocation;
    get_block: fn(u32, u32, u32, *mut i32) = glGetActiveUniformBlockiv;
    get_block_name: fn(u32, u32, i32, *mut i32, *mut u8) = glGetActiveUniformBlockName;
    get_uniforms: fn(u32, i32, *const u32, u32, *mut i32) = glGetActiveUniformsiv;
    get_resource: fn(u32, u32, u32, i32, *const u32, i32, *mut i32, *mut i32) = glGetProgramResourceiv;
    get_resource_name: fn(u32, u32, u32, i32, *mut i32, *mut u8) = glGetProgramResourceName;
    get_interface: fn(u32, u32, u32, *mut i32) = glGetProgramInterfaceiv;
    is_named_string: fn(i32, *const u8) -> u8 = glIsNamedStringARB;
    get_named_string_parameter: fn(i32, *const u8, u32, *mut i32) = glGetNamedStringivARB;
    get_named_string: fn(i32, *const u8, i32, *mut i32, *mut u8) = glGetNamedStringARB;
    get_stage: fn(u32, u32, u32, *mut i32) = glGetProgramStageiv;
    get_pipeline_log: fn(u32, i32, *mut i32, *mut u8) = glGetProgramPipelineInfoLog | glGetProgramPipelineInfoLogEXT;

    get_attribute: fn(u32, u32, *mut i32) = glGetVertexAttribiv;
    get_attribute_value: fn(u32, u32, *mut f32) = glGetVertexAttribfv;
    get_attribute_pointer: fn(u32, u32, *mut *mut c_void) = glGetVertexAttribPointerv;
    get_query: fn(u32, u32, *mut i32) = glGetQueryiv | glGetQueryivEXT;
    get_indexed_query: fn(u32, u32, u32, *mut i32) = glGetQueryIndexediv;

    enable: fn(u32) = glEnable;
    disable: fn(u32) = glDisable;
    active_texture: fn(u32) = glActiveTexture;
    client_active_texture: fn(u32) = glClientActiveTexture;
    bind_buffer: fn(u32, u32) = glBindBuffer;
    bind_texture: fn(u32, u32) = glBindTexture;
    bind_renderbuffer: fn(u32, u32) = glBindRenderbuffer | glBindRenderbufferEXT;

    is_texture: fn(u32) -> u8 = glIsTexture;
    is_renderbuffer: fn(u32) -> u8 = glIsRenderbuffer | glIsRenderbufferEXT;
    is_framebuffer: fn(u32) -> u8 = glIsFramebuffer | glIsFramebufferEXT;
    is_buffer: fn(u32) -> u8 = glIsBuffer;
    is_sampler: fn(u32) -> u8 = glIsSampler;
    is_shader: fn(u32) -> u8 = glIsShader;
    is_program: fn(u32) -> u8 = glIsProgram;
    is_pipeline: fn(u32) -> u8 = glIsProgramPipeline | glIsProgramPipelineEXT;
    is_vertex_array: fn(u32) -> u8 = glIsVertexArray | glIsVertexArrayOES;
    is_query: fn(u32) -> u8 = glIsQuery | glIsQueryEXT;
    is_transform_feedback: fn(u32) -> u8 = glIsTransformFeedback;
    is_sync: fn(usize) -> u8 = glIsSync;

    get_label: fn(u32, u32, i32, *mut i32, *mut u8) = glGetObjectLabel | glGetObjectLabelKHR;
    control_messages: fn(u32, u32, u32, i32, *const u32, u8) = glDebugMessageControl | glDebugMessageControlKHR;
    set_callback: fn(Option<DebugCallback>, *const c_void) = glDebugMessageCallback | glDebugMessageCallbackKHR;
    push_group: fn(u32, u32, i32, *const c_char) = glPushDebugGroup | glPushDebugGroupKHR;
    pop_group: fn() = glPopDebugGroup | glPopDebugGroupKHR;
    insert_message: fn(u32, u32, u32, u32, i32, *const c_char) = glDebugMessageInsert | glDebugMessageInsertKHR;
}

/// As `call!`, for a query that writes integers through its last parameter. A driver that has lost its
/// context writes nothing, which gives `None`.
macro_rules! ask {
    ($function:expr, $($argument:expr),*) => {{
        let mut answer = [i32::MIN; 4];
        call!($function, $($argument,)* answer.as_mut_ptr());
        Some(answer[0]).filter(|&answer| answer != i32::MIN)
    }};
}

const NAME_BYTES: i32 = 1024;

/// The same for a query whose last parameters are the room, the length and the text. Those after `;` come before the text.
macro_rules! ask_text {
    ($room:expr, $function:expr, $($argument:expr),* $(; $($later:expr),*)?) => {{
        let (mut bytes, mut length) = (vec![0; $room as usize], 0);
        call!($function, $($argument,)* $room, &raw mut length, $($($later,)*)? bytes.as_mut_ptr());
        bytes.get(..length as usize).map(glvet_core::text::from_bytes)
    }};
}

mod buffers;
mod debug;
mod images;
mod names;
mod programs;
mod vertices;

/// A uniform, an input or a captured output.
pub struct Active {
    pub name: String,
    /// Its elements, or 1.
    pub length: i32,
    /// `None` for a type that glvet does not know.
    pub glsl: Option<GlslType>,
}

impl Driver {
    pub fn error_function(&self) -> Option<GetError> {
        self.get_error
    }

    /// For calls that a display list would record.
    fn for_change<F>(&self, function: Option<F>) -> Option<F> {
        function.filter(|_| !self.is_compiling.get())
    }

    /// Reads and clears the driver's error flag.
    pub fn take_error(&self) -> u32 {
        let take = || Some(call!(self.get_error));
        take().unwrap_or(GL_NO_ERROR)
    }

    /// For queries with at most four values; this is the first.
    pub fn integer(&self, query: u32) -> Option<i32> {
        ask!(self.get_integer, query)
    }

    /// For a query of four values.
    pub fn integers(&self, query: u32) -> Option<[i32; 4]> {
        let mut answer = [i32::MIN; 4];
        call!(self.get_integer, query, answer.as_mut_ptr());
        (answer[0] != i32::MIN).then_some(answer)
    }

    pub fn unsigned(&self, query: u32) -> Option<u32> {
        self.integer(query).map(|value| value as u32)
    }

    pub fn indexed(&self, query: u32, index: u32) -> Option<i64> {
        if self.get_large_indexed.is_none() {
            return ask!(self.get_indexed_integer, query, index).map(i64::from);
        }
        let mut answer = [i64::MIN; 4];
        call!(self.get_large_indexed, query, index, answer.as_mut_ptr());
        Some(answer[0]).filter(|&answer| answer != i64::MIN)
    }

    pub fn active_query(&self, target: u32, stream: u32) -> Option<u32> {
        let name = match stream {
            0 => ask!(self.get_query, target, GL_CURRENT_QUERY),
            _ => ask!(self.get_indexed_query, target, stream, GL_CURRENT_QUERY),
        };
        name.map(|name| name as u32)
    }

    pub fn is_sync(&self, handle: usize) -> Option<bool> {
        Some(call!(self.is_sync, handle) != 0)
    }

    pub fn is_enabled(&self, capability: u32) -> Option<bool> {
        Some(call!(self.is_enabled, capability) != 0)
    }

    pub fn string(&self, query: u32) -> Option<String> {
        owned(call!(self.get_string, query))
    }

    pub(super) fn indexed_string(&self, query: u32, index: u32) -> Option<String> {
        owned(call!(self.get_indexed_string, query, index))
    }

    pub fn exists(&self, object: Object) -> Option<bool> {
        let function = match object.kind {
            ObjectKind::Texture => self.is_texture,
            ObjectKind::Renderbuffer => self.is_renderbuffer,
            ObjectKind::Framebuffer => self.is_framebuffer,
            ObjectKind::Buffer => self.is_buffer,
            ObjectKind::Sampler => self.is_sampler,
            ObjectKind::Shader => self.is_shader,
            ObjectKind::Program => self.is_program,
            ObjectKind::Pipeline => self.is_pipeline,
            ObjectKind::VertexArray => self.is_vertex_array,
            ObjectKind::Query => self.is_query,
            ObjectKind::TransformFeedback => self.is_transform_feedback,
        };
        Some(call!(function, object.name) != 0)
    }
}

fn owned(string: *const c_char) -> Option<String> {
    // SAFETY: GL's strings end with NUL, and live as long as the context.
    (!string.is_null()).then(|| text::from_bytes(unsafe { CStr::from_ptr(string) }.to_bytes()))
}
