//! The handler of each command, from all the tables.

use super::table::Row;
use super::{
    buffer, debug, draw, fixed_state, framebuffer, getters, legacy, names, program, renderbuffer, texture, transfer,
};
use crate::course::{Handler, Run};
use glvet_core::gl::Command;

const TABLES: &[&[Row]] = &[
    buffer::ROWS,
    debug::ROWS,
    draw::ROWS,
    fixed_state::ROWS,
    framebuffer::ROWS,
    getters::ROWS,
    legacy::ROWS,
    names::ROWS,
    program::ROWS,
    renderbuffer::ROWS,
    texture::allocation::ROWS,
    texture::sampler::ROWS,
    texture::state::ROWS,
    texture::unfollowed::ROWS,
    transfer::ROWS,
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

pub const fn inlined_handler(command: Command) -> Run {
    ROW_OF[command.index()].expect("the command has a row").inlined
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
