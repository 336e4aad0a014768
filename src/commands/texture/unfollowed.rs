//! Commands of extensions that change textures or attachments in ways that glvet does not follow.
//! They only drop what is cached.

use super::allocation::storage;
use crate::commands::contents::{Holder, Touch};
use crate::commands::held::changed_texture;
use crate::context::Context;
use crate::course::{Call, Effect, checked, tracked};
use crate::report::FindingId;
use crate::state::bindings::Stale;
use glvet_core::gl::TextureKind;
use glvet_core::gl::enums::GL_TEXTURE_SPARSE_ARB;
use glvet_core::rules::texture::TextureArgument::{self, Bound, Named};
use glvet_core::rules::texture::extension_access::ByNameAndTarget;

commands! {
    glTexStorageAttribs2DEXT | glTexStorageAttribs3DEXT | glEGLImageTargetTexture2DOES | glEGLImageTargetTexStorageEXT | glTexStorageMem1DEXT | glTexStorageMem2DEXT
        | glTexStorageMem3DEXT | glTexStorageMem2DMultisampleEXT | glTexStorageMem3DMultisampleEXT
        | glTexParameterxOES | glTexParameterxvOES | glExtTexObjectStateOverrideiQCOM | glTexImage2DMultisampleCoverageNV | glTexImage3DMultisampleCoverageNV
        (target, ..) => tracked(Changes(Some(Bound(target))));

    glTextureImage1DEXT | glTextureImage2DEXT | glTextureImage3DEXT | glCompressedTextureImage1DEXT
        | glCompressedTextureImage2DEXT | glCompressedTextureImage3DEXT | glCopyTextureImage1DEXT
        | glCopyTextureImage2DEXT (name, target, ..) => checked(ByNameAndTarget(name, target, ())).and(Changes(Some(Named(name))));
    glTextureSubImage1DEXT | glTextureSubImage2DEXT | glTextureSubImage3DEXT | glCopyTextureSubImage1DEXT
        | glCopyTextureSubImage2DEXT | glCopyTextureSubImage3DEXT | glCompressedTextureSubImage1DEXT
        | glCompressedTextureSubImage2DEXT | glCompressedTextureSubImage3DEXT (name, target, ..)
        => checked(ByNameAndTarget(name, target, ())).and(Uses(name, Touch::Write(Holder::Texture(Named(name)))));
    glGetTextureImageEXT | glGetCompressedTextureImageEXT | glGetTextureLevelParameterfvEXT | glGetTextureLevelParameterivEXT
        | glGetTextureParameterfvEXT | glGetTextureParameterivEXT | glGetTextureParameterIivEXT | glGetTextureParameterIuivEXT
        (name, target, ..) => checked(ByNameAndTarget(name, target, ())).and(Uses(name, Touch::Nothing));
    glTextureRenderbufferEXT | glTexturePageCommitmentEXT (name, ..) => tracked(Changes(Some(Named(name))));
    glTextureStorage1DEXT (name, target, levels, format, w)
        => checked(ByNameAndTarget(name, target, storage(Named(name), levels, format, [w]))).and(Changes(Some(Named(name))));
    glTextureStorage2DEXT (name, target, levels, format, w, h)
        => checked(ByNameAndTarget(name, target, storage(Named(name), levels, format, [w, h]))).and(Changes(Some(Named(name))));
    glTextureStorage3DEXT (name, target, levels, format, w, h, d)
        => checked(ByNameAndTarget(name, target, storage(Named(name), levels, format, [w, h, d]))).and(Changes(Some(Named(name))));

    glTextureStorage2DMultisampleEXT | glTextureStorage3DMultisampleEXT | glTextureParameteriEXT
        | glTextureParameterivEXT | glTextureParameterfEXT | glTextureParameterfvEXT | glTextureParameterIivEXT
        | glTextureParameterIuivEXT | glGenerateTextureMipmapEXT | glTextureBufferEXT | glTextureBufferRangeEXT
        | glEGLImageTargetTextureStorageEXT | glTextureStorageMem1DEXT | glTextureStorageMem2DEXT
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
        match self.0 {
            Some(Named(name @ 1..)) => note_use(context, name),
            _ => context.lose_track(),
        }
    }

    fn failed(&self, context: &Context, _: Option<FindingId>) {
        if let Some(Named(name)) = self.0 {
            may_create(context, name);
        }
    }

    fn in_list(&self) -> Option<Stale> {
        Some(Stale::Objects)
    }
}

/// With EXT_direct_state_access, any use of a name creates its object, even a query or a call that fails.
/// Says whether the name had none.
fn may_create(context: &Context, name: u32) -> bool {
    let is_new = name != 0 && !context.textures.get(name).is_some_and(|texture| texture.exists());
    if is_new {
        context.group.lose_sight();
    }
    is_new
}

fn note_use(context: &Context, name: u32) {
    if may_create(context, name) {
        context.textures.get_or_add(name).create();
    }
}

/// Leaves the texture's images and parameters as they are.
struct Uses(u32, Touch);

impl Effect for Uses {
    fn track(&self, context: &Context, call: Call, result: u64) {
        note_use(context, self.0);
        self.1.track(context, call, result);
    }

    fn failed(&self, context: &Context, _: Option<FindingId>) {
        may_create(context, self.0);
    }

    fn in_list(&self) -> Option<Stale> {
        self.1.in_list()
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
