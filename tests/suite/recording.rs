//! `glvet frame` and `glvet compare`.

use crate::page::{inspect, run_script};
use crate::support::{Driver, Finished, Folder, ROOT, Run, compile, glvet, line_of};
use glvet_core::recorded::RecordedFrame;
use serde_json::json;

const SOURCE: &str = "tests/programs/recording.c";
const LIBRARIES: &str = "-lEGL -lGLESv2 -lGL";
const SAMPLE: &str = "tests/formats/frame-1.frame";

#[derive(Clone, Copy)]
struct Setup {
    driver: Driver,
    api: &'static str,
    flags: &'static str,
}

const CORE: Setup = Setup { driver: Driver::Llvmpipe, api: "core", flags: "" };

impl Setup {
    fn frame(self, options: &[&str], mistake: &str, form: &str) -> Run {
        let program = compile(SOURCE, &format!("{LIBRARIES} {}", self.flags));
        glvet(&["frame"]).args(options).arg("--").arg(program).args([self.api, mistake, form]).on(self.driver)
    }

    /// Gives the file's path.
    fn save(self, folder: &Folder, mistake: &str, form: &str) -> String {
        let path = folder.path(&format!("{mistake}-{form}-{}{}.frame", self.api, self.flags));
        self.frame(&["-o", &path], mistake, form).succeed();
        path
    }
}

fn at(text: &str) -> String {
    format!("at {SOURCE}:{}", line_of(SOURCE, text))
}

fn assert_has(text: &str, parts: &[&str]) {
    for part in parts {
        assert!(text.contains(part), "no {part:?} in:\n{text}");
    }
}

/// The first twelve lines of a comparison that finds another picture.
fn reason(good: &str, bad: &str) -> String {
    let Finished { status, stdout, stderr, .. } = glvet(&["compare", good, bad]).finish();
    assert_eq!(status.code(), Some(1), "{stdout}{stderr}");
    stdout.lines().take(12).collect::<Vec<_>>().join("\n")
}

fn check_causes(setup: Setup) {
    let folder = Folder::new();
    let good = setup.save(&folder, "none", "good");
    let blend = format!(
        "GL_BLEND is off; glDisable {} in frame 1 left it so. In the good frame, glEnable {} in frame 1 had it on.",
        at("// left off"),
        at("// blending")
    );
    let causes: [(&str, &[&str]); 12] = [
        ("blend", &["of 16x16, differ in 64 pixels", "differs is step 6", &blend]),
        ("depth_test", &["differs is step 3", "GL_DEPTH_TEST is off; glDisable"]),
        ("depth_mask", &["Its own inputs are the same", "inputs differ is step 2", "glDepthMask at"]),
        ("uniform", &["differs is step 2", &format!("tint is (0.5, 0, 0, 1); glUniform4fv {}", at("// tint"))]),
        ("texture", &["differs is step 2", &format!("glBindTexture {}", at("// an overlay's"))]),
        ("texels", &["has other contents", &format!("written by glTexImage2D {}", at("// texels"))]),
        ("array", &["differs is step 2", &format!("glVertexAttribPointer {}", at("// meant for another array"))]),
        ("shader", &["tint.bgra"]),
        ("missing", &["A step is missing: the good frame's step 3, glDrawArrays", &at("// the wall")[3..]]),
        ("new", &["A step is new: step 4, glDrawArrays"]),
        ("order", &["The order differs"]),
        (
            "earlier_frame",
            &["The inputs of all steps are the same", "the driver, at undefined behaviour", "glClearDepthf"],
        ),
    ];
    for (mistake, parts) in causes {
        assert_has(&reason(&good, &setup.save(&folder, mistake, "bad")), parts);
    }
}

#[test]
fn compare_names_each_kind_of_cause() {
    check_causes(CORE);
}

#[test]
fn compare_names_causes_in_legacy_gl() {
    let (folder, setup) = (Folder::new(), Setup { api: "compat", ..CORE });
    let good = setup.save(&folder, "legacy", "good");
    let colour = format!("colour is (1, 0, 0, 1); glColor3f {} left it so", at("// the marker's colour"));
    assert_has(
        &reason(&good, &setup.save(&folder, "legacy_colour", "bad")),
        &["step 3, glBegin", &colour, &at("// reset")],
    );
    assert_has(&reason(&good, &setup.save(&folder, "legacy_matrix", "bad")), &["matrix is", "glTranslatef"]);
    assert_has(&reason(&good, &setup.save(&folder, "legacy_vertex", "bad")), &["glVertex calls"]);
    assert_has(&reason(&good, &setup.save(&folder, "legacy_nothing", "bad")), &["A step is missing", "glRectf"]);
}

