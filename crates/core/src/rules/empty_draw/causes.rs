//! The stages that can lose a whole draw, in the order of the pipeline.

use crate::gl::{Area, Enum};

rules! {
    "empty-draw" for "gl*Draw*Arrays*", "gl*Draw*Elements*", "glDrawTransformFeedback*", "glBegin";

    TooFewVertices { problem: String } => "too-few-vertices", Warning GL_NO_ERROR, "10.1", Thorough;
        says "nothing is drawn: {problem}";
        why "Vertices that do not make up a whole point, line or triangle are dropped.";
        fix "pass the number of vertices or indices, not of triangles, and check that the model has loaded";

    NotANumber {} => "nan-position", Warning GL_NO_ERROR, "13.7", Thorough;
        says "nothing is drawn: every primitive has a position that is NaN or infinite";
        why "Such a primitive has no place on the screen.";
        fix "look for a division by zero, or for a zero vector that was normalised, in the matrices and the vertex shader";

    Degenerate { problem: String } => "degenerate", Warning GL_NO_ERROR, "14.6.1", Thorough;
        says "nothing is drawn: {problem}";
        why "A triangle with no area, or a line with no length, covers no pixel.";
        fix "check that the position's array is enabled and has its data, and that no matrix is zero or scales by zero";

    BehindCamera { w: String } => "behind-camera", Warning GL_NO_ERROR, "13.7", Thorough;
        says "nothing is drawn: every vertex is behind the camera, with a clip w of {w}";
        why "Only what has a positive w is in view. The usual camera looks down the negative z axis.";
        fix "move the model to negative z in view space, and check the order of the matrices and the transpose flag";

    Clipped { place: String } => "clipped", Warning GL_NO_ERROR, "13.7", Thorough;
        says "nothing is drawn: every primitive is {place}";
        why "The view volume is where the clip position's x, y and z are each between -w and w.";
        fix "check the projection's planes against the size and place of the model, and that the shader applies the matrix";

    Viewport { viewport: Area, problem: String } => "viewport", Warning GL_NO_ERROR, "13.8.1", Thorough;
        says "nothing is drawn: the viewport, {viewport}, {problem}";
        why "The viewport belongs to the context, so it stays as it is when another framebuffer is bound.";
        fix "call glViewport(0, 0, width, height) after binding each framebuffer, and when the window changes size";

    Culled { problem: String } => "culled", Warning GL_NO_ERROR, "14.6.1", Thorough;
        says "nothing is drawn: every triangle is culled, since {problem}";
        why "A triangle's side is told by the order of its corners on the screen. A matrix that mirrors reverses it.";
        fix "reverse the order of the vertices, or change glFrontFace, or disable GL_CULL_FACE";

    TooSmall { size: String } => "too-small", Warning GL_NO_ERROR, "14.6.1", Thorough;
        says "nothing is drawn: what is in view covers the centre of no pixel; the largest primitive spans {size} pixels";
        why "A triangle colours only the pixels whose centres it covers.";
        fix "check the scale of the model and of the projection";

    Scissor { scissor: Area, problem: String } => "scissor", Warning GL_NO_ERROR, "14.9.2", Thorough;
        says "nothing is drawn: the scissor box, {scissor}, {problem}";
        why "The scissor test stays on until it is disabled, and user interfaces often leave it on.";
        fix "disable GL_SCISSOR_TEST, or set the box, whose y counts up from the bottom";

    Discarded {} => "discarded", Warning GL_NO_ERROR, "15.2.3", Thorough;
        says "nothing is drawn: the fragment shader discards every fragment";
        why "The primitives do cover pixels. A shader that discards by alpha loses all if its texture is empty.";
        fix "check the condition of each discard, and the uniforms and textures that it reads";

    AlphaTest { function: Enum, reference: f32 } => "alpha-test", Warning GL_NO_ERROR, "17.3", Thorough;
        says "nothing is drawn: every fragment fails the alpha test, {function} against {reference}";
        why "In the compatibility profile, GL_ALPHA_TEST drops fragments by their alpha.";
        fix "check glAlphaFunc, and the alpha of the colour and the texture";

    Switch { capability: Enum } => "capability", Warning GL_NO_ERROR, "13.7", Thorough;
        says "nothing is drawn while {capability} is enabled, and something would be without it";
        why "Clip planes, sample masks and stipples each remove fragments, and stay on until they are disabled.";
        fix "disable it for this draw, or check its values";

    StencilTest { function: Enum, reference: i32, mask: u8, stored: String } => "stencil-test", Warning GL_NO_ERROR, "17.3.3", Thorough;
        says "nothing is drawn: every fragment fails the stencil test, {function} with reference {reference} and mask {mask:#04x}{stored}";
        why "The test compares the reference with what earlier draws and clears have left in the stencil buffer.";
        fix "check glStencilFunc and the pass that writes the stencil, or disable GL_STENCIL_TEST";

    DepthTest { function: Enum, stored: String } => "depth-test", Warning GL_NO_ERROR, "17.3.4", Thorough;
        says "nothing is drawn: every fragment fails the depth test, {function}{stored}";
        why "With GL_LESS, a fragment must be nearer than what is stored, where 0 is the near plane and 1 the far one.";
        fix "clear the depth buffer in each frame; use GL_LEQUAL for a second pass or a sky, and no test for an overlay";

    NoFragments { reason: &'static str } => "no-fragments", Warning GL_NO_ERROR, "14", Thorough;
        says "nothing is drawn, and glvet cannot tell which stage loses it, since {reason}";
        why "The draw leaves its framebuffer as it was. To say why, glvet needs occlusion queries, transform feedback \
             and the text of the vertex shader.";
        fix "check the positions and the matrices, and any discard";

    Transparent { factors: String } => "transparent", Warning GL_NO_ERROR, "17.3.6", Thorough;
        says "nothing is drawn: every fragment has an alpha of 0, and is blended with {factors}";
        why "Blending by alpha keeps the old colour where alpha is zero.";
        fix "write an alpha of 1 for what is opaque, and check the alpha of the tint and the texture";

    BlendedAway { colour: String, factors: String } => "blended-away", Warning GL_NO_ERROR, "17.3.6", Thorough;
        says "nothing is drawn: blending with {factors} leaves every pixel as it was, though the colour drawn is {colour}";
        why "Blending stays on, with the last pass's factors, until it is changed.";
        fix "disable GL_BLEND for this draw, or check glBlendFunc";

    WriteMasks { problem: String } => "write-masks", Warning GL_NO_ERROR, "17.4.2", Thorough;
        says "nothing is drawn: {problem}";
        why "Write masks last until they are changed. Depth is written only while GL_DEPTH_TEST is enabled.";
        fix "switch writing on again after a depth or stencil pass, and check glDrawBuffers";

    SameColour { colour: String, clamped: String } => "same-colour", Warning GL_NO_ERROR, "15.2.3", Thorough;
        says "nothing can be seen: every pixel is drawn in the colour that it had already, {colour}{clamped}";
        why "Black on black comes from a uniform that was not set, a texture that is empty, or lighting with no light.";
        fix "clear to another colour to see the shape, and check what the fragment's colour is computed from";
}
