//! Every enum of the registry, under its C name.
#![allow(non_upper_case_globals)]

include!(concat!(env!("OUT_DIR"), "/enums.rs"));
