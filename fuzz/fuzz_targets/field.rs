//! Sequences of weather and traffic, with the incremental field checked against a rebuilt one.

#![no_main]

#[path = "../../crates/sectorflow-field/tests/field/model.rs"]
mod model;

use libfuzzer_sys::fuzz_target;

fuzz_target!(|bytes: &[u8]| {
    if let Some((setup, steps)) = bytes.split_first_chunk() {
        model::check(*setup, steps.as_chunks().0);
    }
});
