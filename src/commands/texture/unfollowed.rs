//! Commands of extensions that change textures or attachments in ways that glvet does not follow.
//! They only drop what is cached.

use super::allocation::storage;
use crate::commands::contents::{Holder, Touch};
use crate::commands::held::{changed_texture, create_texture};
use crate::context::Context;
use crate::dispatch::{Call, Effect, checked, tracked};
use crate::report::FindingId;
use crate::state::bindings::Stale;
use glvet_core::gl::enums::GL_TEXTURE_SPARSE_ARB;
use glvet_core::gl::{Target, TextureKind};
use glvet_core::rules::texture::TextureArgument::{self, Bound, Named};
use glvet_core::rules::texture::extension_access::ByNameAndTarget;

commands! {
    glTexStorageAttribs2DEXT | glTexStorageAttribs3DEXT | glEGLImageTargetTexture2DOES | glEGLImageTargetTexStorageEXT | glTexStorageMem1DEXT | glTexStorageMem2DEXT
        | glTexStorageMem3DEXT | glTexStorageMem2DMultisampleEXT | glTexStorageMem3DMultisampleEXT
        | glTexParameterxOES | glTexParameterxvOES | glExtTexObjectStateOverrideiQCOM | glTexImage2DMultisampleCoverageNV | glTexImage3DMultisampleCoverageNV
        (target, ..) => tracked(Changes(Some(Bound(target))));

    glTextureImage1DEXT | glTextureImage2DEXT | glTextureImage3DEXT | glCompressedTextureImage1DEXT
        | glCompressedTextureImage2DEXT | glCompressedTextureImage3DEXT | glCopyTextureImage1DEXT
        | glCopyTextureImage2DEXT (name, target, ..) => checked(ByNameAndTarget(name, target, ())).and(changes(name, target));
    glTextureSubImage1DEXT | glTextureSubImage2DEXT | glTextureSubImage3DEXT | glCopyTextureSubImage1DEXT
        | glCopyTextureSubImage2DEXT | glCopyTextureSubImage3DEXT | glCompressedTextureSubImage1DEXT
        | glCompressedTextureSubImage2DEXT | glCompressedTextureSubImage3DEXT (name, target, ..)
        => checked(ByNameAndTarget(name, target, ())).and(Creates(name, target, Touch::Write(Holder::Texture(Named(name)))));
    glGetTextureImageEXT | glGetCompressedTextureImageEXT | glGetTextureLevelParameterfvEXT | glGetTextureLevelParameterivEXT
        | glGetTextureParameterfvEXT | glGetTextureParameterivEXT | glGetTextureParameterIivEXT | glGetTextureParameterIuivEXT
        (name, target, ..) => checked(ByNameAndTarget(name, target, ())).and(Creates(name, target, Touch::Nothing));
    glTextureStorage1DEXT (name, target, levels, format, w)
        => checked(ByNameAndTarget(name, target, storage(Named(name), levels, format, [w]))).and(changes(name, target));
    glTextureStorage2DEXT (name, target, levels, format, w, h)
        => checked(ByNameAndTarget(name, target, storage(Named(name), levels, format, [w, h]))).and(changes(name, target));
    glTextureStorage3DEXT (name, target, levels, format, w, h, d)
        => checked(ByNameAndTarget(name, target, storage(Named(name), levels, format, [w, h, d]))).and(changes(name, target));

    glTextureStorage2DMultisampleEXT | glTextureStorage3DMultisampleEXT | glTextureParameteriEXT
        | glTextureParameterivEXT | glTextureParameterfEXT | glTextureParameterfvEXT | glTextureParameterIivEXT
        | glTextureParameterIuivEXT | glGenerateTextureMipmapEXT | glTextureBufferEXT | glTextureBufferRangeEXT
        | glTextureRenderbufferEXT (name, target, ..) => tracked(changes(name, target));
    glTexturePageCommitmentEXT | glEGLImageTargetTextureStorageEXT | glTextureStorageMem1DEXT | glTextureStorageMem2DEXT
        | glTextureStorageMem3DEXT | glTextureStorageMem2DMultisampleEXT | glTextureStorageMem3DMultisampleEXT
        | glTextureImage2DMultisampleNV | glTextureImage3DMultisampleNV | glTextureImage2DMultisampleCoverageNV
        | glTextureImage3DMultisampleCoverageNV
        (name, ..) => tracked(Changes(Some(Named(name))));
    glTexStorageSparseAMD (target, ..) => tracked(MakeSparse(Bound(target)));
    glTextureStorageSparseAMD (name, ..) => tracked(MakeSparse(Named(name)));

    glNamedFramebufferTextureMultiviewOVR
        | glNamedFramebufferTextureFaceEXT | glBindMultiTextureEXT | glMultiTexImage1DEXT | glMultiTexImage2DEXT | glMultiTexImage3DEXT
        | glCompressedMultiTexImage1DEXT | glCompressedMultiTexImage2DEXT | glCompressedMultiTexImage3DEXT
        | glCopyMultiTexImage1DEXT | glCopyMultiTexImage2DEXT | glMultiTexParameteriEXT | glMultiTexParameterivEXT
        | glMultiTexParameterfEXT | glMultiTexParameterfvEXT | glMultiTexParameterIivEXT | glMultiTexParameterIuivEXT
        | glGenerateMultiTexMipmapEXT | glVDPAUMapSurfacesNV | glVDPAUUnmapSurfacesNV | glVDPAURegisterVideoSurfaceNV
        | glVDPAURegisterOutputSurfaceNV | glNamedRenderbufferStorageEXT | glNamedRenderbufferStorageMultisampleEXT
        | glNamedFramebufferRenderbufferEXT | glNamedFramebufferTextureEXT | glNamedFramebufferTexture1DEXT
        | glNamedFramebufferTexture2DEXT | glNamedFramebufferTexture3DEXT | glNamedFramebufferTextureLayerEXT
        | glVDPAURegisterVideoSurfaceWithPictureStructureNV | glVDPAUUnregisterSurfaceNV | glVDPAUFiniNV
        | glGenNamesAMD | glDeleteNamesAMD
        | glBindBufferOffsetEXT | glPixelStorex
        (..) => tracked(Changes(None));
}

