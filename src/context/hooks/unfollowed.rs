//! Commands of extensions that change textures or attachments in ways that glvet has no rules for.
//! They only drop what is cached.

use crate::context::call::Call;
use crate::context::hook::{self, Hook, Stale};
use crate::context::{Context, Handler};
use crate::driver::Function;
use glvet_core::gl::Command;
use glvet_core::rules::TextureArgument::Bound;
use std::sync::atomic::Ordering::Relaxed;

pub const fn handler(command: Command) -> Option<Handler> {
    match command {
        // The first parameter is the texture's target.
        any_of!(glEGLImageTargetTexture2DOES glEGLImageTargetTexStorageEXT glTexStorageMem1DEXT glTexStorageMem2DEXT
            glTexStorageMem3DEXT glTexStorageMem2DMultisampleEXT glTexStorageMem3DMultisampleEXT glTexStorageSparseAMD
            glTexImage2DMultisampleCoverageNV glTexImage3DMultisampleCoverageNV) => Some(changes::<BY_TARGET>),
        // The first parameter is its name.
        any_of!(glTextureImage1DEXT glTextureImage2DEXT glTextureImage3DEXT glCompressedTextureImage1DEXT
            glCompressedTextureImage2DEXT glCompressedTextureImage3DEXT glCopyTextureImage1DEXT glCopyTextureImage2DEXT
            glTextureStorage1DEXT glTextureStorage2DEXT glTextureStorage3DEXT glTextureStorage2DMultisampleEXT
            glTextureStorage3DMultisampleEXT glTextureParameteriEXT glTextureParameterivEXT glTextureParameterfEXT
            glTextureParameterfvEXT glTextureParameterIivEXT glTextureParameterIuivEXT glGenerateTextureMipmapEXT
            glTextureBufferEXT glTextureBufferRangeEXT glEGLImageTargetTextureStorageEXT glTextureStorageMem1DEXT
            glTextureStorageMem2DEXT glTextureStorageMem3DEXT glTextureStorageMem2DMultisampleEXT
            glTextureStorageMem3DMultisampleEXT glTextureStorageSparseAMD glTextureImage2DMultisampleNV
            glTextureImage3DMultisampleNV) => Some(changes::<BY_NAME>),
        any_of!(glBindMultiTextureEXT glMultiTexImage1DEXT glMultiTexImage2DEXT glMultiTexImage3DEXT
            glCompressedMultiTexImage1DEXT glCompressedMultiTexImage2DEXT glCompressedMultiTexImage3DEXT
            glCopyMultiTexImage1DEXT glCopyMultiTexImage2DEXT glMultiTexParameteriEXT glMultiTexParameterivEXT
            glMultiTexParameterfEXT glMultiTexParameterfvEXT glMultiTexParameterIivEXT glMultiTexParameterIuivEXT
            glGenerateMultiTexMipmapEXT glVDPAUMapSurfacesNV glVDPAUUnmapSurfacesNV glVDPAURegisterVideoSurfaceNV
            glVDPAURegisterOutputSurfaceNV glNamedRenderbufferStorageEXT glNamedRenderbufferStorageMultisampleEXT
            glNamedFramebufferRenderbufferEXT glNamedFramebufferTextureEXT glNamedFramebufferTexture1DEXT
            glNamedFramebufferTexture2DEXT glNamedFramebufferTexture3DEXT glNamedFramebufferTextureLayerEXT
        ) => Some(changes::<ANYTHING>),
        _ => None,
    }
}

const BY_TARGET: u8 = 0;
const BY_NAME: u8 = 1;
const ANYTHING: u8 = 2;

fn changes<const WHAT: u8>(context: &Context, call: Call, function: Function) -> u64 {
    hook::run(context, call, function, Changes::<WHAT>(call.argument(0)))
}

struct Changes<const WHAT: u8>(u32);

impl<const WHAT: u8> Hook for Changes<WHAT> {
    fn track(&self, context: &Context, _: u64) {
        let texture = match WHAT {
            BY_TARGET => context.changed_texture(Bound(self.0)).map(|(_, texture)| texture),
            BY_NAME => context.textures.get(self.0).filter(|texture| texture.exists()),
            _ => None,
        };
        if let Some(texture) = texture {
            return texture.state.forget();
        }
        // With EXT_direct_state_access, any use of a name creates its object.
        context.group.is_partly_seen.store(true, Relaxed);
        if WHAT == BY_NAME && self.0 != 0 {
            return context.textures.get_or_add(self.0).create();
        }
        context.forget(Stale::Everything);
    }

    fn in_list(&self) -> Option<Stale> {
        Some(Stale::Objects)
    }
}
