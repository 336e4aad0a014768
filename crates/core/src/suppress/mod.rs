//! Suppression files: which findings a user does not want to hear about. docs/settings.md describes them.

mod baseline;
mod file;
mod line;
mod pattern;
mod tally;

pub use baseline::Baseline;
pub use file::Suppressions;
pub use line::{Candidate, Suppression, ids_of};
pub use pattern::RulePattern;
pub use tally::{Tally, Verdict};
