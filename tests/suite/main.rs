//! Tests of the built library and command, as users run them, on real Mesa drivers.

mod api;
mod baselines;
mod callers;
mod cases;
mod command;
mod contexts;
mod conversions;
mod differential;
mod digest;
mod driver_errors;
mod explain;
mod exports;
mod fake_driver;
mod gallery;
mod interposition;
mod layout;
mod linking;
mod profiles;
mod reliability;
mod reports;
mod runtimes;
mod script;
mod settings;
mod support;
mod terminal;
mod vendors;