/// The texture that changes, or `None` if anything may.
struct Changes(Option<TextureArgument>);

impl Effect for Changes {
    fn track(&self, context: &Context, _: Call, _: u64) {
        let texture = match self.0 {
            Some(Bound(target)) => changed_texture(context, Bound(target)).map(|(_, texture)| texture),
            Some(Named(name)) => context.textures.get(name).filter(|texture| texture.exists()),
            None => None,
        };
        if let Some(texture) = texture {
            return texture.state.forget();
        }
        context.group.lose_sight();
        match self.0 {
            Some(Named(name @ 1..)) => context.textures.get_or_add(name).create(),
            _ => context.forget(Stale::Everything),
        }
    }

    fn in_list(&self) -> Option<Stale> {
        Some(Stale::Objects)
    }
}

/// With EXT_direct_state_access, any use of a name and a target creates that texture, even a query.
struct Creates<E>(u32, u32, E);

fn changes(name: u32, target: u32) -> Creates<Changes> {
    Creates(name, target, Changes(Some(Named(name))))
}

impl<E: Effect> Effect for Creates<E> {
    fn track(&self, context: &Context, call: Call, result: u64) {
        let Self(name, target, effect) = self;
        match Target::of(*target) {
            _ if *name == 0 => {}
            Some(target) => drop(create_texture(context, *name, target.kind)),
            None => context.group.lose_sight(),
        }
        effect.track(context, call, result);
    }

    /// The driver may have created it before it found the error.
    fn failed(&self, context: &Context, _: Option<FindingId>) {
        if self.0 != 0 && !context.textures.get(self.0).is_some_and(|texture| texture.exists()) {
            context.group.lose_sight();
        }
    }

    fn in_list(&self) -> Option<Stale> {
        Some(Stale::Objects)
    }
}

/// Like storage for a texture whose `GL_TEXTURE_SPARSE_ARB` is set.
struct MakeSparse(TextureArgument);

impl Effect for MakeSparse {
    fn track(&self, context: &Context, call: Call, result: u64) {
        context.group.switches.insert(GL_TEXTURE_SPARSE_ARB);
        Changes(Some(self.0)).track(context, call, result);
    }
}

/// The window system has given a bound texture the image of a surface, or taken it back.
pub fn surface_was_bound(context: &Context) {
    let (bindings, kinds) = (&context.bindings, [TextureKind::D2, TextureKind::Rectangle]);
    let bound = bindings
        .active_unit
        .get()
        .map(|unit| bindings.read_unit(unit, |unit| kinds.map(|kind| unit.textures[kind as usize].clone())));
    match bound {
        Some([Some(plain), Some(rectangle)]) => [plain, rectangle].iter().for_each(|texture| texture.state.forget()),
        _ => context.forget(Stale::Objects),
    }
    bindings.forget_framebuffer_state();
}
