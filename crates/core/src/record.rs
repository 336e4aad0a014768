//! The lines of a report file. docs/reports.md describes the format.

use crate::gl::{Api, Need};
use crate::picture::{Geometry, Picture, ShaderText, Table};
use crate::text::{self, Harmless, plain_name};
use serde::{Deserialize, Serialize};
use std::fmt;

pub const FORMAT_VERSION: u32 = 1;

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Line {
    pub version: u32,
    #[serde(flatten)]
    pub record: Record,
    pub pid: u32,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(tag = "kind", rename_all = "kebab-case")]
pub enum Record {
    /// The first occurrence of a rule at a call site.
    Finding(Box<Finding>),
    /// The same for one that has no cause of its own, and so is only counted. Its `follows` is set.
    Consequence(Box<Finding>),
    /// More occurrences of an earlier finding.
    Repeats(Repeats),
    /// The process made its first context current, so there was something to check.
    Context {
        gl_version: String,
        renderer: String,
        #[serde(default, skip_serializing_if = "Option::is_none")]
        level: Option<String>,
    },
    /// A line of a suppression file has silenced `findings` more findings.
    Suppressed { file: String, line: usize, findings: u64 },
    /// Only between the layer and `glvet run`: a finding that holds unless the process settles it.
    /// Those with one `mistake` have one cause.
    Suspected { number: u64, finding: Box<Finding>, mistake: Option<u64> },
    /// That finding has been reported or dropped.
    Settled { number: u64 },
    /// Only between the layer and `glvet needs`: a call has asked more of the device than those before it.
    Need { api: Api, need: Need, site: Frame },
    /// A kind from a later release.
    #[serde(other)]
    Unknown,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Severity {
    #[default]
    Error,
    Warning,
}

/// How much a finding counts, the gravest first.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub enum Weight {
    #[default]
    Error,
    Warning,
    Maybe,
}

impl Weight {
    pub fn of(severity: Severity, is_maybe: bool) -> Self {
        match severity {
            Severity::Error => Self::Error,
            Severity::Warning if is_maybe => Self::Maybe,
            Severity::Warning => Self::Warning,
        }
    }

    pub fn severity(self) -> Severity {
        if self == Self::Error { Severity::Error } else { Severity::Warning }
    }
}

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Finding {
    pub rule: String,
    pub severity: Severity,
    /// It is true of the run, but often meant.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub maybe: bool,
    pub command: String,
    #[serde(default)]
    pub arguments: serde_json::Value,
    pub message: String,
    #[serde(default)]
    pub gl_error: Option<String>,
    #[serde(default)]
    pub stack: Vec<Frame>,
    /// The call as a person reads it.
    #[serde(default, skip_serializing_if = "String::is_empty")]
    pub call: String,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub object: Option<String>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub outcome: Option<Outcome>,
    /// What the driver raised for a forwarded call.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub driver_error: Option<String>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub notes: Vec<String>,
    #[serde(default, skip_serializing_if = "String::is_empty")]
    pub help: String,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub leak: Option<Leak>,
    /// What tells this finding from the others of its process. Its lines of repeats have the same.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub fold: Option<String>,
    /// The `fold` of the finding that has its cause.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub follows: Option<String>,
    /// The parameters whose values are part of its `fold`: other values at this site are other findings.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub told_apart_by: Vec<String>,
    /// What else is part of its `fold`, such as the place in a shader.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub variant: Option<String>,
    /// The site has so many findings that all further ones count as repeats of this one.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub crowded: bool,
    /// The process's command line.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub program: Option<String>,
    /// The open debug groups, outermost first.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub groups: Vec<String>,
    /// One more than the context's swaps so far.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub frame: Option<u64>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub pictures: Vec<Picture>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub geometry: Option<Geometry>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub tables: Vec<Table>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub shaders: Vec<ShaderText>,
}

/// What one line of source has leaked.
#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub struct Leak {
    pub objects: u64,
    pub bytes: u64,
    /// Of the whole share group.
    pub peak_bytes: u64,
}

/// What became of the call.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Outcome {
    Blocked,
    DriverRejected,
    DriverAccepted,
    #[serde(other)]
    Unknown,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Repeats {
    pub rule: String,
    pub severity: Severity,
    pub command: String,
    pub site: Frame,
    /// Occurrences since the last line about this finding.
    pub count: u64,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub fold: Option<String>,
}

#[derive(Clone, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(default)]
pub struct Frame {
    pub function: Option<String>,
    pub file: Option<String>,
    pub line: Option<u32>,
    pub module: Option<String>,
    /// The call's address within the module, as `addr2line` takes it.
    pub offset: Option<u64>,
    /// The compiler inlined this function into the next frame's.
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    pub inlined: bool,
    /// The function's name in the symbol table, where that says more than the debug information's.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub symbol: Option<String>,
    /// It belongs to a loader, a binding or another library, and not to what the user wrote.
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    pub glue: bool,
    /// Its function does little more than make the call. Only the layer knows that.
    #[serde(skip)]
    pub is_thin: bool,
}

const LINE_START: &[u8] = br#"{"version":"#;

impl Line {
    /// Gives the record in `text` with its own text, and what was wrong if something was.
    ///
    /// After a write that a full disk cut short, the next record starts in the middle of a line.
    pub fn parse(text: &[u8]) -> (Option<(Self, &[u8])>, Option<String>) {
        let parse = |text| serde_json::from_slice::<Self>(text).map(|line| (line, text));
        match parse(text) {
            Ok(whole) => (Some(whole), None),
            Err(error) => {
                let last_start = text.windows(LINE_START.len()).rposition(|window| window == LINE_START);
                let cause = error.to_string().replace(" at line 1 column", " at column");
                (last_start.and_then(|start| parse(&text[start..]).ok()), Some(text::excerpt(&cause)))
            }
        }
    }

