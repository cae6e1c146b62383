//! Readers and writers for the files that sectorflow works with.

pub mod run;
