//! The name of a function, without what changes from one build to the next.

/// Leaves out return type, parameters, template arguments, the numbers of lambdas and the suffixes of
/// optimised copies: `Mesh::draw` for `void Mesh<float>::draw(int) const [clone .isra.0]`.
pub fn plain_name(name: &str) -> String {
    // Python's, such as <module>.
    if name.starts_with('<') && name.ends_with('>') && !name.contains(' ') {
        return name.into();
    }
    let whole = name.replace("(anonymous namespace)::", "");
    let (mut plain, mut rest, mut depth) = (String::new(), without_copy_suffix(&whole), 0_usize);
    // In Rust's `<Mesh as Draw>::draw`, the type is what tells.
    if let Some((own_type, after)) = rest.strip_prefix('<').and_then(|inner| inner.split_once(" as ")) {
        plain = plain_name(own_type);
        (rest, depth) = (after, 1);
    }
    while let Some(c) = rest.chars().next() {
        let operator = if depth == 0 { operator_length(&plain, rest) } else { 0 };
        let mut length = operator.max(c.len_utf8());
        match c {
            _ if operator > 0 => plain += &rest[..operator],
            '(' | '<' | '[' => depth += 1,
            ')' | '>' | ']' => depth = depth.saturating_sub(1),
            _ if depth > 0 => {}
            '#' => length += rest[1..].bytes().take_while(u8::is_ascii_digit).count(),
            ' ' if is_qualifier(&rest[1..]) => length = rest.find(':').unwrap_or(rest.len()),
            ' ' if !plain.ends_with("operator") => plain.clear(),
            _ => plain.push(c),
        }
        rest = &rest[length..];
    }
    if plain.is_empty() { name.into() } else { plain }
}

fn without_copy_suffix(name: &str) -> &str {
    const SUFFIXES: [&str; 7] = [" [clone ", ".isra.", ".constprop.", ".part.", ".lto_priv.", ".llvm.", ".cold"];
    let ends =
        SUFFIXES.iter().filter_map(|suffix| name.find(suffix).filter(|_| *suffix != ".cold" || name.ends_with(suffix)));
    &name[..ends.min().unwrap_or(name.len())]
}

/// The length of the symbols that `rest` starts with, if they name an operator.
fn operator_length(before: &str, rest: &str) -> usize {
    match rest.get(..2) {
        _ if !before.ends_with("operator") => 0,
        Some("()" | "[]") => 2,
        _ => rest.find(|c| !"<>=!+-*/%&|^~,".contains(c)).unwrap_or(rest.len()),
    }
}

fn is_qualifier(text: &str) -> bool {
    let word = text.split([' ', ':']).next();
    matches!(word, Some("const" | "volatile" | "&" | "&&")) || text.starts_with('<')
}

#[cfg(test)]
mod tests {
    use super::plain_name;

    #[test]
    fn what_builds_change_is_left_out() {
        for (name, plain) in [
            ("helper.constprop.0", "helper"),
            ("(anonymous namespace)::A::go(char const*, int) [clone .isra.0]", "A::go"),
            ("void Tex<std::vector<float, std::allocator<float> > >::up<int>(int const*)", "Tex::up"),
            ("V::operator*(float) const", "V::operator*"),
            ("bool operator< <int>(A, A)", "operator<"),
            ("name[abi:cxx11]()", "name"),
            ("main::{lambda()#2}::operator()() const", "main::{lambda}::operator()"),
            ("A::f() const::{lambda(int)#12}::operator()(int) const", "A::f::{lambda}::operator()"),
            ("<game::Mesh<T> as game::Draw>::draw::{{closure}}", "game::Mesh::draw::{{closure}}"),
            ("<module>", "<module>"),
            ("com.example.Game.cold_start", "com.example.Game.cold_start"),
            ("é# const", "é"),
            ("draw() const é", "draw"),
        ] {
            assert_eq!(plain_name(name), plain);
        }
    }
}
