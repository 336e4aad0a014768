//! Probes each site's draws until one of them is seen. A site for which that never happens is reported in the end.

mod batch;
mod capture;
mod diagnosis;
mod gauge;
mod observer;
mod probing;
mod state;

pub use state::EmptyDraws;
