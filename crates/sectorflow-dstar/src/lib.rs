//! Incremental shortest paths on any directed graph, by D* Lite.
