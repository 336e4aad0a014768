//! Textures of glvet's own.

use super::Scope;
use glvet_core::gl::TextureKind;
use glvet_core::gl::enums::*;

impl Scope<'_> {
    /// Binds a white texture, with an alpha of `GL_ONE` or `GL_ZERO`, where a unit has the default one.
    pub fn bind_white(&self, unit: u32, kind: TextureKind, alpha: u32) -> Option<()> {
        self.device.defines(GL_TEXTURE_SWIZZLE_R).then_some(())?;
        let (active, target, mut name) = (self.driver.unsigned(GL_ACTIVE_TEXTURE)?, kind.target(), 0);
        afterwards!(self, active_texture, active);
        call!(self.tools.active_texture, GL_TEXTURE0 + unit);
        (self.driver.unsigned(kind.binding())? == 0).then_some(())?;
        call!(self.tools.make_textures, 1, &raw mut name);
        // That binds the default one again.
        afterwards!(self, delete_textures, 1, &raw const name);
        call!(self.tools.bind_texture, target, name);
        match kind {
            TextureKind::D2 | TextureKind::Cube => call!(self.tools.flat_storage, target, 1, GL_RGBA8, 1, 1),
            TextureKind::D3 | TextureKind::D2Array => call!(self.tools.deep_storage, target, 1, GL_RGBA8, 1, 1, 1),
            _ => return None,
        }
        // Swizzles give the colour with no upload, which would depend on much of the program's state.
        for (component, value) in (GL_TEXTURE_SWIZZLE_R..).zip([GL_ONE, GL_ONE, GL_ONE, alpha]) {
            call!(self.tools.texture_parameter, target, component, value as i32);
        }
        Some(())
    }
}
