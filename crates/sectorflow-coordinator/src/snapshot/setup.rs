//! What a coordinator was built with, as far as a snapshot can tell one from another.

use crc32fast::Hasher;
use sectorflow_graph::Network;
use serde::{Deserialize, Serialize};

use super::{SnapshotError, encode};
use crate::{Coordinator, Profile};

#[derive(Serialize, Deserialize)]
pub(super) struct Setup {
    /// Checksums.
    airspace: u32,
    sectors: u32,
    policy: String,
    priority: String,
    has_sector_rule: bool,
    profile: Option<Profile>,
    air_cost: f64,
    max_air_delay: Option<f64>,
}

impl Setup {
    pub(super) fn of(coordinator: &Coordinator) -> Self {
        let environment = &coordinator.environment;
        Self {
            airspace: checksum(&environment.network),
            sectors: crc32fast::hash(encode(&environment.sectors).as_bytes()),
            policy: coordinator.policy_name().to_owned(),
            priority: coordinator.priority_name().to_owned(),
            has_sector_rule: environment.sector_rule.is_some(),
            profile: coordinator.profile(),
            air_cost: environment.air_cost,
            max_air_delay: Some(environment.max_air_delay).filter(|time| time.is_finite()),
        }
    }

    pub(super) fn require_same(&self, other: &Self) -> Result<(), SnapshotError> {
        let parts = [
            ("airspace", self.airspace == other.airspace),
            ("set of sectors", self.sectors == other.sectors),
            ("policy", self.policy == other.policy),
            ("priority rule", self.priority == other.priority),
            (
                "sector rule",
                (self.has_sector_rule, self.profile) == (other.has_sector_rule, other.profile),
            ),
            ("air_cost", self.air_cost == other.air_cost),
            ("max_air_delay", self.max_air_delay == other.max_air_delay),
        ];
        let differing = parts.into_iter().find(|&(_, is_same)| !is_same);
        differing.map_or(Ok(()), |(part, _)| Err(SnapshotError::Mismatch { part }))
    }
}

/// Of the cells that flights may use, and their legs.
fn checksum(network: &Network) -> u32 {
    let (mut hasher, mut bytes) = (Hasher::new(), Vec::new());
    for cell in network.cells() {
        let legs = network
            .successors(cell)
            .flat_map(|(to, leg)| [to.index() as u64, leg.units()]);
        bytes.clear();
        bytes.extend(
            std::iter::once(cell.index() as u64)
                .chain(legs)
                .flat_map(u64::to_le_bytes),
        );
        hasher.update(&bytes);
    }
    hasher.finalize()
}
