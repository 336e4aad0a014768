//! The GL calls that glvet makes for itself.
//!
//! A command that the context does not offer is never called: its method gives `None`. The caller
//! must pass only enums and names that are valid in the context, so that no call raises an error.

use super::Symbol;
use glvet_core::gl::Command;
use glvet_core::gl::enums::*;
use glvet_core::gl::{Extent, Image, Object, ObjectKind, TextureKind};
use glvet_core::rules::SampleCounts;
use glvet_core::text;
use std::ffi::{CStr, c_char, c_void};

pub type GetError = unsafe extern "C" fn() -> u32;
pub type DebugCallback = unsafe extern "C-unwind" fn(u32, u32, u32, u32, i32, *const c_char, *const c_void);

macro_rules! functions {
    ($($field:ident: fn($($parameter:ty),*) $(-> $result:ty)? = $($command:ident)|+;)*) => {
        /// The driver as one context sees it. It may be used only while that context is current.
        #[derive(Default)]
        pub struct Driver {
            $($field: Option<unsafe extern "C" fn($($parameter),*) $(-> $result)?>),*
        }

        impl Driver {
            pub(super) fn load(offered: impl Fn(Command) -> bool) -> Self {
                let first = |names: &[Command]| Symbol::Gl(*names.iter().find(|name| offered(**name))?).real();
                // SAFETY: each field has the C signature of its commands.
                Self { $($field: first(&[$(Command::$command),+]).map(|function| unsafe { function.cast() })),* }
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
    get_attachment: fn(u32, u32, u32, *mut i32)
        = glGetFramebufferAttachmentParameteriv | glGetFramebufferAttachmentParameterivEXT;
    get_named_attachment: fn(u32, u32, u32, *mut i32) = glGetNamedFramebufferAttachmentParameteriv;
    check_framebuffer: fn(u32) -> u32 = glCheckFramebufferStatus | glCheckFramebufferStatusEXT;

    bind_texture: fn(u32, u32) = glBindTexture;
    bind_renderbuffer: fn(u32, u32) = glBindRenderbuffer | glBindRenderbufferEXT;

    is_texture: fn(u32) -> u8 = glIsTexture;
    is_renderbuffer: fn(u32) -> u8 = glIsRenderbuffer | glIsRenderbufferEXT;
    is_framebuffer: fn(u32) -> u8 = glIsFramebuffer | glIsFramebufferEXT;
    is_buffer: fn(u32) -> u8 = glIsBuffer;
    is_sampler: fn(u32) -> u8 = glIsSampler;
    is_shader: fn(u32) -> u8 = glIsShader;
    is_program: fn(u32) -> u8 = glIsProgram;
    is_pipeline: fn(u32) -> u8 = glIsProgramPipeline;
    is_vertex_array: fn(u32) -> u8 = glIsVertexArray;
    is_query: fn(u32) -> u8 = glIsQuery;
    is_transform_feedback: fn(u32) -> u8 = glIsTransformFeedback;

    get_label: fn(u32, u32, i32, *mut i32, *mut u8) = glGetObjectLabel | glGetObjectLabelKHR;
    control_messages: fn(u32, u32, u32, i32, *const u32, u8) = glDebugMessageControl | glDebugMessageControlKHR;
    insert_message: fn(u32, u32, u32, u32, i32, *const c_char) = glDebugMessageInsert | glDebugMessageInsertKHR;
}

/// Calls one of the functions above, or returns `None` from the enclosing method.
macro_rules! call {
    ($function:expr, $($argument:expr),*) => {{
        let function = $function?;
        // SAFETY: the context is current, and each pointer has room for what the query writes.
        unsafe { function($($argument),*) }
    }};
}

/// The same for a query that writes integers through its last parameter. A driver that has lost its
/// context writes nothing, which gives `None`.
macro_rules! ask {
    ($function:expr, $($argument:expr),*) => {{
        let mut answer = [i32::MIN; 4];
        call!($function, $($argument,)* answer.as_mut_ptr());
        Some(answer[0]).filter(|&answer| answer != i32::MIN)
    }};
}

impl Driver {
    pub fn error_function(&self) -> Option<GetError> {
        self.get_error
    }

    /// Reads and clears the driver's error flag.
    pub fn take_error(&self) -> u32 {
        let take = || Some(call!(self.get_error,));
        take().unwrap_or(GL_NO_ERROR)
    }

    /// For queries with at most four values; this is the first.
    pub fn integer(&self, query: u32) -> Option<i32> {
        ask!(self.get_integer, query)
    }

    pub fn unsigned(&self, query: u32) -> Option<u32> {
        self.integer(query).map(|value| value as u32)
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

    pub fn sample_counts(&self, target: u32, format: u32) -> Option<SampleCounts> {
        let mut counts = SampleCounts::default();
        let listed = ask!(self.get_format, target, format, GL_NUM_SAMPLE_COUNTS, 1)?.min(counts.0.len() as i32);
        if listed > 0 {
            call!(self.get_format, target, format, GL_SAMPLES, listed, counts.0.as_mut_ptr());
        }
        Some(counts)
    }

    pub fn texture_parameter(&self, kind: TextureKind, parameter: u32) -> Option<i32> {
        ask!(self.get_bound_texture, kind.target(), parameter)
    }

    /// Any name may be given.
    pub fn texture_kind(&self, name: u32) -> Option<TextureKind> {
        self.get_named_texture?;
        self.exists(ObjectKind::Texture.named(name)).filter(|&exists| exists)?;
        TextureKind::of(ask!(self.get_named_texture, name, GL_TEXTURE_TARGET)? as u32)
    }

    pub fn level_parameter(&self, target: u32, level: i32, parameter: u32) -> Option<i32> {
        ask!(self.get_level, target, level, parameter)
    }

    /// An image with no texels cannot be told from none.
    pub fn image(&self, target: u32, level: i32, has_borders: bool) -> Option<Image> {
        let get = |parameter| self.level_parameter(target, level, parameter);
        let size = Extent([get(GL_TEXTURE_WIDTH)?, get(GL_TEXTURE_HEIGHT)?, get(GL_TEXTURE_DEPTH)?]);
        if size.is_empty() {
            return Some(Image::UNDEFINED);
        }
        let border = if has_borders { get(GL_TEXTURE_BORDER)? } else { 0 };
        Some(Image { size, border, format: get(GL_TEXTURE_INTERNAL_FORMAT)? as u32 })
    }

    pub fn renderbuffer_parameter(&self, parameter: u32) -> Option<i32> {
        ask!(self.get_renderbuffer, GL_RENDERBUFFER, parameter)
    }

    pub fn buffer_parameter(&self, target: u32, parameter: u32) -> Option<i32> {
        ask!(self.get_buffer, target, parameter)
    }

    pub fn buffer_size(&self, target: u32) -> Option<u64> {
        if self.get_large_buffer.is_none() {
            return self.buffer_parameter(target, GL_BUFFER_SIZE).filter(|&size| size < i32::MAX)?.try_into().ok();
        }
        let mut size = -1;
        call!(self.get_large_buffer, target, GL_BUFFER_SIZE, &raw mut size);
        size.try_into().ok()
    }

    pub fn attachment_parameter(&self, target: u32, point: u32, parameter: u32) -> Option<i32> {
        ask!(self.get_attachment, target, point, parameter)
    }

    pub fn named_attachment_parameter(&self, framebuffer: u32, point: u32, parameter: u32) -> Option<i32> {
        ask!(self.get_named_attachment, framebuffer, point, parameter)
    }

    pub fn framebuffer_status(&self, target: u32) -> Option<u32> {
        Some(call!(self.check_framebuffer, target))
    }

    /// Runs `query` with a texture or renderbuffer bound to `target`, and then puts back what was
    /// there. That cannot be done for an object which has been deleted meanwhile, so then it gives `None`.
    pub fn with_bound<T>(
        &self,
        object: Object,
        target: u32,
        binding: u32,
        query: impl FnOnce() -> Option<T>,
    ) -> Option<T> {
        let bind = if object.kind == ObjectKind::Texture { self.bind_texture } else { self.bind_renderbuffer };
        let previous = self.unsigned(binding)?;
        if !self.exists(object)? || (previous != 0 && !self.exists(object.kind.named(previous))?) {
            return None;
        }
        call!(bind, target, object.name);
        let answer = query();
        call!(bind, target, previous);
        answer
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

    /// Any name may be given.
    pub fn label(&self, object: Object) -> Option<String> {
        self.get_label?;
        self.exists(object).filter(|&exists| exists && object.name != 0)?;
        let (mut label, mut length) = ([0; 1024], 0);
        call!(self.get_label, object.kind as u32, object.name, label.len() as i32, &raw mut length, label.as_mut_ptr());
        label.get(..length as usize).filter(|label| !label.is_empty()).map(text::from_bytes)
    }

    /// The program's debug callback and its user parameter.
    pub fn debug_callback(&self) -> Option<(DebugCallback, *const c_void)> {
        let (mut callback, mut user) = (None::<DebugCallback>, std::ptr::null_mut());
        call!(self.get_pointer, GL_DEBUG_CALLBACK_FUNCTION, (&raw mut callback).cast());
        call!(self.get_pointer, GL_DEBUG_CALLBACK_USER_PARAM, &raw mut user);
        Some((callback?, user))
    }

    /// Adds a third party's error to the debug message log, whatever the program filters out.
    pub fn log_error(&self, id: u32, message: &CStr) -> Option<()> {
        let (source, kind) = (GL_DEBUG_SOURCE_THIRD_PARTY, GL_DEBUG_TYPE_ERROR);
        call!(self.control_messages, source, kind, GL_DONT_CARE, 1, &raw const id, 1);
        call!(self.insert_message, source, kind, id, GL_DEBUG_SEVERITY_HIGH, -1, message.as_ptr());
        Some(())
    }
}

fn owned(string: *const c_char) -> Option<String> {
    // SAFETY: GL's strings end with NUL, and live as long as the context.
    (!string.is_null()).then(|| text::from_bytes(unsafe { CStr::from_ptr(string) }.to_bytes()))
}
