//! Text within XML or HTML.

use glvet_core::text::Harmless;

/// XML cannot hold most control characters even as references, so they are spelled out.
pub fn text(text: &str) -> String {
    quick_xml::escape::escape(Harmless(text).to_string()).into_owned()
}
