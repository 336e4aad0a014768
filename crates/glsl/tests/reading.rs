//! The reader, from text to answers.

use glvet_glsl::syntax::Kind;
use glvet_glsl::{Environment, Executable, Position, Reach, Usage, preprocess};

struct Driver;

impl Environment for Driver {
    fn is_es(&self) -> bool {
        true
    }

    fn has_extension(&self, name: &str) -> bool {
        name == "GL_EXT_here"
    }

    fn include(&self, path: &str) -> Option<String> {
        let text = match path {
            "/lib/light.glsl" => "#include \"../common.glsl\"\nlight",
            "/common.glsl" => "#ifndef COMMON\n#define COMMON\ncommon\n#endif",
            "/itself" => "#include \"/itself\"",
            _ => return None,
        };
        Some(text.into())
    }
}

fn expanded(text: &str) -> String {
    let tokens = preprocess(text, &Driver).unwrap_or_else(|error| panic!("{text}: {error}")).tokens;
    tokens.iter().map(|token| &*token.text).collect::<Vec<_>>().join(" ")
}

fn read(text: &str) -> Executable {
    Executable::read([text], &Driver).unwrap_or_else(|error| panic!("{text}: {error}"))
}

/// Of the first variable that is named `v`.
fn usage(executable: &Executable) -> Usage {
    let place = executable.tree.variables.iter().position(|variable| *variable.name == *"v").unwrap();
    executable.usage(glvet_glsl::syntax::VariableId(place))
}

#[test]
fn conditions_choose_one_branch() {
    for (text, expected) in [
        ("#ifdef GL_ES\na\n#else\nb\n#endif", "a"),
        ("#version 330\n#ifdef GL_ES\na\n#elif __VERSION__ >= 130\nb\n#else\nc\n#endif", "b"),
        ("#if defined(GL_EXT_here) && !defined GL_EXT_not\r\na\r\n#endif\r\nb", "a b"),
        ("#if 0\n#if 1 / 0\na\n#else\nb\n#endif\n#define c d\n#endif\nc", "c"),
        ("#define A\n#undef A\n  # ifndef A // why\na /* x\n#endif */\n#endif", "a"),
        ("#if 0 && 1 / 0 || UNKNOWN || 1u << 2 + 1 != 010\na\n#else\nb\n#endif", "b"),
        ("#define HAS defined(A)\n#define A 0\n#if HAS\na\n#endif", "a"),
    ] {
        assert_eq!(expanded(text), expected, "{text}");
    }
}

#[test]
fn macros_expand_as_in_c() {
    for (text, expected) in [
        ("#define N (2)\nv[N]", "v [ ( 2 ) ]"),
        ("#define IN(type, name) \\\n in type name;\nIN(vec2,\n uv) IN", "in vec2 uv ; IN"),
        ("#define TWICE(x) x + x\nTWICE(TWICE(f(1, 2)))", "f ( 1 , 2 ) + f ( 1 , 2 ) + f ( 1 , 2 ) + f ( 1 , 2 )"),
        ("#define a b\n#define b a\na", "a"),
        ("#define F(x) [x]\n#define G F\nG(1) G", "[ 1 ] F"),
        ("#define F(x) x\nF(\n#if 0\na\n#else\nb\n#endif\n)", "b"),
        (
            "#define J(a, b) a##b\n#define N 3\n#define K(a, b) J(a, b)\nJ(vec, N) K(vec, N) J(, x) y J(,)",
            "vecN vec3 x y",
        ),
        ("#define J(a, b, c) x a ## b ## c\nJ(, , z) J(p q, , r s)", "x z x p qr s"),
        ("#define A 1\nA\n#undef A\n#define A 2\nA", "1 2"),
    ] {
        assert_eq!(expanded(text), expected, "{text}");
    }
}

#[test]
fn includes_are_found_from_the_file_that_names_them() {
    let text = "#include \"/lib/light.glsl\"\n#include </common.glsl>\nown";
    assert_eq!(expanded(text), "common light own");
    let read = preprocess(text, &Driver).unwrap();
    assert_eq!(read.directives.includes, ["/lib/light.glsl", "/common.glsl", "/common.glsl"]);
    assert_eq!(read.tokens[0].position, Position { file: 2, line: 3, column: 1 });
}

#[test]
fn a_line_directive_changes_the_log_and_not_the_position() {
    assert_eq!(expanded("#line 10 4\n__LINE__ __FILE__\n#line 2 * 10\n__LINE__ __FILE__"), "10 4 20 4");
    assert_eq!(expanded("#version 150\n#line 10\n__LINE__"), "11");
    let read = preprocess("#define M x\n#line 50\n\n  M", &Driver).unwrap();
    assert_eq!(read.tokens[0].position, Position { file: 0, line: 4, column: 3 });
    assert_eq!(read.directives.logged(read.tokens[0].position), (0, 51));
}

#[test]
fn a_condition_on_the_compilers_own_names_is_a_guess() {
    let has_guessed = |text| preprocess(text, &Driver).unwrap().directives.has_guessed;
    assert!(has_guessed("#ifdef GL_EXT_here\n#endif") && has_guessed("#if __VENDOR\n#endif"));
    assert!(!has_guessed("#if defined GL_ES && SKINNED && __VERSION__\n#endif"));
}

