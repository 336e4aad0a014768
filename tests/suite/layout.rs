//! Imports run one way: no ring among files or folders, and the layer's modules in their order.

use crate::support::ROOT;
use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;

/// The names from the crate's root down.
type Module = Vec<String>;

struct Crate {
    /// The words and punctuation of each file, without its comments, strings and unit tests.
    tokens: BTreeMap<Module, Vec<String>>,
}

impl Crate {
    fn read(folder: &str) -> Self {
        let mut tokens = BTreeMap::new();
        read_folder(&Path::new(ROOT).join(folder), &[], &mut tokens);
        Self { tokens }
    }

    /// Each path in a file, with the branches of `use a::{b, c}` spelled out.
    fn paths(&self, module: &Module) -> Vec<Vec<String>> {
        let (tokens, mut paths, mut position) = (&self.tokens[module], Vec::new(), 0);
        while position < tokens.len() {
            read_path(tokens, &mut position, Vec::new(), &mut paths);
        }
        paths.retain(|path| path.len() > 1);
        paths
    }

    /// The file that defines what a path in `module` names, if it is one of the crate's.
    fn resolve(&self, module: &Module, path: &[String]) -> Option<Module> {
        let (mut place, mut is_inside) = (module.clone(), false);
        for (index, name) in path.iter().enumerate() {
            let child = [&place[..], std::slice::from_ref(name)].concat();
            match name.as_str() {
                "crate" => place.clear(),
                "super" => drop(place.pop()),
                _ if self.tokens.contains_key(&child) => place = child,
                _ if !is_inside => return None,
                _ if !self.tokens.keys().any(|other| other.len() > place.len() && other.starts_with(&place)) => break,
                _ => {
                    let exported = self.paths(&place).into_iter().find(|exported| exported.last() == Some(name));
                    let further = exported.map(|exported| [&exported, &path[index + 1..]].concat());
                    return further.and_then(|further| self.resolve(&place, &further)).or(Some(place));
                }
            }
            is_inside = true;
        }
        Some(place)
    }

    /// Each import as one between the two files or folders that stand side by side in one folder.
    fn imports(&self) -> BTreeSet<(Module, Module)> {
        let mut imports = BTreeSet::new();
        for from in self.tokens.keys() {
            for to in self.paths(from).iter().filter_map(|path| self.resolve(from, path)).filter(|to| to != from) {
                let depth = from.iter().zip(&to).take_while(|(a, b)| a == b).count() + 1;
                imports.insert((from.iter().take(depth).cloned().collect(), to.into_iter().take(depth).collect()));
            }
        }
        imports
    }
}

fn read_folder(folder: &Path, module: &[String], all: &mut BTreeMap<Module, Vec<String>>) {
    for path in folder.read_dir().unwrap().map(|entry| entry.unwrap().path()) {
        let name = path.file_stem().unwrap().to_str().unwrap();
        let mut inner = module.to_vec();
        inner.extend((!["mod", "lib", "main"].contains(&name)).then(|| name.into()));
        if path.is_dir() {
            read_folder(&path, &inner, all);
        } else if path.extension().is_some_and(|extension| extension == "rs") {
            all.insert(inner, tokens(&std::fs::read_to_string(path).unwrap()));
        }
    }
}

fn tokens(source: &str) -> Vec<String> {
    let is_word = |c: char| c.is_alphanumeric() || c == '_';
    let (mut rest, mut tokens) = (source.split("#[cfg(test)]\nmod tests").next().unwrap(), Vec::new());
    while let Some(first) = rest.chars().next() {
        let length = match first {
            '/' if rest.starts_with("//") => rest.find('\n').unwrap(),
            '\'' if rest.starts_with("'\"'") => 3,
            '"' => string_length(rest),
            ':' if rest.starts_with("::") => 2,
            _ if is_word(first) => rest.find(|c| !is_word(c)).unwrap(),
            _ => first.len_utf8(),
        };
        if !first.is_whitespace() && !"/\"".contains(first) {
            tokens.push(rest[..length].into());
        }
        rest = &rest[length..];
    }
    tokens
}

