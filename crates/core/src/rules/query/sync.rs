//! Sync objects and memory barriers.

use super::QueryFacts;
use crate::gl::enums::*;
use crate::rules::context::argument::{must_be, not_negative, one_of, only_bits, usually_one_of};
use crate::rules::context::debug::Access;
use crate::rules::context::unsupported::defines;
use crate::rules::{Amend, Check, Checked, Choices, ensure, known};

rules! {
    "sync" for "gl*WaitSync", "glDeleteSync", "glGetSynciv", "gl*ObjectPtrLabel";

    Missing { handle: usize, cause: &'static str } => "no-such-sync", Error GL_INVALID_VALUE, "4.1", Absolute;
        says "{handle:#x} is no sync object: {cause}";
        why "Only what glFenceSync gave is one, and only until glDeleteSync.";
        fix "skip the wait while there is no fence yet, and set the variable to NULL when you delete it";
}

pub const BARRIERS: Choices = choices!(GL_SHADER_STORAGE_BARRIER_BIT GL_SHADER_IMAGE_ACCESS_BARRIER_BIT
    GL_TEXTURE_FETCH_BARRIER_BIT GL_VERTEX_ATTRIB_ARRAY_BARRIER_BIT GL_ELEMENT_ARRAY_BARRIER_BIT GL_UNIFORM_BARRIER_BIT
    GL_COMMAND_BARRIER_BIT GL_BUFFER_UPDATE_BARRIER_BIT GL_TEXTURE_UPDATE_BARRIER_BIT GL_FRAMEBUFFER_BARRIER_BIT
    GL_PIXEL_BUFFER_BARRIER_BIT GL_TRANSFORM_FEEDBACK_BARRIER_BIT GL_ATOMIC_COUNTER_BARRIER_BIT
    GL_CLIENT_MAPPED_BUFFER_BARRIER_BIT GL_QUERY_BUFFER_BARRIER_BIT);
const REGION_BARRIERS: Choices = choices!(GL_ATOMIC_COUNTER_BARRIER_BIT GL_FRAMEBUFFER_BARRIER_BIT
    GL_SHADER_IMAGE_ACCESS_BARRIER_BIT GL_SHADER_STORAGE_BARRIER_BIT GL_TEXTURE_FETCH_BARRIER_BIT GL_UNIFORM_BARRIER_BIT);

pub enum SyncCall {
    Fence { condition: u32, flags: u32 },
    ClientWait { handle: usize, flags: u32 },
    Wait { handle: usize, flags: u32, timeout: u64 },
    Delete(usize),
    Get { handle: usize, parameter: u32, room: i32 },
    Label(usize, Access),
    Barrier { bits: u32, is_by_region: bool },
}

impl<F: QueryFacts> Check<F> for SyncCall {
    fn check(&self, gl: &F) -> Checked {
        let no_flags = |flags: u32| must_be(flags == 0, "flags", flags.into(), "0");
        let handle = match *self {
            Self::Fence { condition, flags } => {
                return one_of(gl, "condition", condition, choices!(GL_SYNC_GPU_COMMANDS_COMPLETE))
                    .and_then(|()| no_flags(flags));
            }
            Self::Delete(0) | Self::Barrier { bits: GL_ALL_BARRIER_BITS, .. } => return Ok(()),
            Self::Barrier { bits, is_by_region: true } => return only_bits("barriers", bits, REGION_BARRIERS),
            Self::Barrier { bits, .. } => return are_barriers(gl, bits),
            Self::ClientWait { handle, flags } => {
                only_bits("flags", flags, choices!(GL_SYNC_FLUSH_COMMANDS_BIT)).map(|()| handle)?
            }
            Self::Wait { handle, flags, timeout } => {
                no_flags(flags)?;
                must_be(timeout == u64::MAX, "timeout", timeout as f64, "GL_TIMEOUT_IGNORED").map(|()| handle)?
            }
            Self::Delete(handle) => handle,
            Self::Get { handle, parameter, room } => {
                not_negative("bufSize", room)?;
                usually_one_of(
                    gl,
                    "pname",
                    parameter,
                    choices!(GL_SYNC_STATUS GL_OBJECT_TYPE GL_SYNC_CONDITION GL_SYNC_FLAGS),
                )?;
                handle
            }
            Self::Label(handle, access) => access.fits(gl).map(|()| handle)?,
        };
        let cause = if handle == 0 {
            "it is NULL"
        } else {
            "it was deleted, or is from a context that shares nothing with this one"
        };
        ensure(known(gl.is_sync(handle))?, || Missing { handle, cause })
    }
}

fn are_barriers(gl: &impl QueryFacts, bits: u32) -> Checked {
    only_bits("barriers", bits, BARRIERS).tolerated_if(gl, || true)?;
    if !gl.has_raised(GL_INVALID_VALUE) {
        return Ok(());
    }
    if bits & GL_QUERY_BUFFER_BARRIER_BIT != 0 {
        defines(gl, GL_QUERY_BUFFER).amend(|violation| violation.raising(GL_INVALID_VALUE))?;
    }
    must_be(bits != 0, "barriers", 0.0, "at least one bit on this driver")
}