#[test]
fn old_and_new_forms_are_read() {
    for text in [
        "attribute vec4 sample, buffer; void layout(float flat) { flat++; } void main(void) { layout(sample.x); }",
        "precision highp float; invariant gl_Position; layout(points) in; struct { int a[2]; } s, t[1];;",
        "float[2] f(const in float[2], out int); void main() { float[] a = float[](1., 2.), b[1] = {a,}; a.length(); }",
        "subroutine void T(); subroutine(T) void f() {} subroutine uniform T u[2]; void main() { u[1](); }",
        "in gl_PerVertex { vec4 gl_Position; } gl_in[]; __pixel_localEXT Store { layout(r32f) highp float d; } pls;",
        "void main() { [[unroll]] for (int i; bool b = i < 2;) switch (i) { case 1: default: break; } do ; while (false); }",
    ] {
        read(text);
    }
}

#[test]
fn an_expression_knows_its_tokens_and_its_value() {
    let executable = read("const int N = 2; layout(local_size_x = 4) in; int a[N * (gl_WorkGroupSize.x + 1)];");
    let (tree, last) = (&executable.tree, executable.tree.expressions.last().unwrap());
    assert!(matches!(&last.kind, Kind::Binary(operator, _) if **operator == *"*"));
    assert_eq!(
        tree.tokens[last.tokens.clone()].iter().map(|token| &*token.text).collect::<String>(),
        "N*(gl_WorkGroupSize.x+1)"
    );
    assert_eq!(tree.variables[1].of_type.lengths, [Some(10)]);
}

#[test]
fn only_what_main_reaches_is_used() {
    for (rest, expected) in [
        ("void main() { v; }", Reach::Surely),
        ("void f(); void main() { f(); } void f() { v; }", Reach::Surely),
        ("void f() { v; } void main() {}", Reach::No),
        ("void f(int a) { v; } void f() {} void main() { f(); }", Reach::No),
        ("void f(int a) { v; } void f(float a) {} void main() { f(1.0); }", Reach::Maybe),
        ("subroutine void T(); subroutine(T) void f() { v; } void main() {}", Reach::Maybe),
        ("void f(int v) { v; } void main() { int v = 1; f(v); }", Reach::No),
        ("void main() { { int v; } int w = v; }", Reach::Surely),
        ("void main() { int v = v; }", Reach::Surely),
        ("struct S { int v; }; uniform Other { int v; } other; void main() { S s; s.v + other.v; }", Reach::No),
        ("const bool on = false; void main() { if (on) v; on && v > 0; on ? v : 0; if (!on) ; else v; }", Reach::No),
        ("uniform bool on = false; void main() { if (on) v; }", Reach::Surely),
        ("void main() { return; v; }", Reach::No),
        ("void main() { switch (1) { case 0: break; case 1: v; } }", Reach::Surely),
    ] {
        assert_eq!(usage(&read(&format!("uniform Block {{ int v; }}; {rest}"))).reach, expected, "{rest}");
    }
    let two = Executable::read(["uniform int v; void f() { v; }", "void f(); void main() { f(); }"], &Driver).unwrap();
    assert_eq!(usage(&two).reach, Reach::Surely);
}

#[test]
fn writes_are_told_from_reads() {
    for (body, expected) in [
        ("b[0].v[i[0]].x = 1;", (false, true)),
        ("i[b[0].v[0]] = 1;", (true, false)),
        ("b[0].v[0] += 1;", (true, true)),
        ("--b[0].v[0];", (true, true)),
        ("atomicAdd(b[0].v[0], 1);", (false, true)),
        ("atomicAdd(i, b[0].v[0]);", (true, false)),
        ("i = b[0].v.length();", (false, false)),
        ("get(1, b[0].v[0]);", (false, true)),
        ("get(b[0].v[0], i);", (true, false)),
    ] {
        let text = format!("buffer B {{ uint v[]; }} b[2]; void get(uint a, out uint c) {{}} void main() {{ {body} }}");
        let Usage { reads, writes, .. } = usage(&read(&text));
        assert_eq!((reads == Reach::Surely, writes == Reach::Surely), expected, "{body}");
    }
}

#[test]
fn long_texts_are_read_and_endless_ones_refused() {
    read(&format!("void main() {{ {} ; 1{}; }}", "if (a) b; else ".repeat(5000), " + a".repeat(50_000)));
    for text in [
        format!("#define T(x) x x x x\n{}1{}", "T(".repeat(40), ")".repeat(40)),
        format!("#define J(x) x##x\n#define K(x) J(x)\n{}a{}", "K(".repeat(60), ")".repeat(60)),
        format!("int a = {}1;", "(".repeat(100_000)),
        format!("void main() {}", "{".repeat(100_000)),
        "struct {".repeat(100_000),
        "#include \"/itself\"".into(),
        "#include \"relative\"".into(),
        "#endif".into(),
        "void main() {".into(),
    ] {
        assert!(Executable::read([&*text], &Driver).is_err(), "{}", &text[..text.len().min(40)]);
    }
}
