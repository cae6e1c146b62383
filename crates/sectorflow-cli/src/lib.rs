//! The sectorflow command line.
