//! The limits of a device that rules enforce.

use super::enums::*;
use super::{Command, Enum, Feature};
use std::fmt;

macro_rules! limits {
    ($($name:ident: $value:ident $([$index:literal])? $(in $feature:ident)? $(of $command:ident)?;)*) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub enum Limit { $($name),* }

        impl Limit {
            pub const ALL: [Self; [$($value),*].len()] = [$(Self::$name),*];

            pub fn value(self) -> u32 {
                match self { $(Self::$name => $value),* }
            }

            /// Which of the query's values it is, for one that has several.
            pub fn index(self) -> Option<u32> {
                match self { $($(Self::$name => Some($index),)?)* _ => None }
            }

            pub(super) fn feature(self) -> Option<Feature> {
                match self { $($(Self::$name => Some(Feature::$feature),)?)* _ => None }
            }

            pub(super) fn command(self) -> Option<Command> {
                match self { $($(Self::$name => Some(Command::$command),)?)* _ => None }
            }
        }
    };
}

// A limit comes with a feature, or with a command.
limits! {
    TextureSize: GL_MAX_TEXTURE_SIZE;
    Texture3DSize: GL_MAX_3D_TEXTURE_SIZE in Texture3D;
    CubeSize: GL_MAX_CUBE_MAP_TEXTURE_SIZE;
    RectangleSize: GL_MAX_RECTANGLE_TEXTURE_SIZE in RectangleTexture;
    ArrayLayers: GL_MAX_ARRAY_TEXTURE_LAYERS in ArrayTexture;
    RenderbufferSize: GL_MAX_RENDERBUFFER_SIZE in FramebufferObject;
    ColorAttachments: GL_MAX_COLOR_ATTACHMENTS in ColorAttachments;
    DrawBuffers: GL_MAX_DRAW_BUFFERS in DrawBuffers;
    Samples: GL_MAX_SAMPLES in MultisampleRenderbuffer;
    ColorSamples: GL_MAX_COLOR_TEXTURE_SAMPLES in MultisampleTexture;
    DepthSamples: GL_MAX_DEPTH_TEXTURE_SAMPLES in MultisampleTexture;
    IntegerSamples: GL_MAX_INTEGER_SAMPLES in MultisampleTexture;
    SampleMaskWords: GL_MAX_SAMPLE_MASK_WORDS of glSampleMaski;
    TextureUnits: GL_MAX_COMBINED_TEXTURE_IMAGE_UNITS;
    TextureCoordinates: GL_MAX_TEXTURE_COORDS in Legacy;
    ImageUnits: GL_MAX_IMAGE_UNITS of glBindImageTexture;
    FramebufferWidth: GL_MAX_FRAMEBUFFER_WIDTH of glFramebufferParameteri;
    FramebufferHeight: GL_MAX_FRAMEBUFFER_HEIGHT of glFramebufferParameteri;
    FramebufferLayers: GL_MAX_FRAMEBUFFER_LAYERS of glFramebufferParameteri;
    FramebufferSamples: GL_MAX_FRAMEBUFFER_SAMPLES of glFramebufferParameteri;
    DualSourceBuffers: GL_MAX_DUAL_SOURCE_DRAW_BUFFERS of glBindFragDataLocationIndexed;
    Viewports: GL_MAX_VIEWPORTS of glViewportIndexedf;

    Attributes: GL_MAX_VERTEX_ATTRIBS;
    VertexBindings: GL_MAX_VERTEX_ATTRIB_BINDINGS of glBindVertexBuffer;
    RelativeOffset: GL_MAX_VERTEX_ATTRIB_RELATIVE_OFFSET of glBindVertexBuffer;
    VertexStride: GL_MAX_VERTEX_ATTRIB_STRIDE of glBindVertexBuffer;
    PatchVertices: GL_MAX_PATCH_VERTICES in Tessellation;
    VertexStreams: GL_MAX_VERTEX_STREAMS of glBeginQueryIndexed;
    FeedbackBuffers: GL_MAX_TRANSFORM_FEEDBACK_BUFFERS of glBeginQueryIndexed;
    FeedbackVaryings: GL_MAX_TRANSFORM_FEEDBACK_SEPARATE_ATTRIBS of glBeginTransformFeedback;

    UniformBindings: GL_MAX_UNIFORM_BUFFER_BINDINGS of glUniformBlockBinding;
    StorageBindings: GL_MAX_SHADER_STORAGE_BUFFER_BINDINGS of glBindBufferBase;
    CounterBindings: GL_MAX_ATOMIC_COUNTER_BUFFER_BINDINGS of glBindBufferBase;
    UniformAlignment: GL_UNIFORM_BUFFER_OFFSET_ALIGNMENT of glUniformBlockBinding;
    StorageAlignment: GL_SHADER_STORAGE_BUFFER_OFFSET_ALIGNMENT of glBindBufferBase;
    TextureBufferAlignment: GL_TEXTURE_BUFFER_OFFSET_ALIGNMENT of glTexBufferRange;

    GroupsInX: GL_MAX_COMPUTE_WORK_GROUP_COUNT [0] in Compute;
    GroupsInY: GL_MAX_COMPUTE_WORK_GROUP_COUNT [1] in Compute;
    GroupsInZ: GL_MAX_COMPUTE_WORK_GROUP_COUNT [2] in Compute;
    LabelLength: GL_MAX_LABEL_LENGTH in Debug;
    MessageLength: GL_MAX_DEBUG_MESSAGE_LENGTH in Debug;
}

impl Limit {
    pub fn is_alignment(self) -> bool {
        matches!(self, Self::UniformAlignment | Self::StorageAlignment | Self::TextureBufferAlignment)
    }

    /// A value that refuses nothing.
    pub fn if_unknown(self) -> i32 {
        if self.is_alignment() { 1 } else { i32::MAX }
    }

    /// Whether a device with the first value takes fewer calls than one with the second.
    pub fn is_tighter(self, first: i32, second: i32) -> bool {
        if self.is_alignment() { first > second } else { first < second }
    }
}

impl fmt::Display for Limit {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        Enum(self.value()).fmt(f)?;
        self.index().map_or(Ok(()), |index| write!(f, "[{index}]"))
    }
}
