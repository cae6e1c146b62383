//! Cells, sectors, adjacency and distance for sectorflow.
