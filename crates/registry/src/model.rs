//! Commands and enums as plain data.

pub struct Command {
    pub name: String,
    pub result: CType,
    pub parameters: Vec<Parameter>,
    pub alias_of: Option<String>,
    pub origin: Origin,
}

pub struct Parameter {
    pub name: String,
    pub c_type: CType,
    pub group: Option<String>,
    /// Of the array that it points to, where the registry gives a plain one.
    pub length: Option<Length>,
}

#[derive(Clone, Copy)]
pub enum Length {
    Fixed(usize),
    /// So many elements for each that the parameter `count` gives.
    TimesCount(usize),
}

pub struct CType {
    /// The name with no qualifiers, such as `GLenum` or `void`.
    pub base: String,
    pub indirections: usize,
    pub constant: bool,
}

pub struct Enum {
    pub value: u32,
    pub is_bit: bool,
    pub origin: Origin,
}

/// The first version of each API that has a name (46 is 4.6), and the extensions that add it.
#[derive(Clone, Default)]
pub struct Origin {
    pub compatibility: Option<u8>,
    pub core: Option<u8>,
    pub es: Option<u8>,
    pub desktop_extensions: Vec<Extension>,
    pub es_extensions: Vec<Extension>,
}

#[derive(Clone)]
pub struct Extension {
    pub name: String,
    /// It was written for this API. Drivers offer extensions on others too.
    pub is_at_home: bool,
}

impl Origin {
    /// `api` is the only one on which the extension adds the name. `supported` lists those that it was written for.
    pub(crate) fn add(&mut self, extension: &str, api: Option<&str>, supported: &str) {
        let on = |apis: &[&str]| Extension {
            name: extension.into(),
            is_at_home: supported.split('|').any(|api| apis.contains(&api)),
        };
        if api.is_none_or(|api| api == "gl") {
            self.desktop_extensions.push(on(&["gl", "glcore"]));
        }
        if api.is_none_or(|api| api != "gl") && !extension.starts_with("GL_ARB_") {
            self.es_extensions.push(on(&["gles2"]));
        }
    }
}

impl CType {
    /// The size of one of the numbers that it points to.
    pub fn element_bytes(&self) -> Option<usize> {
        if self.indirections != 1 {
            return None;
        }
        match self.base.as_str() {
            "GLboolean" | "GLbyte" | "GLubyte" => Some(1),
            "GLshort" | "GLushort" | "GLhalfNV" => Some(2),
            "GLint" | "GLuint" | "GLfixed" | "GLfloat" => Some(4),
            "GLdouble" | "GLint64" | "GLint64EXT" | "GLuint64" | "GLuint64EXT" => Some(8),
            _ => None,
        }
    }

    /// The Rust type with the same calling convention. Every pointer is passed as an address.
    pub fn rust(&self) -> &'static str {
        if self.indirections > 0 {
            return "usize";
        }
        match self.base.as_str() {
            "void" => "()",
            "GLenum" | "GLuint" | "GLbitfield" | "GLhandleARB" => "u32",
            "GLint" | "GLsizei" | "GLfixed" | "GLclampx" => "i32",
            "GLboolean" | "GLubyte" => "u8",
            "GLbyte" | "GLchar" | "GLcharARB" => "i8",
            "GLshort" => "i16",
            "GLushort" | "GLhalfNV" => "u16",
            "GLfloat" | "GLclampf" => "f32",
            "GLdouble" | "GLclampd" => "f64",
            "GLuint64" | "GLuint64EXT" => "u64",
            "GLint64" | "GLint64EXT" | "GLvdpauSurfaceNV" => "i64",
            "GLintptr" | "GLintptrARB" | "GLsizeiptr" | "GLsizeiptrARB" => "i64",
            "GLsync" | "GLeglImageOES" | "GLeglClientBufferEXT" | "GLVULKANPROCNV" => "usize",
            callback if callback.starts_with("GLDEBUGPROC") => "usize",
            other => panic!("gl.xml uses the unknown type {other}"),
        }
    }
}
