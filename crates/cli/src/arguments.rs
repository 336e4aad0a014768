//! The command line. These doc comments are the help and the man pages.

use clap::builder::PossibleValuesParser;
use clap::{Args, Parser, Subcommand, ValueEnum, ValueHint};
use glvet_core::record::Weight;
use glvet_core::settings::{LEVEL_VALUES, ON_ERROR_VALUES, RULES_VALUES};
use std::ffi::OsString;
use std::path::PathBuf;

const EXIT_STATUS: &str = "Exit status:
  The program's own if that is not 0 (128 + N if signal N ended it), else 1 if there were findings
  that --fail-on covers, else 0. 125: a wrong option or a failure of glvet itself. 126: the program
  cannot be run. 127: it was not found. If Ctrl-C ends the program, it ends glvet too, once the
  results are written.";

/// Checks a program's OpenGL calls, and explains each error at its line of source.
#[derive(Parser)]
#[command(name = "glvet", version, max_term_width = 100, after_help = "Example:\n  glvet run -- ./game --windowed")]
pub struct Arguments {
    #[command(subcommand)]
    pub task: Task,
}

#[derive(Subcommand)]
pub enum Task {
    /// Run a program, and all that it starts, under the validation layer.
    #[command(after_help = EXIT_STATUS)]
    Run(Run),
    /// Run a program, and say which version, extensions and limits it used.
    Needs(Needs),
    /// Record one frame of a program, or show a recorded one: its draws, or why a pixel has its colour.
    Frame(Frame),
    /// Say why two recorded frames differ.
    #[command(after_help = "Exit status:\n  0 for the same picture, 1 for another, 125 for a bad file.")]
    Compare(Compare),
    /// Summarise, merge and convert saved reports.
    Report(Report),
    /// Capture, list and show the profiles of devices.
    Profile {
        #[command(subcommand)]
        task: ProfileTask,
    },
    /// List the rules.
    Rules {
        /// Print the whole reference, as Markdown.
        #[arg(long)]
        markdown: bool,
    },
    /// Give a rule's reason and usual fix, list the rules for a GL command or a GL error, or name an enum.
    Explain {
        /// A rule's id or its last part, a family, a glob, a command (glTexStorage3D), an error
        /// (1282, 0x502, GL_INVALID_OPERATION) or any other enum (0x8CD6).
        topic: String,
    },
    /// Print the path of the layer's library, for LD_PRELOAD.
    Path,
    /// Print a completion script for a shell.
    Completions { shell: clap_complete::Shell },
    /// Print the man page, or write all the man pages to a folder.
    Man {
        #[arg(value_hint = ValueHint::DirPath)]
        directory: Option<PathBuf>,
    },
}

#[derive(Subcommand)]
pub enum ProfileTask {
    /// Write this machine's profile, as TOML.
    Capture {
        /// Where to write it; - is standard output.
        #[arg(long, short, value_name = "FILE", default_value = "-")]
        output: PathBuf,
    },
    /// List the built-in profiles.
    List,
    /// Print a profile as TOML, with all that it inherits.
    Show {
        /// A built-in name, a TOML file, or a paste from a bug report.
        profile: PathBuf,
    },
}

#[derive(Args)]
pub struct Run {
    /// How hard to look. "default" is cheap enough to leave on. "thorough" asks the driver before each
    /// call, has more warnings, and says why nothing is drawn [env: GLVET_LEVEL]
    #[arg(long, value_name = "LEVEL", value_parser = PossibleValuesParser::new(LEVEL_VALUES.map(|(name, _)| name)))]
    pub level: Option<String>,
    /// What happens to an invalid call: keep it from the driver (the default), forward it, stop in
    /// a debugger, or abort. "trap" stops at the warnings that --fail-on covers too [env: GLVET_ON_ERROR]
    #[arg(long, value_name = "ACTION", value_parser = PossibleValuesParser::new(ON_ERROR_VALUES.map(|(name, _)| name)))]
    pub on_error: Option<String>,
    /// Whose error codes to give where the specification (the default) and the reference pages
    /// disagree [env: GLVET_RULES]
    #[arg(long, value_name = "SOURCE", value_parser = PossibleValuesParser::new(RULES_VALUES.map(|(name, _)| name)))]
    pub rules: Option<String>,
    /// Append the findings to this file, as JSON Lines [env: GLVET_REPORT]
    #[arg(long, value_name = "FILE")]
    pub report: Option<PathBuf>,
    /// Silence the findings that this file lists; may be repeated [env: GLVET_SUPPRESS]
    #[arg(long, value_name = "FILE")]
    pub suppress: Vec<PathBuf>,
    /// List the lines of the suppression files that silenced nothing.
    #[arg(long)]
    pub unused_suppressions: bool,
    /// Make the driver behave like a weaker device: a name from `glvet profile list`, a TOML file, or
    /// a paste of `glxinfo`, `eglinfo` or `es2_info` [env: GLVET_PROFILE]
    #[arg(long, value_name = "PROFILE")]
    pub profile: Option<PathBuf>,
    /// Switch families of rules off. "driver" stops the polling of glGetError, which stalls threaded
    /// drivers [env: GLVET_DISABLE]
    #[arg(long, value_name = "FAMILY,...")]
    pub disable: Vec<String>,
    /// Switch on all the rules of these families, whatever the level. Only this switches "leak" and
    /// "performance" on [env: GLVET_ENABLE]
    #[arg(long, value_name = "FAMILY,...")]
    pub enable: Vec<String>,
    /// The least severe finding that gives exit status 1.
    #[arg(long, value_name = "SEVERITY", default_value = "error")]
    pub fail_on: FailOn,
    /// Also give exit status 1 if no GL context was seen, so that nothing was checked.
    #[arg(long)]
    pub require_context: bool,
    #[command(flatten)]
    pub exports: Exports,
    /// The program and its arguments.
    #[arg(value_name = "PROGRAM", required = true, trailing_var_arg = true, value_hint = ValueHint::CommandWithArguments)]
    pub command: Vec<OsString>,
}

