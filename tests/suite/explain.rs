//! `glvet explain`.

use crate::support::glvet;
use glvet_core::gl::Command;
use glvet_core::rules::{self, Rule};

fn explain(topic: &str) -> String {
    glvet(&["explain", topic]).succeed().stdout
}

#[test]
fn the_last_part_of_an_id_names_its_rules() {
    assert!(explain("too-many-levels").contains(&explain("texture-storage/too-many-levels")));
    let several = explain("bad-target");
    assert!(several.contains("buffer/bad-target (") && several.contains("attachment/bad-target ("), "{several}");
}

#[test]
fn a_command_lists_its_own_rules_and_then_the_general_ones() {
    for command in ["glTexStorage3D", "glTexStorage3DEXT"] {
        let page = explain(command);
        let (own, general) = page.split_once("For any call:").unwrap();
        assert!(own.contains("texture-storage/too-many-levels") && own.contains("texture-size/too-large"), "{page}");
        assert!(!own.contains("driver/") && !own.contains("pixel-store/") && general.contains("driver/*"), "{page}");
    }
    assert!(explain("glFlush").contains("No rule is about this command alone"));
}

#[test]
fn an_error_has_one_short_page_under_all_its_names() {
    let page = explain("GL_INVALID_OPERATION");
    assert!(page.starts_with("GL_INVALID_OPERATION (1282, 0x0502)\n") && page.contains("texture-storage ("), "{page}");
    assert!(page.lines().count() < 30, "{page}");
    for name in ["1282", "0x502", "0X0502", "invalid_operation"] {
        assert_eq!(explain(name), page);
    }
    assert!(explain("0").starts_with("GL_NO_ERROR"));
}

#[test]
fn a_slip_gets_a_suggestion() {
    for (slip, suggestion) in [
        ("too-many-levles", "did you mean too-many-levels?"),
        ("glTexStorgae3D", "did you mean glTexStorage3D?"),
        ("gltexstorage3d", "did you mean glTexStorage3D?"),
        ("GL_INVALID_OPERATON", "did you mean GL_INVALID_OPERATION?"),
        ("1228", "GL_INVALID_OPERATION (1282)"),
    ] {
        let finished = glvet(&["explain", slip]).finish();
        assert_eq!(finished.status.code(), Some(125));
        finished.assert_says(suggestion);
    }
}

#[test]
fn every_glob_of_commands_matches_one() {
    let blocks: std::collections::BTreeMap<_, _> = rules::all().map(|rule| (rule.commands, rule)).collect();
    for (globs, rule) in blocks {
        for glob in globs.iter().filter(|glob| !["glvet_", "glX", "egl"].iter().any(|start| glob.starts_with(start))) {
            let alone = Rule { commands: std::slice::from_ref(glob), ..*rule };
            let start = glob.split(['*', '?']).next().unwrap();
            let mut candidates = Command::all().map(Command::name).filter(|name| name.starts_with(start));
            assert!(candidates.any(|name| alone.covers(name)), "{}: {glob}", rule.family());
        }
    }
}

#[test]
fn any_enum_has_a_page_under_its_number_and_its_name() {
    let page = explain("0x8CD6");
    assert!(page.starts_with("GL_FRAMEBUFFER_INCOMPLETE_ATTACHMENT (36054, 0x8cd6)\n"), "{page}");
    assert!(
        page.contains("GL_FRAMEBUFFER_INCOMPLETE_ATTACHMENT_EXT")
            && page.contains("framebuffer-incomplete/empty-image")
    );
    assert!(!page.contains("sample-counts") && explain("36182").contains("framebuffer-incomplete/sample-counts"));
    for name in ["36054", "8cd6", "GL_FRAMEBUFFER_INCOMPLETE_ATTACHMENT", "framebuffer_incomplete_attachment"] {
        assert_eq!(explain(name), page);
    }
    for (topic, part) in [
        ("GL_RGBA16F", "texture-format/not-renderable"),
        ("GL_MAX_VERTEX_ATTRIBS", "argument/past-limit"),
        ("GL_TEXTURE_MAX_LEVEL", "feedback-loop/same-level"),
        ("GL_POINTS", "GL_POINTS (0, 0x0000)"),
        ("4", "GL_TRIANGLES"),
        ("0502", "GL_INVALID_OPERATION (1282"),
    ] {
        assert!(explain(topic).contains(part), "{topic}: {}", explain(topic));
    }
}
