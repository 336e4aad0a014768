//! Fixed-function draws that lack something which the enabled state needs. Each of these may be meant.

use crate::gl::enums::*;
use crate::gl::{Feature, TextureKind};
use crate::rules::Violation;
use crate::rules::context::StateFacts;
use crate::rules::draw::arguments::MODES;
use crate::rules::texture::{TextureFacts, TextureRef};

rules! {
    "fixed-function" for "gl*Draw*Arrays*", "gl*Draw*Elements*", "glEnd";

    NoTexture {} => "no-texture", Warning GL_NO_ERROR, "", Thorough;
        says "the draw has texture coordinates and GL_TEXTURE_2D is enabled, but texture 0 is bound, which has no image";
        why "The draw has its plain colour, as if texturing were disabled.";
        fix "bind a texture, and check that glGenTextures has given it a name";

    NoCoordinates { texture: u32 } => "no-coordinates", Warning GL_NO_ERROR, "", Thorough;
        says "texture {texture} is applied, but the draw has no texture coordinates, so all of it gets one texel";
        why "Without an array, glTexCoord or glTexGen, every vertex has the same coordinates.";
        fix "enable GL_TEXTURE_COORD_ARRAY or call glTexCoord, or disable GL_TEXTURE_2D for this draw";

    NoNormals {} => "no-normals", Warning GL_NO_ERROR, "", Thorough;
        says "GL_LIGHTING is enabled, but the draw has no normals, so all of its faces are lit alike";
        why "GL works out no normals from the vertices. Without an array or glNormal, each has the same one.";
        fix "enable GL_NORMAL_ARRAY or call glNormal, or disable GL_LIGHTING for this draw";

    Leftover { count: u32, mode: String, each: u32 } => "leftover-vertices", Warning GL_NO_ERROR, "10.1", Thorough;
        says "the draw has {count} vertices, but {mode} takes {each} for each primitive, so the last is incomplete";
        why "Vertices that make no whole primitive are dropped with no error.";
        fix "check the mode and the count; four corners make a GL_TRIANGLE_FAN";
}

/// What a draw's vertices come with.
#[derive(Clone, Copy)]
pub struct Supply {
    pub mode: u32,
    pub count: Option<u32>,
    /// For unit 0, in this very draw.
    pub has_coordinates: bool,
    /// From an array, or from any call so far.
    pub may_have_coordinates: bool,
    pub may_have_normals: bool,
}

/// Whether assembly programs stand in for some of the fixed functions, or might.
pub fn is_replaced(gl: &impl StateFacts) -> bool {
    let programs = [GL_VERTEX_PROGRAM_ARB, GL_FRAGMENT_PROGRAM_ARB, GL_FRAGMENT_SHADER_ATI];
    let extensions = ["GL_ARB_vertex_program", "GL_ARB_fragment_program", "GL_ATI_fragment_shader"];
    let is_on = |(program, extension)| gl.device().has_extension(extension) && gl.is_enabled(program) != Some(false);
    !gl.device().has(Feature::Legacy) || programs.into_iter().zip(extensions).any(is_on)
}

/// Whether the active unit applies its 2D texture. The other kinds come first, if they are enabled.
pub fn applies_2d(gl: &impl StateFacts) -> bool {
    let is_on = |capability| gl.is_enabled(capability) == Some(true);
    is_on(GL_TEXTURE_2D) && ![GL_TEXTURE_3D, GL_TEXTURE_CUBE_MAP, GL_TEXTURE_RECTANGLE].into_iter().any(is_on)
}

/// Unit 0 is active.
pub fn check(gl: &(impl TextureFacts + StateFacts), supply: Supply) -> Option<Violation> {
    let is_on = |capability| gl.is_enabled(capability) == Some(true);
    let has_faces = (GL_TRIANGLES..=GL_POLYGON).contains(&supply.mode);
    let unlit = || (has_faces && !supply.may_have_normals && is_on(GL_LIGHTING)).then(|| NoNormals {}.into());
    let untextured = || (has_faces && applies_2d(gl)).then(|| texturing(gl, supply))?;
    leftover(supply).or_else(untextured).or_else(unlit).map(|violation| violation.maybe_if(true))
}

fn leftover(Supply { mode, count, .. }: Supply) -> Option<Violation> {
    let each = match mode {
        GL_LINES => 2,
        GL_TRIANGLES => 3,
        GL_QUADS => 4,
        _ => return None,
    };
    // With fewer, it is an empty draw.
    let count = count.filter(|count| *count > each && count % each != 0)?;
    Some(Leftover { count, mode: MODES.name_of(mode), each }.into())
}

fn texturing(gl: &(impl TextureFacts + StateFacts), supply: Supply) -> Option<Violation> {
    let (texture, image) =
        (gl.bound_texture(TextureKind::D2)?, gl.image(TextureRef { kind: TextureKind::D2, name: None }, 0, 0)?);
    if image.size.is_empty() {
        return (texture == 0 && supply.has_coordinates).then(|| NoTexture {}.into());
    }
    let is_generated = [GL_TEXTURE_GEN_S, GL_TEXTURE_GEN_T].into_iter().any(|axis| gl.is_enabled(axis) != Some(false));
    let is_one_texel = image.size.0 == [1; 3];
    (!supply.may_have_coordinates && !is_generated && !is_one_texel).then(|| NoCoordinates { texture }.into())
}
