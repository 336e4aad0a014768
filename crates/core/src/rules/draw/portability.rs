//! What works on this driver, though nothing says that it must.

use crate::gl::enums::*;
use crate::gl::{Enum, Format, Layout, Numbers, Object};

rules! {
    "portability" for "gl*Draw*Arrays*", "gl*Draw*Elements*", "glDrawTransformFeedback*", "glDispatchCompute*";

    AssumedInputs { program: Object, names: String } => "attribute-locations", Warning GL_NO_ERROR, "11.1.1", Thorough;
        says "the locations of the inputs {names} of {program} were neither set nor asked for";
        why "The linker may number them in any order. This driver's order is not the next one's.";
        fix "declare them with layout(location = n), or call glBindAttribLocation or glGetAttribLocation";

    AssumedOutputs { program: Object, names: String } => "output-locations", Warning GL_NO_ERROR, "15.2.3", Thorough;
        says "the locations of the outputs {names} of {program} were neither set nor asked for";
        why "The linker may send them to the draw buffers in any order.";
        fix "declare them with layout(location = n), or call glBindFragDataLocation";

    AssumedLayout { program: Object, names: String } => "block-layout", Warning GL_NO_ERROR, "7.6.2", Thorough;
        says "the block {names} of {program} has no standard layout, and its offsets were never asked for";
        why "Without std140 or std430, each driver lays a block out in its own way.";
        fix "declare it with layout(std140), or query GL_UNIFORM_OFFSET";

    AssumedStride { program: Object, names: String } => "storage-layout", Warning GL_NO_ERROR, "7.6.2", Thorough;
        says "the storage block {names} of {program} has no standard layout, and the stride of its array was never asked for";
        why "Only std430 packs an array of scalars or pairs as C does. With no layout, some drivers give each element 16 bytes.";
        fix "declare it with layout(std430); without that, each element may take 16 bytes";

    NoAttributeZero {} => "attribute-zero", Warning GL_NO_ERROR, "10.4", Thorough;
        says "the draw has arrays, but none for attribute 0";
        why "In the compatibility profile, attribute 0 is what makes a vertex. Some drivers draw nothing without it.";
        fix "bind the position to location 0";

    OptionalFormat { format: Enum, point: Enum } => "render-format", Warning GL_NO_ERROR, "9.4.3", Thorough;
        says "{point} is {format}, which a driver need not render to, and the framebuffer's status was never checked";
        why "Most formats with three components need not be renderable, and none that is signed normalised.";
        fix "use a format with alpha, such as GL_RGBA16F, or call glCheckFramebufferStatus and fall back";
}

/// Every desktop driver renders to eight bits of red, green and blue, though it need not.
pub fn is_optional_target(format: &Format) -> bool {
    let is_wide = matches!(format.layout, Layout::Bits([16 | 32, ..]));
    let has_three =
        format.base == GL_RGB && (is_wide || format.is_integer() || matches!(format.value, GL_SRGB8 | GL_RGB9_E5));
    let is_legacy = matches!(format.base, GL_ALPHA | GL_LUMINANCE | GL_LUMINANCE_ALPHA | GL_INTENSITY);
    has_three || is_legacy || format.numbers == Numbers::Snorm
}
