//! Switching stages and writes off, and counting what passes.

use super::Scope;
use glvet_core::gl::enums::*;
use glvet_core::gl::{Feature, Limit};

impl Scope<'_> {
    /// Where a capability has a switch for each draw buffer or viewport, this is about the first.
    pub fn disable(&self, capability: u32) -> Option<()> {
        if !self.driver.is_enabled(capability)? {
            return Some(());
        }
        let has_several = match capability {
            GL_BLEND => self.device.has(Feature::IndexedColorMask),
            GL_SCISSOR_TEST => self.device.defines(GL_MAX_VIEWPORTS),
            _ => false,
        };
        if has_several {
            afterwards!(self, enable_indexed, capability, 0);
            call!(self.tools.disable_indexed, capability, 0);
        } else {
            afterwards!(self, enable, capability);
            call!(self.tools.disable, capability);
        }
        Some(())
    }

    pub fn color_mask(&self, draw_buffer: u32) -> Option<[bool; 4]> {
        let mut mask = [0; 4];
        if self.device.has(Feature::IndexedColorMask) {
            call!(self.tools.get_indexed, GL_COLOR_WRITEMASK, draw_buffer, mask.as_mut_ptr());
        } else {
            mask = self.driver.integers(GL_COLOR_WRITEMASK)?;
        }
        Some(mask.map(|component| component != 0))
    }

    /// For all components of all draw buffers.
    pub fn write_colors(&self, writes: bool) -> Option<()> {
        if self.device.has(Feature::IndexedColorMask) {
            for index in 0..self.device.limit(Limit::DrawBuffers) as u32 {
                let [red, green, blue, alpha] = self.color_mask(index)?.map(u8::from);
                afterwards!(self, color_mask_indexed, index, red, green, blue, alpha);
            }
        } else {
            let [red, green, blue, alpha] = self.color_mask(0)?.map(u8::from);
            afterwards!(self, color_mask, red, green, blue, alpha);
        }
        let writes = u8::from(writes);
        call!(self.tools.color_mask, writes, writes, writes, writes);
        Some(())
    }

    pub fn write_nothing(&self) -> Option<()> {
        self.write_colors(false)?;
        if self.driver.integer(GL_DEPTH_WRITEMASK)? != 0 {
            afterwards!(self, depth_mask, 1);
            call!(self.tools.depth_mask, 0);
        }
        if self.driver.is_enabled(GL_STENCIL_TEST)? { self.keep_stencil() } else { Some(()) }
    }

    /// The write mask is left alone, since its query clamps it.
    fn keep_stencil(&self) -> Option<()> {
        for (face, queries) in [
            (GL_FRONT, [GL_STENCIL_FAIL, GL_STENCIL_PASS_DEPTH_FAIL, GL_STENCIL_PASS_DEPTH_PASS]),
            (GL_BACK, [GL_STENCIL_BACK_FAIL, GL_STENCIL_BACK_PASS_DEPTH_FAIL, GL_STENCIL_BACK_PASS_DEPTH_PASS]),
        ] {
            let [fail, hidden, pass] = queries.map(|query| self.driver.unsigned(query));
            let (fail, hidden, pass) = (fail?, hidden?, pass?);
            afterwards!(self, stencil_actions, face, fail, hidden, pass);
            call!(self.tools.stencil_actions, face, GL_KEEP, GL_KEEP, GL_KEEP);
        }
        Some(())
    }

    /// For repeating a draw that has been made: lets its fragments pass the depth and the stencil that they have written.
    pub fn pass_own_fragments(&self, writes_stencil: bool) -> Option<()> {
        let before = self.driver.unsigned(GL_DEPTH_FUNC)?;
        let function = match before {
            _ if self.driver.integer(GL_DEPTH_WRITEMASK)? == 0 => before,
            GL_LESS => GL_LEQUAL,
            GL_GREATER => GL_GEQUAL,
            GL_NOTEQUAL => GL_ALWAYS,
            _ => before,
        };
        afterwards!(self, depth_function, before);
        call!(self.tools.depth_function, function);
        if writes_stencil { self.disable(GL_STENCIL_TEST) } else { Some(()) }
    }

    /// The same as [`Self::disable`], for one that the context may lack.
    pub fn disable_any(&self, capability: u32) -> Option<()> {
        if self.device.defines(capability) { self.disable(capability) } else { Some(()) }
    }

    /// Makes each point one whole pixel of a viewport of this size, whatever its size or its clip distances.
    pub fn draw_plain_points(&self, side: i32) -> Option<()> {
        let clip_planes =
            if self.device.defines(GL_MAX_CLIP_DISTANCES) { self.driver.unsigned(GL_MAX_CLIP_DISTANCES)? } else { 0 };
        (0..clip_planes).try_for_each(|plane| self.disable(GL_CLIP_DISTANCE0 + plane))?;
        [GL_RASTERIZER_DISCARD, GL_SCISSOR_TEST].into_iter().try_for_each(|capability| self.disable(capability))?;
        if !self.device.is_es() {
            let size = self.floats(GL_POINT_SIZE)?[0];
            afterwards!(self, point_size, size);
            call!(self.tools.point_size, 1.0);
            self.disable(GL_PROGRAM_POINT_SIZE)?;
            self.disable_any(GL_POINT_SMOOTH)?;
        }
        // glViewport would set all of them.
        if self.device.defines(GL_MAX_VIEWPORTS) {
            let [x, y, width, height] = *self.floats(GL_VIEWPORT)?.first_chunk()?;
            afterwards!(self, indexed_viewport, 0, x, y, width, height);
            call!(self.tools.indexed_viewport, 0, 0.0, 0.0, side as f32, side as f32);
        } else {
            let [x, y, width, height] = self.driver.integers(GL_VIEWPORT)?;
            afterwards!(self, viewport, x, y, width, height);
            call!(self.tools.viewport, 0, 0, side, side);
        }
        Some(())
    }

    fn sample_target(&self) -> u32 {
        if self.device.is_es() { GL_ANY_SAMPLES_PASSED } else { GL_SAMPLES_PASSED }
    }

    /// Begins an occlusion query that outlives this scope, until [`Self::has_counted`].
    pub fn begin_count(&self) -> Option<u32> {
        // An extension for timers alone has the same commands.
        self.device.defines(self.sample_target()).then_some(())?;
        // A display list may have begun one of the program's.
        for target in [GL_SAMPLES_PASSED, GL_ANY_SAMPLES_PASSED, GL_ANY_SAMPLES_PASSED_CONSERVATIVE] {
            (!self.device.defines(target) || self.driver.active_query(target, 0)? == 0).then_some(())?;
        }
        let mut name = 0;
        call!(self.tools.make_queries, 1, &raw mut name);
        call!(self.tools.begin_query, self.sample_target(), name);
        Some(name)
    }

    pub fn end_count(&self) -> Option<()> {
        call!(self.tools.end_query, self.sample_target());
        Some(())
    }

    /// Whether any sample has passed. This waits for the draws, and deletes the query.
    pub fn has_counted(&self, name: u32) -> Option<bool> {
        afterwards!(self, delete_queries, 1, &raw const name);
        // With a buffer bound, the result would be written to it.
        if self.device.defines(GL_QUERY_BUFFER) {
            self.bind_buffer(GL_QUERY_BUFFER, GL_QUERY_BUFFER_BINDING, 0)?;
        }
        let mut samples = u32::MAX;
        call!(self.tools.get_query_object, name, GL_QUERY_RESULT, &raw mut samples);
        Some(samples != 0)
    }

    pub fn passes_samples(&self, draw: &dyn Fn()) -> Option<bool> {
        let name = self.begin_count()?;
        draw();
        self.end_count()?;
        self.inner().has_counted(name)
    }
}
