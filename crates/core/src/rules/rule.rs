//! What a rule is, and how a family of them is declared.

use crate::gl::{Command, Enum};
use crate::record::Severity;
use std::any::Any;
use std::fmt;
use wildmatch::WildMatch;

#[derive(Debug)]
pub struct Rule {
    /// `family/problem`; stable once released.
    pub id: &'static str,
    pub severity: Severity,
    pub level: Level,
    /// It rests on no table and no limit, so it holds whatever the call's enums mean.
    pub is_absolute: bool,
    /// The usual GL error, or `GL_NO_ERROR`.
    pub error: u32,
    /// Of the OpenGL 4.6 specification; empty for rules of glvet's own.
    pub section: &'static str,
    /// Globs of the commands that its `rules!` block checks.
    pub commands: &'static [&'static str],
    pub why: &'static str,
    pub fix: &'static str,
}

/// How hard glvet looks. Each level has the rules of those before it.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub enum Level {
    /// Cheap enough to leave on, and silent on correct programs.
    #[default]
    Default,
    /// May stall the driver, and may warn about what is legal but nearly always a mistake.
    Thorough,
    /// For rules that no level has, and that run only if the user names their family.
    OptIn,
}

impl fmt::Display for Level {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.pad(match self {
            Self::Default => "default",
            Self::Thorough => "thorough",
            Self::OptIn => "opt-in",
        })
    }
}

pub fn family_of(id: &str) -> &str {
    id.split_once('/').map_or(id, |(family, _)| family)
}

impl Rule {
    pub fn error_name(&self) -> Option<&'static str> {
        Enum(self.error).name()
    }

    pub fn family(&self) -> &'static str {
        family_of(self.id)
    }

    /// Whether one of [`Self::commands`] matches the command, under any of its names.
    pub fn covers(&self, command: &str) -> bool {
        let aliases = Command::named(command.as_bytes()).into_iter().flat_map(Command::aliases);
        let mut names: Vec<&str> = aliases.map(Command::name).collect();
        names.push(command);
        self.commands.iter().map(|glob| WildMatch::new(glob)).any(|glob| names.iter().any(|name| glob.matches(name)))
    }

    pub fn is_for_any_call(&self) -> bool {
        self.commands == ["*"]
    }

    pub fn citation(&self) -> Option<String> {
        (!self.section.is_empty()).then(|| format!("OpenGL 4.6, section {}", self.section))
    }

    pub fn help(&self) -> String {
        self.cited(self.fix)
    }

    pub(super) fn cited(&self, fix: &str) -> String {
        self.citation().filter(|_| !fix.is_empty()).map_or(fix.into(), |citation| format!("{fix}  ({citation})"))
    }
}

/// What a declaration says only of the rules to which it applies.
#[derive(Clone, Copy)]
pub enum Mark {
    Absolute,
    Thorough,
    OptIn,
}

impl Mark {
    pub const fn level(marks: &[Self]) -> Level {
        match marks {
            [] => Level::Default,
            [Self::Thorough, ..] => Level::Thorough,
            [Self::OptIn, ..] => Level::OptIn,
            [Self::Absolute, rest @ ..] => Self::level(rest),
        }
    }

    pub const fn is_absolute(marks: &[Self]) -> bool {
        matches!(marks, [Self::Absolute, ..] | [_, Self::Absolute])
    }
}

/// The values that break one rule. They become text only if someone will read it.
pub trait Problem: fmt::Display + Any {
    fn rule(&self) -> &'static Rule;
    fn values(&self) -> Vec<&dyn Any>;
}

/// Declares a family: a [`Problem`] type for each rule, and `RULES`, the list of them.
/// After `for` come globs of the commands that it checks, which cover their aliases, or "*" for any call.
/// [`Mark`]s may follow the section.
macro_rules! rules {
    ($family:literal for $($commands:literal),+; $(
        $name:ident { $($field:ident: $type:ty),* $(,)? } => $id:literal, $severity:ident $error:ident, $section:literal
            $(, $mark:ident)*;
            says $says:literal; why $why:literal; fix $fix:literal;
    )*) => {
        pub(super) static RULES: &[&$crate::rules::Rule] = &[$(&$name),*];
        const CHECKED_COMMANDS: &[&str] = &[$($commands),+];
        $(
            pub struct $name { $(pub $field: $type),* }

            // A static, so that a rule's address identifies it.
            #[allow(non_upper_case_globals)]
            pub static $name: $crate::rules::Rule = $crate::rules::Rule {
                id: concat!($family, "/", $id),
                severity: $crate::record::Severity::$severity,
                level: $crate::rules::Mark::level(&[$($crate::rules::Mark::$mark),*]),
                is_absolute: $crate::rules::Mark::is_absolute(&[$($crate::rules::Mark::$mark),*]),
                error: $crate::gl::enums::$error,
                section: $section,
                commands: CHECKED_COMMANDS,
                why: $why,
                fix: $fix,
            };

            impl $crate::rules::Problem for $name {
                fn rule(&self) -> &'static $crate::rules::Rule {
                    &$name
                }

                fn values(&self) -> Vec<&dyn std::any::Any> {
                    vec![$(&self.$field),*]
                }
            }

            impl std::fmt::Display for $name {
                fn fmt(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
                    let Self { $($field),* } = self;
                    write!(f, $says)
                }
            }
        )*
    };
}

/// Gathers the rules of a folder's files.
macro_rules! rule_files {
    ($($file:ident),* $(,)?) => {
        pub(super) static RULES: &[&[&$crate::rules::Rule]] = &[$($file::RULES),*];
    };
}
