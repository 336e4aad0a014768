//! A window that does not fit what is drawn to it.

use super::picture::{Drawing, Fault, Frame, Window, name_of};
use crate::gl::Pixels;
use crate::rules::Violation;
use crate::text::numbers;

rules! {
    "frame" for "gl*Draw*", "glBegin", "glRect*", "glBlit*", "glClear*", "glCallList*";

    NoDepthBuffer { target: String } => "no-depth-buffer", Warning GL_NO_ERROR, "17.3.4";
        says "GL_DEPTH_TEST is on, but {target} has no depth buffer, so far things are drawn over near ones";
        why "With no depth buffer, every fragment passes the depth test, and clearing depth does nothing.";
        fix "ask for 24 bits of depth when the window is made, as with GLFW_DEPTH_BITS or SDL_GL_DEPTH_SIZE";

    DepthUntested { target: String } => "depth-untested", Warning GL_NO_ERROR, "17.3.4", Thorough;
        says "each frame clears the depth of {target} and draws in perspective, but GL_DEPTH_TEST is never on";
        why "The depth test is off by default. Without it, what is drawn last is in front.";
        fix "call glEnable(GL_DEPTH_TEST)";

    CoarseDepth { bits: i32, step: String, distance: String } => "coarse-depth", Warning GL_NO_ERROR, "13.8.1", Thorough;
        says "the window's {bits} bits of depth cannot tell apart surfaces within {step} of each other at a distance \
              of {distance}, where the scene is";
        why "A perspective spends most values of depth close to the near plane. Far surfaces then share one, and flicker.";
        fix "move the near plane farther out, or ask for more bits of depth";

    SeeThrough { percent: usize, colour: String } => "see-through", Warning GL_NO_ERROR, "17.3.6", Thorough;
        says "the desktop will show through the window: {percent}% of it has less alpha than colour, such as ({colour})";
        why "A compositor blends a window that has alpha with what is behind it: on Wayland, and on X11 with a visual of \
             32 bits. It expects colours that are multiplied by their alpha.";
        fix "write an alpha of 1, also when blending, or ask for a window with no alpha bits";

    SrgbTwice { place: String, text: String } => "srgb-twice", Warning GL_NO_ERROR, "17.3.7", Thorough;
        says "{place}, `{text}` encodes a colour as sRGB, and the target encodes it again";
        why "GL encodes what is written to an sRGB image: always in OpenGL ES, and otherwise while GL_FRAMEBUFFER_SRGB is \
             on. A colour that is encoded twice looks washed out.";
        fix "write linear colours to this target, or give it a format that is not sRGB";
}

impl Drawing {
    fn is_solid(&self) -> bool {
        self.perspective.is_some() && !self.is_blended
    }

    /// Whether a depth test would have to be tried to tell if it is missing.
    pub fn may_lack_depth_test(&self) -> bool {
        self.is_solid() && self.has_depth_buffer && !self.tests_depth && !self.is_flat
    }
}

/// A pass that only shows an image often has the test on for no reason, so this takes a perspective and a clear.
pub fn no_depth_buffer(frame: &Frame) -> Option<Fault> {
    if frame.has_unknown() || frame.draws().any(|(_, drawing)| drawing.tests_depth && drawing.has_depth_buffer) {
        return None;
    }
    let tested: Vec<_> = frame.draws().filter(|(_, drawing)| drawing.tests_depth && drawing.is_solid()).collect();
    let (step, _) = tested.iter().find(|(_, drawing)| !drawing.is_flat || tested.len() > 1)?;
    let clear = frame.depth_clear(step.framebuffer)?;
    let mut violation = Violation::from(NoDepthBuffer { target: name_of(step.framebuffer) });
    if step.framebuffer != 0 {
        violation = violation.with_help("attach a renderbuffer of GL_DEPTH_COMPONENT24 as GL_DEPTH_ATTACHMENT");
    }
    Some(Fault { related: Some(("depth is cleared by", clear.call)), ..step.fault(violation) })
}

pub fn may_test_depth(frame: &Frame) -> bool {
    frame.has_unknown() || frame.draws().any(|(_, drawing)| drawing.tests_depth)
}

/// Draws may be sorted from back to front, so only a draw that hides itself wrongly is sure.
pub fn depth_untested(frame: &Frame) -> Option<Fault> {
    let solid = frame.draws().filter(|(_, drawing)| drawing.is_solid() && drawing.has_depth_buffer);
    let solid: Vec<_> = solid.filter(|_| !may_test_depth(frame)).collect();
    let measured = solid.iter().find(|(_, drawing)| drawing.needs_depth_test == Some(true));
    let unmeasured = solid.iter().find(|(_, drawing)| drawing.needs_depth_test.is_none() && !drawing.is_flat);
    let (step, _) = measured.or(unmeasured).or(solid.get(1))?;
    let clear = frame.depth_clear(step.framebuffer)?;
    let violation = Violation::from(DepthUntested { target: name_of(step.framebuffer) })
        .with_notes(measured.map(|_| "with the test on, this draw gives another picture".into()))
        .maybe_if(measured.is_none());
    Some(Fault { related: Some(("depth is cleared by", clear.call)), ..step.fault(violation) })
}

fn each_pixel(rows: &[Pixels]) -> impl Iterator<Item = [f32; 4]> {
    rows.iter().flat_map(|row| (0..row.area.pixels()).map(|index| row.get(index)))
}

/// Whether any two surfaces are that close is not known, so it is a maybe.
pub fn coarse_depth(frame: &Frame, window: &Window) -> Option<Fault> {
    const COARSE: f64 = 0.01;
    let tested = || frame.draws().filter(|(step, drawing)| step.framebuffer == 0 && drawing.tests_depth);
    let (step, drawing) = tested().nth(1)?;
    let perspective = drawing.perspective?;
    // Depths of another projection, such as a sky's, would be misread.
    tested().all(|(_, other)| other.perspective.is_none_or(|other| other.is_like(perspective))).then_some(())?;
    let mut depths: Vec<_> = each_pixel(&window.depth_rows).map(|[depth, ..]| depth).filter(|&d| d < 1.0).collect();
    depths.sort_by(f32::total_cmp);
    let distance = perspective.distance(*depths.get(depths.len() / 4)?);
    let gap = perspective.depth_step(distance, window.depth_bits);
    let [gap_text, distance_text] = [gap, distance].map(|length| numbers(&[length as f32], ""));
    let violation = Violation::from(CoarseDepth { bits: window.depth_bits, step: gap_text, distance: distance_text });
    (distance > 0.0 && gap > COARSE * distance).then(|| step.fault(violation.maybe_if(true)))
}

pub fn see_through(frame: &Frame, window: &Window) -> Option<Fault> {
    // A glow is colour without alpha on purpose.
    const LEAST_PERCENT: usize = 10;
    let pixels = || each_pixel(&window.translucent_rows);
    let exceeds_alpha = |&[red, green, blue, alpha]: &[f32; 4]| red.max(green).max(blue) > alpha + 0.1;
    let colour = numbers(&pixels().find(exceeds_alpha)?, ", ");
    let percent = 100 * pixels().filter(exceeds_alpha).count() / pixels().count();
    let last = frame.pictures_in_window().next_back();
    let last = last.or_else(|| frame.steps.iter().rfind(|step| step.may_paint_window()))?;
    (percent >= LEAST_PERCENT).then(|| last.fault(SeeThrough { percent, colour }))
}
