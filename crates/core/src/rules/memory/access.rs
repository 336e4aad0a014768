//! Which way GL uses the program's memory.

use std::fmt;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Access {
    Read,
    Write,
}

impl Access {
    pub fn alignment_setting(self) -> &'static str {
        if self == Self::Read { "GL_UNPACK_ALIGNMENT" } else { "GL_PACK_ALIGNMENT" }
    }
}

impl fmt::Display for Access {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(if *self == Self::Read { "read" } else { "write" })
    }
}
