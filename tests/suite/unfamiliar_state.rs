//! glvet draws and reads for itself only in state that it understands.

use crate::script::glscript;
use crate::support::{Finished, Run, compile_as, library};

const EXTENSIONS: &str =
    "+GL_EXT_multisampled_render_to_texture +GL_EXT_shader_pixel_local_storage +GL_QCOM_tiled_rendering";

/// Makes a call, whose error does not matter, and then a draw of a line with no length.
fn draw_after(run: Run, call: &str) -> Finished {
    let script = format!(
        r#"[es] rb(); t = tex(GL_TEXTURE_2D); glTexStorage2D(GL_TEXTURE_2D, 1, GL_RGBA8, 4, 4); fbo()
        {call}
        glFramebufferTexture2D(GL_FRAMEBUFFER, GL_COLOR_ATTACHMENT0, GL_TEXTURE_2D, t, 0)
        glUseProgram(linked(GL_VERTEX_SHADER, "void main() {{ gl_Position = vec4(9, 0, 0, 1); }}", GL_FRAGMENT_SHADER, "void main() {{ gl_FragColor = vec4(1); }}"))
        glDrawArrays(GL_LINES, 0, 2)"#
    );
    let run = run
        .env("GLVET_LEVEL", "thorough")
        .env_file("GLVET_SUPPRESS", "driver/*\nunsupported/*\nargument/*")
        .env("MESA_EXTENSION_OVERRIDE", EXTENSIONS);
    let finished = run.input(script).succeed();
    assert!(!finished.stdout.contains("failure"), "{}", finished.stdout);
    finished
}

fn unreadable() -> Run {
    let behind = compile_as("libunreadable.so", "tests/programs/unreadable.c", "-shared -fPIC");
    glscript().env("LD_PRELOAD", std::env::join_paths([library(), behind]).unwrap())
}

#[test]
fn nothing_is_read_once_a_program_uses_what_a_read_could_destroy() {
    for (call, name) in [
        ("glFramebufferTexture2DMultisampleEXT(GL_FRAMEBUFFER, GL_COLOR_ATTACHMENT0, GL_TEXTURE_2D, t, 0, 4)", None),
        ("glRenderbufferStorageMultisampleEXT(GL_RENDERBUFFER, 4, GL_RGBA8, 4, 4)", None),
        ("glStartTilingQCOM(0, 0, 4, 4, 0)", None),
        ("glEnable(GL_SHADER_PIXEL_LOCAL_STORAGE_EXT)", Some("GL_SHADER_PIXEL_LOCAL_STORAGE_EXT")),
    ] {
        let finished = draw_after(unreadable(), call);
        assert_eq!(finished.found(), [""; 0], "{call}");
        let name = name.unwrap_or(call.split_once('(').unwrap().0);
        finished.assert_says(&format!("draws are not probed or pictured, since the program uses {name}"));
    }
}

#[test]
fn nor_in_a_protected_context() {
    let finished = draw_after(unreadable().env("PROTECTED", "1"), "glFlush()");
    assert_eq!(finished.found(), [""; 0]);
    finished.assert_says("since the context is protected");
}

#[test]
fn extensions_that_are_only_offered_or_are_harmless_change_nothing() {
    for call in [
        "glRenderbufferStorageMultisample(GL_RENDERBUFFER, 4, GL_RGBA8, 4, 4)",
        "glColorMaskiOES(1, 0, 0, 0, 0)",
        "glDiscardFramebufferEXT(GL_FRAMEBUFFER, 0, NULL)",
        "glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_SRGB_DECODE_EXT, GL_DECODE_EXT)",
    ] {
        let finished = draw_after(glscript(), call);
        assert_eq!(finished.found(), ["empty-draw/degenerate glDrawArrays"], "{call}");
        assert!(!finished.stderr.contains("not probed"), "{call}");
    }
}
