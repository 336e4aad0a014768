//! Mistakes that raise no GL error are named, and the correct programs that look most like them are left in peace.

use crate::support::{Driver, Run, compile};

/// The scenario, its rule, and a part of its texts. A question mark stands for `maybe`.
#[rustfmt::skip]
const EVERYWHERE: &[(&str, &str, &str)] = &[
    ("transposed", "transform/transposed", "pass GL_FALSE as the transpose argument"),
    ("vector_on_the_left", "transform/transposed", "has the vector on the left"),
    ("through_a_local", "transform/transposed", "lens seems to be transposed"),
    ("product_transposed", "transform/transposed", "its last two columns"),
    ("order", "transform/order", "the projection, lens, is applied before view"),
    ("turned_afterwards", "transform/order", "is applied before view"),
    ("matrix_in_block", "transform/order", "view (of the block Camera), is applied before lens"),
    ("direction", "transform/w-of-zero", "the translation of view is lost"),
    ("near_plane", "transform/near-plane", "set by glUniformMatrix4fv at set_matrix"),
    ("stride_in_floats", "vertex-input/short-stride", "the stride must be 24 bytes"),
    ("stride_of_zero", "vertex-input/overlap", "give each a stride of 24"),
    ("doubles", "vertex-input/doubles-as-floats", "which start (-1, -1, 0)"),
    ("uneven_doubles", "vertex-input/doubles-as-floats", "which start (0.1, 0.7, 0.2, 0.9)"),
    ("long_indices", "vertex-input/wide-indices", "64 bits each"),
    ("wide_indices", "vertex-input/wide-indices", "pass GL_UNSIGNED_INT"),
    ("behind_a_switch", "uniform-value/never-set", "leaves the draw black"),
    ("member", "uniform-value/never-set", "uniform lamp.power"),
    ("two_factors", "uniform-value/never-set", "leaves the draw black"),
    ("offset", "uniform-value/never-set?", "uniform glow"),
    ("loop_bound", "uniform-value/never-set?", "uniform far"),
    ("misspelt", "uniform-value/misspelt", "have no tnit1; did you mean tint1?"),
    ("misspelt_elsewhere", "uniform-value/misspelt?", "have no color; did you mean colour?"),
    ("second_sampler", "sampler/never-set", "all read unit 0, and none reads texture 2 on unit 1"),
    ("empty_unit", "sampler/no-texture", "mask reads unit 2"),
    ("name_of_zero", "sampler/no-texture", "texture 0 was bound there by glBindTexture at name_of_zero"),
    ("skipped_effect", "shader-failed/never-replaced?", "no_such_name"),
    ("skipped_link", "shader-failed/never-replaced?", "did not link, and no other took its place"),
    ("empty_glyph", "texture-incomplete/no-storage", "reads as black"),
    ("warm_up", "texture-incomplete/no-storage?", "painted over before it was shown"),
    ("painted_over_each_frame", "texture-incomplete/no-storage", "reads as black"),
    ("out_of_view", "empty-draw/clipped?", "past the right clip plane"),
    ("stale_place", "empty-draw/depth-test?", "set this one's own matrix"),
    ("past_a_corner", "empty-draw/clipped", "past one of its edges"),
    ("last_pass_culled", "empty-draw/culled", "every triangle is culled"),
];

/// What these draw is undefined.
#[rustfmt::skip]
const PAST_A_BUFFER: &[(&str, &str, &str)] = &[
    ("stride_too_long", "vertex-input/past-buffer", "with a stride of 12 in place of 24"),
    ("size_of_pointer", "vertex-input/past-buffer", "8 is sizeof a pointer"),
    ("size_in_floats", "vertex-input/past-buffer", "glBufferData takes bytes: multiply it by 4"),
    ("count_in_floats", "vertex-input/past-buffer", "is that of the numbers in the buffer"),
    ("pointer_as_offset", "vertex-input/past-buffer", "0x7000000 looks like a pointer"),
    ("indices_from_one", "vertex-input/index-past-vertices", "count indices from 0"),
    ("narrow_indices", "vertex-input/indices-past-buffer", "GL_UNSIGNED_SHORT"),
];

