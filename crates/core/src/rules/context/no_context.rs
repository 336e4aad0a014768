//! Calls that have nowhere to go.

use crate::rules::Violation;

rules! {
    "no-context" for "*";

    NotCurrent { command: &'static str } => "not-current", Error GL_NO_ERROR, "1.3.6";
        says "{command} was called on a thread that has no current context";
        why "With no current context a GL call does nothing, or crashes, and no error is recorded anywhere.";
        fix "make a context current on this thread first, and release GL objects before destroying their context";

    NoLibrary { command: &'static str } => "no-library", Error GL_NO_ERROR, "";
        says "{command} was called, but there is no GL library to forward it to";
        why "glvet only checks calls. The work is done by the vendor's library, and the process has none that \
             offers this function.";
        fix "install a GL driver, link with -lGL or -lEGL after -lglvet, and make a context current";
}

/// Why a thread has no context.
#[derive(Clone, Copy)]
pub enum Absence {
    NoneCreated,
    NeverCurrent,
    Released,
    Destroyed,
}

pub fn not_current(command: &'static str, absence: Absence) -> Violation {
    let (note, help) = match absence {
        Absence::NoneCreated => (
            "the process has not created a context yet",
            "create the window and make its context current first; constructors of global objects run before that",
        ),
        Absence::NeverCurrent => (
            "no context has ever been current on this thread",
            "make a context current on this thread first, or leave the call to the thread that has one",
        ),
        Absence::Released => (
            "the context that this thread had still exists, but was released",
            "make it current again, as with glfwMakeContextCurrent; toolkits release a context after creating it",
        ),
        Absence::Destroyed => (
            "the context that this thread had has been destroyed, and its objects with it",
            "delete GL objects before their context; a destructor at the end of main runs after the window is gone",
        ),
    };
    Violation::from(NotCurrent { command }).with_notes([note.into()]).with_help(help)
}
