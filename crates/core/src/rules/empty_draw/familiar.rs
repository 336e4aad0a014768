//! The state in which glvet may draw and read pixels for itself.
//!
//! An extension can make either harmful. A read in the middle of a pass destroys an image that is multisampled only
//! while it is drawn to, and pixel local storage too. So all that is not listed here counts as harmful.

use crate::gl::enums::*;
use crate::gl::{Command, Device, Enum};

/// Their commands and switches change nothing about a repeated draw or a read, or only what glvet saves and restores.
const FAMILIAR: &str = "AMD_gpu_shader_int64 AMD_performance_monitor ANGLE_framebuffer_blit ANGLE_framebuffer_multisample \
    ANGLE_texture_usage APPLE_texture_max_level ARB_compute_variable_group_size ARB_fragment_program ARB_gpu_shader_int64 \
    ARB_parallel_shader_compile ARB_seamless_cubemap_per_texture ARB_shader_objects ARB_shading_language_include \
    ARB_shadow_ambient ARB_texture_filter_minmax ARB_vertex_program EXT_EGL_image_storage EXT_clip_control \
    EXT_compiled_vertex_array EXT_debug_label EXT_debug_marker EXT_depth_bounds_test EXT_direct_state_access \
    EXT_discard_framebuffer EXT_disjoint_timer_query EXT_framebuffer_object EXT_gpu_program_parameters \
    EXT_occlusion_query_boolean EXT_texture_integer EXT_texture_object EXT_texture_sRGB_decode EXT_texture_storage \
    EXT_vertex_array GREMEDY_frame_terminator GREMEDY_string_marker INTEL_performance_query KHR_blend_equation_advanced_coherent \
    KHR_parallel_shader_compile MESA_pack_invert MESA_window_pos NV_copy_image NV_draw_buffers NV_fence NV_fog_distance \
    NV_half_float NV_primitive_restart NV_texture_barrier OES_EGL_image OES_EGL_image_external OES_texture_3D OES_viewport_array";

fn is_listed(extension: &str) -> bool {
    extension.strip_prefix("GL_").is_some_and(|name| FAMILIAR.split(' ').any(|listed| listed == name))
}

pub fn is_familiar_command(device: &Device, command: Command) -> bool {
    // On OpenGL ES, this name belongs to EXT_multisampled_render_to_texture.
    if device.is_es() && command == Command::glRenderbufferStorageMultisampleEXT {
        return false;
    }
    let only_asks = || ["glGet", "glIs", "glAre"].iter().any(|start| command.name().starts_with(start));
    // Through a handle, a shader can store with no uniform that shows it.
    let gives_handle = || command.name().starts_with("glGetImageHandle");
    command.canonical().is_standard() || (only_asks() && !gives_handle()) || command.extensions().any(is_listed)
}

/// For a capability, or a parameter of textures, framebuffers or pixel storage.
pub fn is_familiar_switch(switch: Enum) -> bool {
    !switch.may_come_from_extension() || switch.extensions().any(is_listed)
}

/// A protected context, for one, forbids reads and queries.
pub fn are_familiar_flags(context_flags: u32) -> bool {
    const KNOWN: u32 = GL_CONTEXT_FLAG_FORWARD_COMPATIBLE_BIT
        | GL_CONTEXT_FLAG_DEBUG_BIT
        | GL_CONTEXT_FLAG_ROBUST_ACCESS_BIT
        | GL_CONTEXT_FLAG_NO_ERROR_BIT;
    context_flags & !KNOWN == 0
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::gl::extensions::is_registered;

    #[test]
    fn each_listed_extension_is_registered() {
        assert_eq!(FAMILIAR.split(' ').find(|name| !is_registered(&format!("GL_{name}"))), None);
    }
}
