//! What the driver takes, but the device of a profile would not, where GL raises no error for it.

use crate::gl::Enum;

rules! {
    "profile" for "*";

    TooNew { wanted: String, profile: String, offered: String } => "context", Error GL_NO_ERROR, "";
        says "the program asks for a context of {wanted}, but the profile {profile} has only {offered}";
        why "That device would fail to create it. glvet lets the program go on, with what the profile has.";
        fix "ask for the lowest version that the program needs; if it tries an older one next, suppress this finding";

    ShadingLanguage { what: String, needs: String, profile: String, offered: String } => "glsl-version", Error GL_NO_ERROR, "1.3.1";
        says "{what} needs {needs}, but the profile {profile} has {offered}";
        why "Each version of GL has a latest version of the shading language. The shader would not compile.";
        fix "lower the #version, or choose the shader by GL_SHADING_LANGUAGE_VERSION";

    ShaderExtension { what: String, profile: String } => "glsl-extension", Error GL_NO_ERROR, "1.3.1";
        says "the shader has {what}, but the profile {profile} lacks that extension";
        why "With require, the shader would not compile. With enable, whatever it uses of the extension would not.";
        fix "check the list of extensions first, or put the code that needs it within #ifdef";

    OverLimit { what: String, limit: String, value: f64, profile: String, offered: String } => "limit", Error GL_NO_ERROR, "22.1";
        says "{what} needs {limit} to be {value}, but in the profile {profile} it is {offered}";
        why "On that device the program would not link, or the call would fail.";
        fix "query the limit with glGetIntegerv, and stay within it";

    Clamped { what: String, limit: String, profile: String, offered: String } => "clamped", Warning GL_NO_ERROR, "22.1";
        says "{what} would be cut down to {offered}, which is {limit} in the profile {profile}";
        why "GL clamps line widths, point sizes and viewports without an error. Many devices have only thin lines.";
        fix "draw wide lines and large points as triangles, or query the range first";

    RenderFormat { point: Enum, format: Enum, profile: String } => "render-format", Error GL_NO_ERROR, "9.4.3";
        says "{point} is {format}, which the device of the profile {profile} need not render to";
        why "There the framebuffer would be incomplete, and draws to it would fail. Most formats with three components \
             need not be renderable, and OpenGL ES needs extensions for floats.";
        fix "use a format such as GL_RGBA8, or call glCheckFramebufferStatus and fall back";
}