#[rustfmt::skip]
const FIXED_FUNCTION: &[(&str, &str, &str)] = &[
    ("leftover", "fixed-function/leftover-vertices?", "4 vertices, but GL_TRIANGLES takes 3"),
    ("leftover_in_array", "fixed-function/leftover-vertices?", "4 vertices"),
    ("no_normals", "fixed-function/no-normals?", "GL_LIGHTING"),
    ("one_normal", "fixed-function/no-normals?", "glNormal"),
    ("later_normals", "fixed-function/no-normals?", "glNormal"),
    ("no_normal_array", "fixed-function/no-normals?", "GL_NORMAL_ARRAY"),
    ("no_coordinates", "fixed-function/no-coordinates?", "texture 1 is applied"),
    ("no_coordinate_array", "fixed-function/no-coordinates?", "GL_TEXTURE_COORD_ARRAY"),
    ("not_generated", "fixed-function/no-coordinates?", "one texel"),
    ("none_bound", "fixed-function/no-texture?", "texture 0 is bound"),
];

fn check(driver: Driver, api: &str, (name, rule, words): (&str, &str, &str), is_defined: bool) {
    let program =
        |form| Run::new(compile("tests/programs/mistakes.c", "-lEGL -lGL")).args([api, name, form]).on(driver);
    let [good, bad] = ["good", "bad"].map(|form| program(form).preloaded().env("GLVET_LEVEL", "thorough").succeed());
    assert_eq!(good.found(), [""; 0], "{name}: {}", good.stderr);
    assert_eq!(good.stdout, program("good").succeed().stdout, "{name} has left a trace");
    assert!(!is_defined || bad.stdout == program("bad").succeed().stdout, "{name} has left a trace in its bad form");
    assert_eq!(bad.findings().len(), 1, "{name}: {}", bad.stderr);
    let finding = bad.only_finding();
    let found = format!("{}{}", finding["rule"].as_str().unwrap(), if finding["maybe"] == true { "?" } else { "" });
    assert_eq!(found, rule, "{name}: {}", bad.stderr);
    let texts = format!("{} {} {}", finding["message"], finding["notes"], finding["help"]);
    assert!(texts.contains(words), "{name}: {texts}");
}

#[test]
fn each_is_named_on_opengl() {
    EVERYWHERE.iter().for_each(|&case| check(Driver::Llvmpipe, "core", case, true));
    check(Driver::Llvmpipe, "compat", ("fixed_near_plane", "transform/near-plane", "the projection matrix"), true);
}

#[test]
fn each_is_named_on_opengl_es() {
    EVERYWHERE.iter().for_each(|&case| check(Driver::Llvmpipe, "es", case, true));
}

#[test]
fn a_buffer_that_is_too_small_gets_the_help_that_its_size_points_to() {
    PAST_A_BUFFER.iter().for_each(|&case| check(Driver::Llvmpipe, "core", case, false));
}

#[test]
fn a_missing_stage_is_named_unless_only_depth_is_drawn() {
    for mistake in [
        ("no_vertex_shader", "draw-setup/no-vertex-shader", "has no vertex shader"),
        ("no_fragment_shader", "draw-setup/no-fragment-shader", "has no fragment shader"),
    ] {
        check(Driver::Llvmpipe, "core", mistake, false);
    }
}

#[test]
fn what_a_fixed_function_draw_lacks_is_named() {
    FIXED_FUNCTION.iter().for_each(|&case| check(Driver::Llvmpipe, "compat", case, true));
}

#[test]
fn a_storage_range_may_be_as_large_as_the_limit() {
    check(Driver::Llvmpipe, "core", ("large_storage", "block/past-limit?", "GL_MAX_SHADER_STORAGE_BLOCK_SIZE"), false);
}

#[test]
fn maybes_that_one_intention_explains_are_one_finding() {
    for name in ["warm_up_of_two", "out_of_view_and_hidden"] {
        let run = Run::new(compile("tests/programs/mistakes.c", "-lEGL -lGL")).args(["core", name, "bad"]);
        let finished = run.preloaded().env("GLVET_LEVEL", "thorough").succeed();
        let (first, second) =
            (finished.only_finding(), finished.report.iter().find(|line| line["kind"] == "consequence"));
        let second = second.unwrap_or_else(|| panic!("{name}: {}", finished.stderr));
        assert!(
            first["maybe"] == true && second["follows"] == first["fold"] && second["rule"] != first["rule"],
            "{name}"
        );
    }
}