#[test]
fn a_rebuild_or_another_driver_is_no_difference() {
    let (folder, other) = (Folder::new(), Folder::new());
    let good = CORE.save(&folder, "none", "good");
    for setup in [Setup { flags: "-DREBUILT", ..CORE }, Setup { driver: Driver::Softpipe, ..CORE }] {
        let same = glvet(&["compare", &good, &setup.save(&other, "none", "good")]).succeed();
        assert_eq!(same.stdout, "The pictures are the same.\n");
        let reason = reason(&good, &setup.save(&other, "blend", "bad"));
        assert!(reason.lines().nth(2).unwrap().starts_with("  GL_BLEND is off"), "{reason}");
    }
}

#[test]
fn rounding_is_within_the_tolerance() {
    let folder = Folder::new();
    let (good, near) = (CORE.save(&folder, "none", "good"), CORE.save(&folder, "rounding", "bad"));
    let status = |options: &[&str]| glvet(&["compare", &good, &near]).args(options).finish().status.code();
    assert_eq!(status(&[]), Some(0));
    assert_eq!(status(&["--tolerance=0"]), Some(1));
    assert_eq!(status(&["--tolerance=0", "--allow-pixels=112"]), Some(0));
    assert_eq!(status(&["--tolerance=0", "--allow-pixels=111"]), Some(1));
}

fn check_history(setup: Setup) {
    let folder = Folder::new();
    let path = setup.save(&folder, "none", "good");
    let history = |pixel| glvet(&["frame", "--pixel", pixel, &path]).succeed().stdout;
    let parts = [
        "Pixel 12,4 of the window, which is (255, 0, 0, 255)",
        "(0, 0, 0, 0) -> (255, 0, 0, 255)",
        "It read texel 3,4 of texture",
        "stopped by the depth test",
    ];
    assert_has(&history("12,4"), &parts);
    assert!(!history("6,4").contains("stopped"));
    assert_has(&history("12,15"), &["stopped by the shader's discard"]);
    let outside = glvet(&["frame", "--pixel=16,0", &path]).finish();
    assert_eq!(outside.status.code(), Some(125));
    assert_has(&outside.stderr, &["16,0 is outside the window, which is 16x16"]);
}

#[test]
fn a_pixel_is_followed_back_through_a_texture() {
    check_history(CORE);
}

#[test]
fn a_blit_is_followed_back_to_a_dispatch() {
    let (folder, program) = (Folder::new(), compile("tests/programs/computed_picture.c", "-lEGL -lGL"));
    let (good, bad) = (folder.path("good.frame"), folder.path("bad.frame"));
    let history = glvet(&["frame", "--pixel=10,4", "-o", &good, "--"]).arg(&program).succeed().stdout;
    assert_has(&history, &["2  glBlitFramebuffer", "It read texel 5,2 of texture", "1  glDispatchCompute"]);
    glvet(&["frame", "-o", &bad, "--"]).arg(&program).arg("less").succeed();
    assert_has(&reason(&good, &bad), &["step 1, glDispatchCompute", "The uniform red is 0.5; glUniform1f"]);
}

fn check_pictures(setup: Setup, mistake: &str) {
    let bare =
        Run::new(compile(SOURCE, LIBRARIES)).args([setup.api, mistake, "good"]).on(setup.driver).succeed().stdout;
    assert_eq!(bare.matches("error 0").count(), 3);
    assert!(setup.frame(&[], mistake, "good").succeed().stdout.starts_with(&bare), "{} {mistake}", setup.api);
}

#[test]
fn recording_changes_no_picture() {
    for (api, mistake) in [("core", "none"), ("es", "none"), ("compat", "none"), ("compat", "legacy")] {
        check_pictures(Setup { api, ..CORE }, mistake);
    }
}

#[test]
#[ignore = "scripts/test-angle runs it"]
fn frames_on_angle() {
    let angle = Setup { driver: Driver::Angle, api: "es", flags: "" };
    check_pictures(angle, "none");
    check_history(angle);
    check_causes(angle);
    let (folder, other) = (Folder::new(), Folder::new());
    glvet(&["compare", &CORE.save(&folder, "none", "good"), &angle.save(&other, "none", "good")]).succeed();
}

#[test]
fn the_list_has_lines_groups_and_the_chosen_frame() {
    let list = CORE.frame(&[], "none", "good").succeed().stdout;
    let draw = format!("glDrawArrays(mode=GL_TRIANGLE_STRIP, first=0, count=4) {}", at("// the draw"));
    assert_has(
        &list,
        &["Frame 3 of", "4 draws, 2 clears", "To the window (16x16):", &draw, "in \"post \\x1b[2J</script>\""],
    );
    assert_has(&CORE.frame(&["--frame=2"], "none", "good").succeed().stdout, &["Frame 2 of"]);
    let late = CORE.frame(&["--frame=4"], "none", "good").finish();
    assert_eq!(late.status.code(), Some(125));
    assert_has(&late.stderr, &["the program ended before frame 4"]);
    assert_has(&glvet(&["frame", "--", "true"]).finish().stderr, &["no GL context was seen"]);
}

