//! What holds for the whole process: its settings, and how it started.

use super::output;
use glvet_core::settings::Settings;
use std::path::PathBuf;
use std::sync::OnceLock;

pub(super) struct Start {
    /// Relative paths are the user's, so they start here, wherever the program moves.
    pub directory: PathBuf,
    /// If not, descriptor 2 goes to the first file that the program opens.
    pub had_stderr: bool,
}

/// Normally first called at load time, but another library's constructor may call GL before that.
pub(super) fn at_start() -> &'static Start {
    static START: OnceLock<Start> = OnceLock::new();
    START.get_or_init(|| {
        super::fork::install_handlers();
        std::panic::set_hook(Box::new(|panic| output::say(&format!("internal error, please report it: {panic}"))));
        Start { directory: std::env::current_dir().unwrap_or_default(), had_stderr: output::stderr_is_inherited() }
    })
}

pub fn start() {
    at_start();
}

/// Read at the first use of GL, so that a process without GL opens no file and prints nothing.
pub fn settings() -> &'static Settings {
    static SETTINGS: OnceLock<Settings> = OnceLock::new();
    SETTINGS.get_or_init(|| {
        // A setuid program that links glvet must not write wherever its caller says.
        // SAFETY: no preconditions.
        let trusted = unsafe { libc::getauxval(libc::AT_SECURE) } == 0;
        let (settings, problems) =
            Settings::read(|name| std::env::var_os(name).filter(|_| trusted), &at_start().directory);
        problems.iter().for_each(|problem| output::say(problem));
        settings
    })
}
