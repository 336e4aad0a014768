//! What is shown but was not written, and what is written but never shown.

use super::picture::{Act, Fault, Frame, Step, name_of};
use crate::gl::Area;
use crate::rules::Violation;

rules! {
    "frame" for "gl*Draw*", "glBegin", "glRect*", "glClear", "glBlit*", "glXSwapBuffers*", "eglSwapBuffers*";

    NothingDrawn {} => "nothing-drawn", Warning GL_NO_ERROR, "2.1";
        says "the window is swapped again and again, but nothing is ever drawn to it, nor is it cleared";
        why "A new back buffer holds whatever was in its memory. It shows as black, as noise or as what was there before.";
        fix "call glClear, and draw, before each swap";

    NotCurrent { swaps: u32 } => "not-current", Warning GL_NO_ERROR, "2.1";
        says "this window has been swapped {swaps} times without being current, so nothing can have been drawn to it";
        why "GL draws to the window that was last made current, whichever one is then swapped.";
        fix "call glXMakeCurrent for each window before drawing to it";

    Unpainted { percent: usize, window: String, part: Area } => "unpainted", Warning GL_NO_ERROR, "17.4.3";
        says "no frame paints {percent}% of the {window} window, such as the part of {part}";
        why "A draw stays within the viewport. What lies outside is undefined until it is cleared, and may flicker.";
        fix "call glClear in each frame, with the scissor test off";

    Fraction { picture: String, window: String } => "fraction", Warning GL_NO_ERROR, "13.8.1";
        says "the picture fills only the lower left {picture} pixels of a window that has {window}";
        why "The viewport and a blit count pixels. A window may have more than were asked for, on a dense screen or \
             after a resize, and GL does not follow that.";
        fix "use the size in pixels, as from glfwGetFramebufferSize or SDL_GL_GetDrawableSize, and again after each resize";

    Wiped { target: String } => "wiped", Warning GL_NO_ERROR, "17.4.3";
        says "this wipes what the frame has drawn to {target}, before anything has shown or read it";
        why "A clear or a blit replaces the colours of whichever framebuffer is bound when it is called.";
        fix "clear before the draws, and check which framebuffer is bound here";
}

fn size(Area { width, height, .. }: Area) -> String {
    format!("{width}x{height}")
}

/// The last picture of a framebuffer, if a clear or a blit replaces it unread.
pub fn wiped(frame: &Frame) -> Option<Fault> {
    let mut wipes = frame.steps.iter().enumerate().filter(|(_, step)| match step.act {
        Act::Clear { wipes, .. } => wipes,
        Act::Blit { source } => step.framebuffer == 0 && source != 0,
        _ => false,
    });
    wipes.find_map(|(index, wipe)| {
        let is_there = |step: &&Step| step.framebuffer == wipe.framebuffer && step.is_picture();
        let is_unknown = |step: &Step| matches!(step.act, Act::Unknown);
        if frame.steps[index + 1..].iter().any(|step| is_there(&step) || is_unknown(step)) {
            return None;
        }
        let unread = frame.steps[..index].iter().rev().take_while(|step| !may_read(step, wipe.framebuffer));
        let lost: Vec<_> = unread.filter(|step| is_there(step) && step.drawing().is_some()).collect();
        let last = lost.first().filter(|_| lost.iter().all(|draw| draw.area.within(wipe.area) == draw.area))?;
        let mut violation = Violation::from(Wiped { target: name_of(wipe.framebuffer) });
        if wipe.is_picture() {
            violation = violation.with_help("blit first and then draw over it, or draw to the blit's source");
        }
        Some(Fault { related: Some(("the last draw there was", last.call)), ..wipe.fault(violation) })
    })
}

fn may_read(step: &Step, framebuffer: u32) -> bool {
    match step.act {
        Act::Barrier(_) | Act::Unknown => true,
        Act::Clear { .. } => false,
        // Two framebuffer objects may share an image.
        Act::Blit { source } => source == framebuffer || framebuffer != 0,
        // No shader can sample the window.
        Act::Draw(_) => framebuffer != 0 && step.framebuffer != framebuffer,
    }
}

/// A picture that keeps its shape between bars reaches two of the window's sides, and so is not this.
pub fn fraction(frame: &Frame, window: Area) -> Option<Fault> {
    let frame_of = |step: &Step| step.drawing().map_or(step.area, |drawing| drawing.viewport);
    let largest = frame.pictures_in_window().rev().max_by_key(|step| frame_of(step).pixels())?;
    let picture = frame_of(largest);
    let holds_all = frame.pictures_in_window().all(|step| frame_of(step).within(picture) == frame_of(step));
    let is_smaller = picture.width <= window.width * 9 / 10 && picture.height <= window.height * 9 / 10;
    let is_in_corner = (picture.x, picture.y) == (0, 0) && picture.pixels() > 1;
    (holds_all && is_smaller && is_in_corner && !frame.has_unknown())
        .then(|| largest.fault(Fraction { picture: size(picture), window: size(window) }))
}

/// The parts of a window of any size that no frame has painted yet.
pub struct Bare(Vec<Area>);

impl Default for Bare {
    fn default() -> Self {
        Self(vec![Step::EVERYWHERE])
    }
}

impl Bare {
    pub fn paint(&mut self, painted: Area) {
        const MAX_PARTS: usize = 64;
        self.0 = self.0.iter().flat_map(|part| around(*part, painted)).filter(|part| part.pixels() > 0).collect();
        if self.0.len() > MAX_PARTS {
            self.0.clear();
        }
    }

    pub fn unpainted(&self, frame: &Frame, window: Area) -> Option<Fault> {
        // Less is a matter of rounding.
        const LEAST_PERCENT: usize = 2;
        let parts = self.0.iter().map(|part| part.within(window));
        let percent = (100 * parts.clone().map(Area::pixels).sum::<usize>()).checked_div(window.pixels())?;
        let part = parts.max_by_key(|part| part.pixels()).filter(|_| (LEAST_PERCENT..100).contains(&percent))?;
        Some(frame.pictures_in_window().next()?.fault(Unpainted { percent, window: size(window), part }))
    }
}

/// What `hole` leaves of `whole`: below, above, left and right of it.
fn around(whole: Area, hole: Area) -> [Area; 4] {
    let hole = hole.within(whole);
    if hole.pixels() == 0 {
        return [whole, Area::default(), Area::default(), Area::default()];
    }
    let (right, top) = (hole.x + hole.width, hole.y + hole.height);
    [
        Area { height: hole.y - whole.y, ..whole },
        Area { y: top, height: whole.y + whole.height - top, ..whole },
        Area { x: whole.x, width: hole.x - whole.x, ..hole },
        Area { x: right, width: whole.x + whole.width - right, ..hole },
    ]
}
