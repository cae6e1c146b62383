//! Costs at each of the next ticks, side by side in one vector, and the relaxation of legs over them.

use std::ops::Range;

use multiversion::multiversion;
use wide::bytemuck::cast;
use wide::{i16x16, u64x4};

use crate::reserve::weather::LANES;

/// A cost at each of the next ticks, in the sweep's unit.
pub(super) type Lanes = i16x16;

pub(super) const NEVER: Lanes = Lanes::splat(i16::MAX);

/// All bits set in the lanes from each on.
pub(super) const FROM_LANE: [Lanes; LANES + 1] = {
    let (mut masks, mut mask, mut lane) = ([Lanes::ZERO; LANES + 1], [0; LANES], LANES);
    while lane > 0 {
        lane -= 1;
        mask[lane] = -1;
        masks[lane] = Lanes::from_array(mask);
    }
    masks
};

/// A cell from which a flight can still move within the horizon.
#[derive(Clone, Debug, PartialEq)]
pub(super) struct Node {
    /// The cost to go from the cell, if the next move is at each tick.
    pub(super) to_go: Lanes,
    /// The least that each may become, which fixes those past the horizon and those out of reach.
    pub(super) floor: Lanes,
    /// What entering, and what holding, costs at each tick.
    pub(super) toll: Lanes,
    pub(super) hold: Lanes,
    pub(super) place: u32,
    /// Its part of the list of legs.
    pub(super) legs: Range<u32>,
    /// How many lanes are not fixed.
    pub(super) open: u32,
}

/// Shifts whole words, which keeps the lanes in registers where a shifted copy does not.
#[inline(always)]
pub(super) fn a_tick_later(lanes: Lanes) -> Lanes {
    let (words, never): (u64x4, [u64; 4]) = (cast(lanes), cast(NEVER));
    let [_, second, third, fourth] = words.to_array();
    let next = u64x4::from_array([second, third, fourth, never[0]]);
    cast(if cfg!(target_endian = "little") {
        words >> 16 | next << 48
    } else {
        words << 16 | next >> 48
    })
}

/// Lowers each cost to go to the least. `legs` has each leg's end, by its place, and its cost. `entering`
/// has the cost to go on entering each place, and must agree with the nodes. Those come in order of
/// falling `open`. Whole numbers add up alike on any instruction set.
#[multiversion(targets("x86_64+avx2"))]
pub(super) fn relax(nodes: &mut [Node], legs: &[(u32, i16)], entering: &mut [Lanes]) {
    relax_on_baseline(nodes, legs, entering);
}

/// Gauss–Seidel passes from the farthest cell in, until nothing changes. Each settles one more lane at least.
#[inline(always)]
fn relax_on_baseline(nodes: &mut [Node], legs: &[(u32, i16)], entering: &mut [Lanes]) {
    for pass in 0.. {
        let unsettled = nodes.partition_point(|node| node.open > pass);
        let mut changes = Lanes::ZERO;
        for node in nodes[..unsettled].iter_mut().rev() {
            let mut best = a_tick_later(node.to_go).saturating_add(node.hold);
            for &(to, cost) in &legs[node.legs.start as usize..node.legs.end as usize] {
                best = best.min(entering[to as usize].saturating_add(Lanes::splat(cost)));
            }
            best = best.max(node.floor).min(node.to_go);
            changes |= best ^ node.to_go;
            node.to_go = best;
            entering[node.place as usize] = a_tick_later(best).saturating_add(node.toll);
        }
        if changes == Lanes::ZERO {
            break;
        }
    }
}

#[cfg(test)]
mod tests {
    use rand::{RngExt, SeedableRng};
    use sectorflow_spacetime::Random;

    use super::*;

    const HORIZON: usize = 12;

    #[test]
    fn on_any_instruction_set_it_agrees_with_a_plain_pass_for_each_tick() {
        let mut random = Random::seed_from_u64(1);
        for cells in 1..40 {
            let mut legs = Vec::new();
            let node = |place| {
                legs.extend(
                    (0..3).map(|_| (random.random_range(0..cells), random.random_range(1..300))),
                );
                let last = Lanes::splat(random.random_range(-900..900));
                let [toll, hold] =
                    [(); 2].map(|()| [(); LANES].map(|()| random.random_range(0..2000)).into());
                Node {
                    to_go: FROM_LANE[HORIZON].select(last, NEVER),
                    floor: FROM_LANE[HORIZON].select(last, !NEVER),
                    toll,
                    hold,
                    place,
                    legs: 3 * place..3 * place + 3,
                    open: HORIZON as u32,
                }
            };
            let nodes: Vec<_> = (0..cells).map(node).collect();
            let mut expected: Vec<_> = nodes.iter().map(|node| node.to_go.to_array()).collect();
            for k in (0..HORIZON).rev() {
                for (place, legs) in legs.chunks(3).enumerate() {
                    let via = |&(to, cost): &(u32, i16)| {
                        cost + nodes[to as usize].toll.as_array()[k] + expected[to as usize][k + 1]
                    };
                    let holding = nodes[place].hold.as_array()[k] + expected[place][k + 1];
                    expected[place][k] = legs.iter().map(via).fold(holding, i16::min);
                }
            }
            for sweep in [relax, relax_on_baseline] {
                let mut swept = nodes.clone();
                let entering = |node: &Node| a_tick_later(node.to_go).saturating_add(node.toll);
                sweep(
                    &mut swept,
                    &legs,
                    &mut Vec::from_iter(nodes.iter().map(entering)),
                );
                assert_eq!(
                    Vec::from_iter(swept.iter().map(|node| node.to_go.to_array())),
                    expected
                );
            }
        }
    }
}
