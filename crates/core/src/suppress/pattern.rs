//! Naming rules.

use crate::{rules, text};
use wildmatch::WildMatch;

/// A rule id, a family's name or a glob.
#[derive(Clone, Debug)]
pub struct RulePattern(WildMatch);

impl RulePattern {
    /// Fails for a pattern that matches no rule, since that is nearly always a slip.
    pub fn new(text: &str) -> Result<Self, String> {
        let pattern = Self(WildMatch::new(text));
        if rules::all().any(|rule| pattern.matches(rule.id)) {
            return Ok(pattern);
        }
        let names = rules::all().map(|rule| rule.id).chain(rules::families());
        Err(format!("no rule matches \"{}\"{}", text::excerpt(text), text::suggestion(text, names)))
    }

    pub fn matches(&self, id: &str) -> bool {
        self.0.matches(id) || id.split_once('/').is_some_and(|(family, _)| self.0.matches(family))
    }
}