    /// Whether `text` is at least the beginning of a record.
    pub fn could_start(text: &[u8]) -> bool {
        text.iter().filter(|byte| **byte != b' ').zip(LINE_START).all(|(given, expected)| given == expected)
    }

    /// One line of JSON, with its line end, that is safe to print.
    pub fn to_json(&self) -> String {
        harmless_json(&serde_json::to_string(self).expect("records have only string keys")) + "\n"
    }
}

/// Escapes the hazards that JSON would allow in a string. Line ends can only be layout.
pub fn harmless_json(json: &str) -> String {
    let mut escaped = String::with_capacity(json.len());
    for c in json.chars() {
        if text::is_hazard(c) && c != '\n' { escaped += &format!("\\u{:04x}", c as u32) } else { escaped.push(c) }
    }
    escaped
}

/// The position of the innermost frame that the user wrote, or else zero.
pub fn site_index(stack: &[Frame]) -> usize {
    stack.iter().position(|frame| !frame.glue).unwrap_or(0)
}

/// The frames that tell findings apart: all up to the site, and then the user's own. One that
/// recursion repeats counts once.
pub fn telling_frames(stack: &[Frame]) -> impl Iterator<Item = &Frame> {
    let site = site_index(stack);
    let tells =
        move |&(index, frame): &(usize, &Frame)| (index <= site || !frame.glue) && !stack[..index].contains(frame);
    stack.iter().enumerate().filter(tells).map(|(_, frame)| frame)
}

/// One of a finding's `arguments`, as the terminal shows it.
pub fn argument(arguments: &serde_json::Value, name: &str) -> Option<String> {
    let value = arguments.get(name)?;
    Some(value.as_str().map_or_else(|| value.to_string(), String::from))
}

impl Finding {
    pub fn weight(&self) -> Weight {
        Weight::of(self.severity, self.maybe)
    }

    /// The innermost frame that the user wrote, or else the caller of the GL command.
    pub fn site(&self) -> Frame {
        self.stack.get(site_index(&self.stack)).cloned().unwrap_or_default()
    }

    /// The user's frames that led to the site, innermost first.
    pub fn callers(&self) -> impl Iterator<Item = &Frame> {
        self.stack.iter().skip(site_index(&self.stack) + 1).filter(|frame| !frame.glue)
    }

    /// The names and values of the arguments in [`Self::told_apart_by`].
    pub fn telling_arguments(&self) -> impl Iterator<Item = (&str, String)> {
        self.told_apart_by.iter().filter_map(|name| Some((name.as_str(), argument(&self.arguments, name)?)))
    }

    /// The frame and the debug groups, in words, if there is anything to say.
    pub fn moment(&self) -> Option<String> {
        let frame = self.frame.filter(|&frame| frame > 1);
        let frame = frame.map(|frame| format!("frame {frame} (after {})", text::counted(frame - 1, "swap")));
        let groups: Vec<_> = self.groups.iter().map(|group| format!("\"{group}\"")).collect();
        let groups = (!groups.is_empty()).then(|| format!("debug group {}", groups.join(" > ")));
        let parts: Vec<_> = frame.into_iter().chain(groups).collect();
        (!parts.is_empty()).then(|| parts.join(", "))
    }

    /// What became of the call, in words.
    pub fn result(&self) -> Option<String> {
        let (expected, raised) = (self.gl_error.as_deref(), self.driver_error.as_deref());
        Some(match (self.outcome?, expected, raised) {
            (Outcome::Blocked, Some(error), _) => format!("{error}; the call was not forwarded"),
            (Outcome::Blocked, None, _) => "the call was not forwarded, since it would crash".into(),
            (Outcome::DriverRejected, Some(error), Some(raised)) if error != raised => {
                format!("the driver raised {raised}, where the specification gives {error}")
            }
            (Outcome::DriverRejected, _, Some(raised)) => format!("the driver raised {raised}"),
            (Outcome::DriverAccepted, Some(error), _) => {
                format!("invalid, but this driver accepts it; others may raise {error}")
            }
            _ => return None,
        })
    }
}

impl Repeats {
    /// As much of the finding as this line tells, for when the finding's own line is lost.
    pub fn as_finding(&self) -> Finding {
        Finding {
            rule: self.rule.clone(),
            severity: self.severity,
            command: self.command.clone(),
            message: format!("{} broke this rule", self.command),
            stack: vec![self.site.clone()],
            fold: self.fold.clone(),
            ..Finding::default()
        }
    }
}

impl Frame {
    /// The function's fullest name.
    pub fn name(&self) -> Option<&str> {
        self.symbol.as_deref().or(self.function.as_deref()).filter(|name| !name.is_empty())
    }

    /// The same, with a source file under `root` named relative to it.
    pub fn relative_to(&self, root: &std::path::Path) -> Self {
        let shorten =
            |file: &String| std::path::Path::new(file).strip_prefix(root).map_or(file.clone(), text::from_path);
        Self { file: self.file.as_ref().map(shorten), ..self.clone() }
    }
}

impl fmt::Display for Frame {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let place = match (&self.file, self.line, &self.module, self.offset) {
            (Some(file), Some(line), ..) => format!("{file}:{line}"),
            (.., Some(module), Some(offset)) => format!("{module}+{offset:#x}"),
            (.., Some(module), None) => module.clone(),
            _ => "unknown code".into(),
        };
        match self.name() {
            Some(function) => write!(f, "{} ({})", Harmless(&plain_name(function)), Harmless(&place)),
            None => Harmless(&place).fmt(f),
        }
    }
}

impl fmt::Display for Severity {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(if *self == Self::Error { "error" } else { "warning" })
    }
}