#[test]
fn a_run_without_swaps_is_one_frame_with_its_findings_in_place() {
    let (folder, program) = (Folder::new(), compile("examples/gallery/black_texture.c", "-lEGL -lGL"));
    let list = glvet(&["frame", "--html", &folder.path("page.html"), "--"]).arg(program).succeed().stdout;
    assert_has(&list, &["Frame 1 of", "\"screen\" (16x16)", "  texture-incomplete/missing-mipmaps: "]);
    assert_has(&folder.read("page.html"), &["\"findings\":[0]"]);
}

#[test]
fn the_page_steps_through_the_draws_and_tells_a_pixels_history() {
    let page = glvet(&["frame", "--html", "-", SAMPLE]).succeed().stdout;
    assert!(!page.contains("http:") && !page.contains("https:") && page.matches("</script").count() == 3);
    let seen = run_script(&page, "inspect_frame.html", &["--virtual-time-budget=20000"]);
    assert_eq!((&seen["steps"], &seen["last"]), (&json!(6), &json!([255, 0, 0, 255])));
    assert_eq!(seen["second"], json!([[255, 0, 0, 255], [0, 0, 0, 255]]));
    assert_has(
        seen["history"].as_str().unwrap(),
        &["Pixel 12,4 of the window", "It read texel 3,4", "stopped by the depth test"],
    );
    assert_has(seen["text"].as_str().unwrap(), &["the uniform tint", "glUniform4fv at", "// </script><b>"]);
    assert_eq!((&seen["bold"], &seen["overflows"]), (&json!(0), &json!(false)));
}

#[test]
fn the_page_of_a_comparison_has_both_pictures_and_their_difference() {
    let folder = Folder::new();
    let page = glvet(&["compare", "--html", "-", SAMPLE, &CORE.save(&folder, "blend", "bad")]).finish().stdout;
    assert_has(&page, &["GL_BLEND is off"]);
    assert_eq!(page.matches("<img").count(), 3);
    assert_eq!(inspect(&page, &[])["overflows"], false);
}

#[test]
fn a_frame_of_the_first_format_opens_whole() {
    assert_has(
        &glvet(&["frame", "--pixel=12,4", SAMPLE]).succeed().stdout,
        &["It read texel 3,4", "stopped by the depth test"],
    );
    glvet(&["compare", SAMPLE, &CORE.save(&Folder::new(), "none", "good")]).succeed();
}

#[test]
fn a_bad_file_gets_its_cause() {
    let (folder, whole) = (Folder::new(), std::fs::read(format!("{ROOT}/{SAMPLE}")).unwrap());
    let with_byte = |place: usize| [&whole[..place], &[whole[place] ^ 2], &whole[place + 1..]].concat();
    let changed = |change: fn(&mut RecordedFrame)| {
        let (mut frame, mut bytes) = (RecordedFrame::read(&whole).unwrap(), Vec::new());
        change(&mut frame);
        frame.write(&mut bytes).unwrap();
        bytes
    };
    for (content, cause) in [
        (Vec::new(), "is empty"),
        (whole[..14].to_vec(), "is cut short, after 14 bytes"),
        (whole[..whole.len() - 1].to_vec(), "is cut short"),
        (with_byte(100), "its checksum does not fit"),
        (with_byte(12), "has format version 3"),
        (b"\x89PNG\r\n".to_vec(), "is not a frame"),
        (changed(|frame| frame.images[0].width = 16385), "the limit of 16384"),
        (changed(|frame| frame.steps[0].inputs.push(usize::MAX)), "refers to something that it lacks"),
        (changed(|frame| frame.blobs.0.fill(0)), "cannot be unpacked"),
    ] {
        let path = folder.write("bad.frame", content);
        for arguments in [["compare", SAMPLE, &path], ["frame", "--pixel=12,4", &path]] {
            let finished = glvet(&arguments).finish();
            assert_eq!(finished.status.code(), Some(125), "{cause}");
            assert_has(&finished.stderr, &[cause]);
        }
    }
    let path = folder.write("kept.frame", &whole);
    assert_has(&glvet(&["frame", "--html", &path, &path]).finish().stderr, &["is named twice"]);
    assert_has(&glvet(&["frame", "absent.frame"]).finish().stderr, &["cannot read absent.frame"]);
}
