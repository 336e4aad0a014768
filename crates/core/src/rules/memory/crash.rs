//! The death of a process in the driver.

use super::span::Span;
use crate::text::counted;

rules! {
    "crash" for "*";

    InCall { signal: &'static str, command: &'static str } => "in-call", Error GL_NO_ERROR, "";
        says "the process died of {signal} during {command}";
        why "GL cannot check a pointer. If the memory is shorter than the call says, or has been freed, the driver \
             crashes on it. The driver may also have met memory that was damaged earlier, or a bug of its own.";
        fix "check the call's pointers and client arrays; --level thorough checks their memory before the driver reads it";

    DriverThread { signal: &'static str, thread: String } => "driver-thread", Error GL_NO_ERROR, "";
        says "the process died of {signal} on the driver's thread \"{thread}\"";
        why "Drivers do some work on threads of their own, after the call that asked for it has returned. So the cause \
             may be any recent call.";
        fix "run with --level thorough, and turn the driver's threads off (for Mesa, LP_NUM_THREADS=0 mesa_glthread=false)";
}

/// Copies run backwards and in blocks, so a fault may be a little outside what they copy.
const NEAR: u64 = 4096;

/// Says which of a call's spans the faulting address belongs to.
pub fn fault_notes(address: u64, spans: &[Span]) -> Vec<String> {
    let distance = |span: &&Span| span.start().saturating_sub(address).max(address.saturating_sub(span.end() - 1));
    let nearest = spans.iter().min_by_key(distance).filter(|span| distance(span) < NEAR && address >= span.pointer);
    let Some(span) = nearest else { return vec![format!("the fault is at address {address:#x}")] };
    let (offset, what, verb) = (counted(address - span.pointer, "byte"), &span.what, span.access);
    let entitlement = match span.length {
        Some(_) => format!("GL was entitled to {verb} {}", counted(span.end() - span.pointer, "byte")),
        None => "the indices decide how much GL reads".into(),
    };
    let fault = format!("the fault is at address {address:#x}, {offset} into {what}, where {entitlement}");
    [fault].into_iter().chain(span.guess(address.saturating_sub(span.start()), 0)).collect()
}
