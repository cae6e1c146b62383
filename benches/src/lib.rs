//! Benchmarks of sectorflow and the baselines they are measured against.
