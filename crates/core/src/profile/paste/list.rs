//! A list of extensions, which a terminal or a log may have wrapped in the middle of a name.

use crate::gl::{Api, extensions};
use std::collections::BTreeSet;

pub struct List {
    pub api: Api,
    names: BTreeSet<String>,
    /// The last line's last word, which the next line may complete.
    tail: String,
    /// The last line ended in a comma.
    goes_on: bool,
    has_broken_name: bool,
}

pub fn is_name(word: &str) -> bool {
    word.starts_with("GL_") && is_part(word)
}

fn is_part(word: &str) -> bool {
    word.bytes().all(|byte| byte.is_ascii_alphanumeric() || byte == b'_')
}

impl List {
    pub fn new(api: Api) -> Self {
        Self { api, names: BTreeSet::new(), tail: String::new(), goes_on: false, has_broken_name: false }
    }

    /// Takes the run of names in a line, after any timestamp and before any remark. `false` if the line has none.
    pub fn add(&mut self, line: &str) -> bool {
        let words: Vec<_> =
            line.split([',', ' ']).filter(|word| !word.is_empty() && !word.starts_with("WGL_")).collect();
        let first = words.iter().position(|word| is_name(word)).unwrap_or(words.len());
        // A short last line may have the end of one name and the start of another.
        let ends = words[..first].iter().rev().take(2);
        let joined =
            ends.filter(|end| is_part(end)).find_map(|end| self.completed_by(end, first == 1 && words.len() > 1));
        let mut run: Vec<_> =
            words[first..].iter().take_while(|word| is_name(word)).map(|word| word.to_string()).collect();
        if run.is_empty() && joined.is_none() {
            return false;
        }
        match joined {
            Some(name) => run.insert(0, name),
            None => self.keep_tail(),
        }
        self.goes_on = line.ends_with(',');
        self.tail = match words.last() {
            Some(&start @ ("G" | "GL")) => start.into(),
            _ if self.goes_on => String::new(),
            _ => run.pop().unwrap_or_default(),
        };
        self.names.extend(run);
        true
    }

    /// `leads_names` says that `end` starts its line, and that names follow.
    fn completed_by(&self, end: &str, leads_names: bool) -> Option<String> {
        (!self.tail.is_empty()).then_some(())?;
        // An underscore at the edge of a line is lost with Markdown's marks.
        let whole = ["", "_"].map(|joint| format!("{}{joint}{end}", self.tail));
        // A long name may go on for more than two lines.
        let known =
            whole.into_iter().find(|name| extensions::is_registered(name) || extensions::is_start_of_a_name(name));
        let is_newer = leads_names && !extensions::is_registered(&self.tail) && end.contains(char::is_lowercase);
        known.or_else(|| is_newer.then(|| format!("{}{end}", self.tail)))
    }

    fn keep_tail(&mut self) {
        let tail = std::mem::take(&mut self.tail);
        if !tail.is_empty() {
            self.has_broken_name |= extensions::is_start_of_a_name(&tail);
            self.names.insert(tail);
        }
    }

    /// `None` for a part of a list, which would deny the device extensions that it has.
    pub fn whole(mut self) -> Option<BTreeSet<String>> {
        self.keep_tail();
        (!self.goes_on && !self.has_broken_name && !self.names.is_empty()).then_some(self.names)
    }
}
