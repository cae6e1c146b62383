//! Pictures, replay pages and exports of sectorflow runs.
