//! Which mipmap levels a shader asks for by number.

/// The calls in a program's source that ask for a level by number, as `texelFetch` and `textureLod` do.
#[derive(Clone, Debug, Default)]
pub struct NamedLevels {
    /// The name that each call's first argument starts with, and its level if that is a literal.
    calls: Vec<(String, Option<i32>)>,
}

impl NamedLevels {
    pub fn add(&mut self, source: &str) {
        for (open, _) in source.match_indices('(') {
            let (before, arguments) = (source[..open].trim_end(), source[open + 1..].trim_start());
            let function = before.rsplit(|c: char| !c.is_ascii_alphanumeric()).next().unwrap_or_default();
            if function.starts_with("texelFetch") || (function.starts_with("texture") && function.contains("Lod")) {
                let level = last_argument(arguments).and_then(|text| text.trim().parse::<f32>().ok());
                self.calls.push((identifier(arguments).into(), level.map(|level| level as i32)));
            }
        }
    }

    /// Whether `sampler`, one of the program's `samplers`, is taken to read `level`, counted from the base.
    ///
    /// A shader that picks among several levels itself, as in making one mipmap from another, is trusted
    /// to pick another unless it names this one. A call on a function's parameter may be on any sampler.
    pub fn reads<'s>(&self, sampler: &str, samplers: impl Iterator<Item = &'s str> + Clone, level: i32) -> bool {
        let may_be_meant =
            |name: &str| name == identifier(sampler) || samplers.clone().all(|other| identifier(other) != name);
        let mut levels = self.calls.iter().filter(|(name, _)| may_be_meant(name)).map(|(_, level)| *level).peekable();
        levels.peek().is_none() || levels.any(|named| named == Some(level))
    }
}

fn identifier(text: &str) -> &str {
    text.split(|c: char| !c.is_ascii_alphanumeric() && c != '_').next().unwrap_or_default()
}

/// `arguments` starts after a call's opening parenthesis.
fn last_argument(arguments: &str) -> Option<&str> {
    let mut depth = 1;
    let end = arguments.find(|c| {
        depth += i32::from(c == '(') - i32::from(c == ')');
        depth == 0
    })?;
    arguments[..end].rsplit(',').next()
}
