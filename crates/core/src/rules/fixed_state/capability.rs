//! `glEnable`, `glDisable` and `glIsEnabled`, and their indexed forms.

use crate::gl::enums::*;
use crate::gl::{Api, Enum, Feature, Limit};
use crate::rules::choices::Likely;
use crate::rules::context::StateFacts;
use crate::rules::context::argument::{below, usually_one_of};
use crate::rules::context::unsupported::defines;
use crate::rules::{Amend, Check, Checked, Choices, by_elimination, ensure, known};

rules! {
    "state" for "glEnable", "glDisable", "glIsEnabled";

    NoCapability { given: Enum, hint: Likely } => "no-capability", Error GL_INVALID_ENUM, "2.3.1";
        says "{given} is nothing that can be switched on and off{hint}";
        why "Each call takes one capability. They are not bits, and cannot be joined with |.";
        fix "pass a capability such as GL_DEPTH_TEST or GL_BLEND, one in each call";

    FixedFunction { given: Enum, context: String, advice: &'static str } => "fixed-function", Error GL_INVALID_ENUM, "E.2.2";
        says "{given} switches a part of fixed-function OpenGL, which this context ({context}) lacks{advice}";
        why "In the core profile and in OpenGL ES, shaders do the texturing, lighting, fog and alpha test.";
        fix "remove the call, or ask for a compatibility profile";

    PastLast { given: Enum, limit: Enum, most: i32 } => "past-last", Error GL_INVALID_ENUM, "13.7";
        says "{given} does not exist here: {limit} is {most}";
        why "Each device has only so many clip distances and lights, counted from zero.";
        fix "query the limit with glGetIntegerv";
}

const MODERN: Choices = choices!(GL_DEPTH_TEST GL_BLEND GL_CULL_FACE GL_STENCIL_TEST GL_SCISSOR_TEST GL_DITHER
    GL_POLYGON_OFFSET_FILL GL_POLYGON_OFFSET_LINE GL_POLYGON_OFFSET_POINT GL_MULTISAMPLE GL_SAMPLE_ALPHA_TO_COVERAGE
    GL_SAMPLE_ALPHA_TO_ONE GL_SAMPLE_COVERAGE GL_SAMPLE_MASK GL_SAMPLE_SHADING GL_FRAMEBUFFER_SRGB GL_DEPTH_CLAMP
    GL_PRIMITIVE_RESTART GL_PRIMITIVE_RESTART_FIXED_INDEX GL_RASTERIZER_DISCARD GL_PROGRAM_POINT_SIZE GL_LINE_SMOOTH
    GL_POLYGON_SMOOTH GL_COLOR_LOGIC_OP GL_TEXTURE_CUBE_MAP_SEAMLESS GL_DEBUG_OUTPUT GL_DEBUG_OUTPUT_SYNCHRONOUS);

fn is_texturing(capability: u32) -> bool {
    matches!(capability, GL_TEXTURE_1D | GL_TEXTURE_2D | GL_TEXTURE_3D | GL_TEXTURE_CUBE_MAP | GL_TEXTURE_RECTANGLE)
}

fn is_fixed_function(capability: u32) -> bool {
    is_texturing(capability)
        || matches!(
            capability,
            GL_LIGHTING | GL_LIGHT0..=GL_LIGHT7 | GL_COLOR_MATERIAL | GL_NORMALIZE | GL_RESCALE_NORMAL | GL_FOG | GL_ALPHA_TEST
                | GL_POINT_SMOOTH | GL_POINT_SPRITE | GL_LINE_STIPPLE | GL_POLYGON_STIPPLE | GL_COLOR_SUM | GL_INDEX_LOGIC_OP
                | GL_TEXTURE_GEN_S..=GL_TEXTURE_GEN_Q | GL_AUTO_NORMAL | GL_VERTEX_PROGRAM_TWO_SIDE
                | GL_MAP1_COLOR_4..=GL_MAP1_VERTEX_4 | GL_MAP2_COLOR_4..=GL_MAP2_VERTEX_4 | GL_VERTEX_ARRAY..=GL_EDGE_FLAG_ARRAY
        )
}

/// Extensions add so many that only the driver can say which it has.
pub struct Switch(pub u32);

impl<F: StateFacts> Check<F> for Switch {
    #[inline(always)]
    fn check(&self, gl: &F) -> Checked {
        if gl.should_look_for(GL_INVALID_ENUM) { explain(gl, self.0) } else { Ok(()) }
    }
}

fn explain(gl: &impl StateFacts, capability: u32) -> Checked {
    let (device, given) = (gl.device(), Enum(capability));
    if is_fixed_function(capability) {
        let advice = if is_texturing(capability) { "; a shader samples textures without it" } else { "" };
        // Extensions of OpenGL ES bring some of these back.
        return ensure(device.has(Feature::Legacy), || FixedFunction { given, context: device.to_string(), advice })
            .amend(|violation| violation.doubtful_if(device.is_es()));
    }
    let series = [(GL_CLIP_DISTANCE0, GL_MAX_CLIP_DISTANCES), (GL_LIGHT0, GL_MAX_LIGHTS)];
    if let Some((first, limit)) = series.into_iter().find(|(first, _)| (*first..first + 64).contains(&capability)) {
        defines(gl, first)?;
        let most = known(gl.integer(limit))?;
        return ensure(capability - first < most as u32, || PastLast { given, limit: Enum(limit), most });
    }
    if MODERN.contains(capability) || given.may_come_from_extension() {
        return defines(gl, capability);
    }
    by_elimination(gl, GL_INVALID_ENUM, || NoCapability { given, hint: Likely(MODERN.offered_by(device), given) })
}

pub struct SwitchIndexed {
    pub capability: u32,
    pub index: u32,
}

impl<F: StateFacts> Check<F> for SwitchIndexed {
    fn check(&self, gl: &F) -> Checked {
        let device = gl.device();
        match self.capability {
            GL_BLEND => below(device, "index", self.index, Limit::DrawBuffers),
            GL_SCISSOR_TEST => below(device, "index", self.index, Limit::Viewports),
            // EXT_direct_state_access switches texturing by unit.
            other if is_texturing(other) && device.api == Api::Compatibility => {
                below(device, "index", self.index, Limit::TextureUnits).only_explains()
            }
            other => usually_one_of(gl, "target", other, choices!(GL_BLEND GL_SCISSOR_TEST)),
        }
    }
}
