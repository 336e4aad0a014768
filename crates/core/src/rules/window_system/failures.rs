//! Why a call of the window system has failed, as far as the calls before it show.

use crate::gl::Version;
use crate::rules::Violation;

rules! {
    "window-system" for "egl*", "glX*";

    NoDisplay { problem: String } => "no-display", Warning GL_NO_ERROR, "";
        says "the display {problem}";
        why "An EGL display can be used only from eglInitialize to eglTerminate.";
        fix "call eglInitialize first and check its result, and call eglTerminate last";

    Destroyed { what: &'static str, by: String } => "destroyed", Warning GL_NO_ERROR, "";
        says "the {what} was destroyed by {by}";
        why "A handle ends with its object. A destructor or a finalizer often runs after the window has gone.";
        fix "release GL objects before the window and the context, or make a new one";

    Busy { what: &'static str, thread: String } => "busy", Warning GL_NO_ERROR, "";
        says "the {what} is current in {thread}";
        why "A context, and in EGL a surface, can be current in only one thread at a time.";
        fix "have that thread release it first, by making no context current, or give each thread its own";

    NoSurface { problem: &'static str } => "no-surface", Warning GL_NO_ERROR, "";
        says "{problem}";
        why "A call that fails to make a surface gives EGL_NO_SURFACE. Draw and read surfaces come together or not at all.";
        fix "check the result of the call that makes the surface";

    NotCurrent { holder: String } => "not-current", Warning GL_NO_ERROR, "";
        says "the surface that is to be swapped is current in {holder}";
        why "EGL swaps only the surface that the calling thread's context draws to.";
        fix "call eglMakeCurrent with this surface first, in this thread";

    NoConfig { reason: String } => "no-config", Warning GL_NO_ERROR, "";
        says "no config has these attributes: {reason}";
        why "The call succeeds with no result, and the program goes on with a config that was never set. This is not \
             reported if the program gets another.";
        fix "ask for less, and check how many configs were found";

    NoContext { wish: String } => "no-context", Warning GL_NO_ERROR, "";
        says "no context{wish} could be made";
        why "The driver lacks the version or the profile, or the config does not suit them. This is not reported if the \
             program gets another context.";
        fix "glxinfo -B and eglinfo list the versions that the driver has; for OpenGL on EGL, call eglBindAPI first";

    Failed { command: &'static str } => "failed", Warning GL_NO_ERROR, "";
        says "{command} has failed, and the calls before it do not show why";
        why "glvet leaves the window system's error for the program to read. This is not reported if another such call \
             succeeds.";
        fix "call eglGetError next, or read the X error";
}

/// What is known of a context or a surface.
#[derive(Default)]
pub struct Standing {
    pub is_null: bool,
    /// The call, in words.
    pub destroyed_by: Option<String>,
    /// Another thread that has it current, in words.
    pub held_by: Option<String>,
    pub is_current_here: bool,
}

pub enum Display {
    Null,
    Uninitialised,
    Terminated(String),
    /// Or not known.
    Usable,
}

impl Display {
    pub fn fault(&self) -> Option<Violation> {
        let problem = match self {
            Self::Null => "is EGL_NO_DISPLAY".into(),
            Self::Uninitialised => "has not been initialised".into(),
            Self::Terminated(by) => format!("was terminated by {by}"),
            Self::Usable => return None,
        };
        Some(NoDisplay { problem }.into())
    }
}

impl Standing {
    pub fn destroyed(&self, what: &'static str) -> Option<Violation> {
        Some(Destroyed { what, by: self.destroyed_by.clone()? }.into())
    }

    fn busy(&self, what: &'static str) -> Option<Violation> {
        Some(Busy { what, thread: self.held_by.clone()? }.into())
    }
}

/// GLX lets several threads draw to one window.
pub fn make_current(context: &Standing, [draw, read]: &[Standing; 2], is_egl: bool) -> Option<Violation> {
    let problem = "only one of the draw and read surfaces is given";
    let surface = draw.destroyed("surface").or_else(|| read.destroyed("read surface"));
    let busy_surface = draw.busy("surface").or_else(|| read.busy("read surface")).filter(|_| is_egl);
    let missing = (draw.is_null != read.is_null).then(|| NoSurface { problem }.into());
    context.destroyed("context").or(surface).or(missing).or_else(|| context.busy("context")).or(busy_surface)
}

pub fn swap(surface: &Standing) -> Option<Violation> {
    if surface.is_null {
        return Some(NoSurface { problem: "the surface is EGL_NO_SURFACE" }.into());
    }
    let holder = surface.held_by.clone().unwrap_or("no thread".into());
    surface.destroyed("surface").or_else(|| (!surface.is_current_here).then(|| NotCurrent { holder }.into()))
}

pub fn no_context(version: Option<Version>) -> Violation {
    let wish = version.map(|Version(major, minor)| format!(" of version {major}.{minor}")).unwrap_or_default();
    let violation = Violation::from(NoContext { wish });
    match version {
        None | Some(Version(1, 0..=5) | Version(2, 0..=1) | Version(3, 0..=3) | Version(4, 0..=6)) => violation,
        Some(_) => violation.with_help("neither OpenGL nor OpenGL ES has such a version"),
    }
}
