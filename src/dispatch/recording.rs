//! The calls from `glBegin` to `glEnd`, kept so that the primitive can be drawn again.

use super::call::Call;
use glvet_core::gl::enums::GL_POINTS;
use glvet_core::rules::empty_draw::{InPrimitive, in_primitive};

const MAX_CALLS: usize = 1 << 20;

pub struct Recording {
    begin: Box<dyn Fn()>,
    begin_points: Box<dyn Fn()>,
    /// `None` once some call cannot be made again.
    calls: Option<Vec<Box<dyn Fn()>>>,
    pub mode: u32,
    pub vertices: i32,
}

impl Recording {
    /// `begin` must be a call of `glBegin`.
    pub fn new(begin: Call) -> Self {
        assert!(begin.command == glvet_core::gl::Command::glBegin);
        // SAFETY: `glBegin` reads no memory, with any mode.
        let [own, begin_points] = [&[][..], &[(0, GL_POINTS.into())]].map(|changes| unsafe { begin.kept(changes, 0) });
        Self { begin: own, begin_points, calls: Some(Vec::new()), mode: begin.argument(0), vertices: 0 }
    }

    pub fn add(&mut self, call: Call) {
        match (in_primitive(call.command, call.words), &mut self.calls) {
            (InPrimitive::Needless, _) | (_, None) => {}
            (InPrimitive::Reads { bytes, is_vertex }, Some(calls)) if calls.len() < MAX_CALLS => {
                // SAFETY: `in_primitive` has said what it reads.
                calls.push(unsafe { call.kept(&[], bytes) });
                self.vertices += i32::from(is_vertex);
            }
            _ => self.calls = None,
        }
    }

    pub fn spoil(&mut self) {
        self.calls = None;
    }

    pub fn is_whole(&self) -> bool {
        self.calls.is_some()
    }

    /// `end` is the program's call of `glEnd`.
    pub fn replay(&self, as_points: bool, end: Call) {
        (if as_points { &self.begin_points } else { &self.begin })();
        self.calls.iter().flatten().for_each(|call| call());
        end.forward();
    }
}
