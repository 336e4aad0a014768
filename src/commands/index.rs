//! The handler of each command, from all the tables.

use super::table::Row;
use super::{
    buffer, contents, debug, draw, fixed_state, framebuffer, getters, legacy, names, program, query, renderbuffer,
    resources, texture, transfer, uniform, vertex,
};
use crate::dispatch::Handler;
use glvet_core::gl::Command;

const TABLES: &[&[Row]] = &[
    buffer::ROWS,
    contents::ROWS,
    debug::ROWS,
    draw::ROWS,
    fixed_state::ROWS,
    framebuffer::ROWS,
    getters::ROWS,
    legacy::ROWS,
    names::ROWS,
    program::ROWS,
    query::ROWS,
    renderbuffer::ROWS,
    resources::ROWS,
    texture::allocation::ROWS,
    texture::getters::ROWS,
    texture::state::ROWS,
    texture::unfollowed::ROWS,
    transfer::ROWS,
    uniform::ROWS,
    vertex::table::ROWS,
];

/// By [`Command::index`].
pub static HANDLERS: [Option<&Handler>; Command::COUNT] = {
    let (mut handlers, mut index) = ([None; _], 0);
    let rows = ROW_OF;
    while index < Command::COUNT {
        if let Some(row) = rows[index] {
            handlers[index] = Some(row.handler);
        } else if let Some(row) = rows[Command::at(index).canonical().index()] {
            handlers[index] = Some(row.handler);
        }
        index += 1;
    }
    handlers
};

pub const fn inlined_row(command: Command) -> &'static Row {
    let row = ROW_OF[command.index()].expect("the command has a row");
    assert!(row.handler.first.is_none());
    row
}

#[expect(clippy::large_const_arrays, reason = "a static would keep every inlined copy in the library")]
const ROW_OF: [Option<&Row>; Command::COUNT] = {
    let (mut row_of, mut tables) = ([None; _], TABLES);
    while let [table, later_tables @ ..] = tables {
        let mut rows = *table;
        while let [row, later_rows @ ..] = rows {
            let mut commands = row.commands;
            while let [command, later_commands @ ..] = commands {
                assert!(row_of[command.index()].is_none(), "a command has two rows");
                row_of[command.index()] = Some(row);
                commands = later_commands;
            }
            rows = later_rows;
        }
        tables = later_tables;
    }
    row_of
};

#[cfg(test)]
mod tests {
    use super::*;
    use crate::dispatch::Call;
    use glvet_core::gl::{Api, Device, Version};

    /// The specifications give them no errors, apart from those that any command can raise.
    const CANNOT_FAIL: &str = "glBlendBarrier glBlendColor glClearColor glClearDepth glClearDepthf glClearStencil glColorMask \
        glCreateProgram glDebugMessageCallback glDepthMask glDepthRange glDepthRangef glFinish glFlush glGetError \
        glGetGraphicsResetStatus glIsBuffer glIsFramebuffer glIsProgram glIsProgramPipeline glIsQuery glIsRenderbuffer \
        glIsSampler glIsShader glIsSync glIsTexture glIsTransformFeedback glIsVertexArray glMinSampleShading glPolygonOffset \
        glPolygonOffsetClamp glPrimitiveBoundingBox glPrimitiveRestartIndex glReleaseShaderCompiler glSampleCoverage \
        glStencilMask glTextureBarrier";

    fn has_rules(command: Command) -> bool {
        // SAFETY: the call is given its types, and never made.
        let call = unsafe { Call::new(command, &[0; 16], |_, _| 0) };
        HANDLERS[command.index()]
            .is_some_and(|handler| (handler.decode)(call, &mut |typed| typed.rules().has_rules().into()) != 0)
    }

    /// Without a row, the texture that such a command creates would pass for a name that is only generated.
    #[test]
    fn every_command_that_can_create_a_texture_by_its_name_has_a_row() {
        let device =
            Device::new(Api::Compatibility, Version(1, 0), ["GL_EXT_direct_state_access".into()].into(), |_| None);
        let names_one = |command: &Command| command.parameters().first().is_some_and(|first| first.is_named("texture"));
        let commands: Vec<_> =
            Command::all().filter(|command| command.is_offered_by(&device)).filter(names_one).collect();
        assert!(commands.len() > 30);
        assert_eq!(commands.iter().find(|command| HANDLERS[command.index()].is_none()), None);
    }

    #[test]
    fn every_core_command_that_can_fail_has_rules() {
        let devices = [(Api::Core, Version(4, 6)), (Api::Es, Version(3, 2))]
            .map(|(api, version)| Device::new(api, version, Default::default(), |_| None));
        let counts =
            devices.each_ref().map(|device| Command::all().filter(|command| command.is_offered_by(device)).count());
        assert_eq!(counts, [657, 358]);
        let core = Command::all().filter(|command| devices.iter().any(|device| command.is_offered_by(device)));
        let without: Vec<_> = core.filter(|command| !has_rules(*command)).map(Command::name).collect();
        assert_eq!(without, CANNOT_FAIL.split(' ').collect::<Vec<_>>());
    }
}