fn string_length(text: &str) -> usize {
    let mut length = 1;
    while text.as_bytes()[length] != b'"' {
        length += if text.as_bytes()[length] == b'\\' { 2 } else { 1 };
    }
    length + 1
}

fn read_path(tokens: &[String], position: &mut usize, mut path: Vec<String>, paths: &mut Vec<Vec<String>>) {
    loop {
        *position += 1;
        if tokens[*position - 1] == "{" && !path.is_empty() {
            while tokens[*position] != "}" {
                read_path(tokens, position, path.clone(), paths);
                *position += usize::from(tokens[*position] == ",");
            }
            *position += 1;
            return;
        }
        path.extend(Some(tokens[*position - 1].clone()).filter(|name| name != "self"));
        if tokens.get(*position).is_none_or(|next| next != "::") {
            return paths.push(path);
        }
        *position += 1;
    }
}

/// What is left after taking away, again and again, the imports that cannot be part of a ring.
fn rings(mut imports: BTreeSet<(Module, Module)>) -> Vec<String> {
    loop {
        let before = imports.clone();
        imports
            .retain(|(from, to)| before.iter().any(|next| next.0 == *to) && before.iter().any(|last| last.1 == *from));
        if imports == before {
            return imports.iter().map(|(from, to)| format!("{} -> {}", from.join("::"), to.join("::"))).collect();
        }
    }
}

#[test]
fn there_is_no_ring() {
    for folder in ["src", "crates/core/src"] {
        let imports = Crate::read(folder).imports();
        assert!(imports.len() > 100);
        assert_eq!(rings(imports), [""; 0], "in {folder}");
    }
}

#[test]
fn a_ring_is_found_through_a_re_export() {
    let files =
        [("", "mod a; mod b; pub use b::B;"), ("a", "use super::{B, C};"), ("b", "fn f() { crate::a::g(\"\\\"\") }")];
    let module = |name: &str| name.split_terminator("::").map(String::from).collect();
    let example = Crate { tokens: files.map(|(name, source)| (module(name), tokens(source))).into() };
    assert!(rings(example.imports()).contains(&"b -> a".into()));
}

#[test]
fn the_layers_modules_import_only_those_below() {
    const ORDER: [&str; 13] = [
        "entry",
        "crash",
        "observers",
        "commands",
        "dispatch",
        "probe",
        "memory",
        "facts",
        "context",
        "state",
        "report",
        "driver",
        "system",
    ];
    let rank = |module: &Module| ORDER.iter().position(|name| *name == module[0]).expect("the module has a place");
    for (from, to) in Crate::read("src").imports().iter().filter(|(from, to)| from.len() == 1 && to.len() == 1) {
        assert!(rank(from) < rank(to), "{from:?} imports {to:?}");
        assert!(from[0] != "state" || to[0] == "system", "it is plain data, but imports {to:?}");
    }
}

/// A method needs no import, so one that is added from above could be called from below.
#[test]
fn only_its_own_module_gives_the_context_methods() {
    for (module, tokens) in Crate::read("src").tokens {
        let extends_it = tokens.windows(2).any(|pair| pair == ["impl", "Context"]);
        assert_eq!(extends_it, module == ["context", "data"], "{module:?}");
    }
}

/// So a feature can be added or taken away without a change to any other file.
#[test]
fn only_their_list_names_the_observers() {
    let layer = Crate::read("src");
    let is_list = |module: &Module| *module == ["observers"];
    let mut features = BTreeSet::new();
    for from in layer.tokens.keys() {
        for to in layer.paths(from).iter().filter_map(|path| layer.resolve(from, path)) {
            if to.len() > 1 && to[0] == "observers" {
                assert!(is_list(from) || from.starts_with(&to[..2]), "{from:?} names {to:?}");
                features.insert(to[1].clone());
            }
        }
    }
    assert!(features.contains("draw_counter") && features.contains("leaks"), "{features:?}");
}

#[test]
fn assembly_is_only_in_the_processors_file() {
    for (module, tokens) in Crate::read("src").tokens {
        let has_assembly = tokens.iter().any(|token| ["asm", "global_asm", "naked_asm"].contains(&token.as_str()));
        assert_eq!(has_assembly, module == ["system", "x86_64"], "{module:?}");
    }
}