#[derive(Args)]
pub struct Needs {
    /// Also say whether the run would fail on this device: a TOML file, or a paste from a bug
    /// report; may be repeated.
    #[arg(long, value_name = "PROFILE")]
    pub profile: Vec<PathBuf>,
    /// Write the weakest device that has all this, as a profile; - is standard output.
    #[arg(long, short, value_name = "FILE", visible_alias = "write-profile")]
    pub output: Option<PathBuf>,
    /// The program and its arguments.
    #[arg(value_name = "PROGRAM", required = true, trailing_var_arg = true, value_hint = ValueHint::CommandWithArguments)]
    pub command: Vec<OsString>,
}

#[derive(Args)]
pub struct Frame {
    /// Which frame to record, from 1. A frame ends at a swap, or at the end of the run [default: the
    /// last that has a draw]
    #[arg(long, value_name = "N|last", value_parser = which_frame)]
    pub frame: Option<WhichFrame>,
    /// Give the history of this pixel, counted from the lower left corner as in GL.
    #[arg(long, value_name = "X,Y", value_parser = pixel)]
    pub pixel: Option<[i32; 2]>,
    /// Save the frame, for `glvet compare` or for a later look.
    #[arg(long, short, value_name = "FILE")]
    pub output: Option<PathBuf>,
    /// Write the frame as one web page; - is standard output.
    #[arg(long, value_name = "FILE")]
    pub html: Option<PathBuf>,
    /// The program and its arguments, or a saved frame.
    #[arg(value_name = "PROGRAM|FILE", required = true, trailing_var_arg = true, value_hint = ValueHint::CommandWithArguments)]
    pub command: Vec<OsString>,
}

#[derive(Clone, Copy)]
pub enum WhichFrame {
    Number(u64),
    Last,
}

fn which_frame(word: &str) -> Result<WhichFrame, &'static str> {
    match word.parse() {
        Ok(number @ 1..) => Ok(WhichFrame::Number(number)),
        _ if word == "last" => Ok(WhichFrame::Last),
        _ => Err("give a number from 1, or \"last\""),
    }
}

fn pixel(word: &str) -> Result<[i32; 2], &'static str> {
    let number = |part: &str| part.trim().parse().ok();
    word.split_once(',')
        .and_then(|(x, y)| Some([number(x)?, number(y)?]))
        .ok_or("give a column and a row, such as 320,240")
}

#[derive(Args)]
pub struct Compare {
    /// The frame that is right, from `glvet frame -o`.
    pub good: PathBuf,
    /// The frame that is wrong.
    pub bad: PathBuf,
    /// By how many 255ths a colour may differ and still count as the same.
    #[arg(long, value_name = "N", default_value_t = 2)]
    pub tolerance: u8,
    /// How many pixels may differ while the picture still counts as the same.
    #[arg(long, value_name = "N", default_value_t = 0)]
    pub allow_pixels: u64,
    /// Write both pictures, their difference and the reason as one web page; - is standard output.
    #[arg(long, value_name = "FILE")]
    pub html: Option<PathBuf>,
}

#[derive(Args)]
pub struct Report {
    /// Reports from --report or GLVET_REPORT; - is standard input.
    #[arg(value_name = "FILE", required = true)]
    pub files: Vec<PathBuf>,
    /// Write all their lines as one report.
    #[arg(long, short, value_name = "FILE")]
    pub output: Option<PathBuf>,
    /// Add a line for each finding to this suppression file, so that only new findings fail a run.
    #[arg(long, value_name = "FILE")]
    pub write_suppressions: Option<PathBuf>,
    /// The least severe finding that gives exit status 1.
    #[arg(long, value_name = "SEVERITY", default_value = "never")]
    pub fail_on: FailOn,
    /// Also give exit status 1 if the reports have no GL context, so that nothing was checked.
    #[arg(long)]
    pub require_context: bool,
    #[command(flatten)]
    pub exports: Exports,
}

#[derive(Args)]
pub struct Exports {
    /// Write the findings as one web page, with pictures for those about draws; - is standard output.
    #[arg(long, value_name = "FILE")]
    pub html: Option<PathBuf>,
    /// Write the findings as SARIF 2.1.0; - is standard output.
    #[arg(long, value_name = "FILE")]
    pub sarif: Option<PathBuf>,
    /// Write the findings as JUnit XML; - is standard output.
    #[arg(long, value_name = "FILE")]
    pub junit: Option<PathBuf>,
    /// The folder that source paths are relative to [default: the enclosing Git repository, or else
    /// the current folder]
    #[arg(long, value_name = "DIR", value_hint = ValueHint::DirPath)]
    pub source_root: Option<PathBuf>,
}

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
pub enum FailOn {
    /// Errors only.
    Error,
    /// Errors, and the warnings that are not "maybe". This is the one for CI.
    Bug,
    /// Any finding.
    Warning,
    /// None.
    Never,
}

impl FailOn {
    pub fn covers(self, weight: Weight) -> bool {
        match self {
            Self::Error => weight == Weight::Error,
            Self::Bug => weight != Weight::Maybe,
            Self::Warning => true,
            Self::Never => false,
        }
    }
}

impl Exports {
    pub fn paths(&self) -> impl Iterator<Item = &PathBuf> {
        self.html.iter().chain(&self.sarif).chain(&self.junit)
    }
}
