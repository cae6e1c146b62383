//! The memory of a live run. Counting it replaces the allocator, so this is a program of its own.

use rand::{RngExt, SeedableRng};
use sectorflow_coordinator::{Coordinator, Direct, Flight, Ground, Paper, Policy, Reserve};
use sectorflow_graph::{CellId, Grid, Network, Sectors};
use sectorflow_spacetime::Random;
use sectorflow_weather::Frame;

const SIDE: u32 = 8;

/// The peak heap in bytes, with a flight between random cells at each tick and a storm that moves.
fn peak_heap(policy: impl Policy + 'static, ticks: u32) -> u64 {
    let play = || {
        let network = Network::new(Grid::hex(SIDE, SIDE).build().unwrap()).unwrap();
        // Room enough for no queues, whose longest would grow with the length of the run.
        let sectors = Sectors::uniform(&network, 4);
        let mut live = Coordinator::builder(network)
            .sectors(sectors)
            .policy(policy)
            .build()
            .unwrap();
        let mut random = Random::seed_from_u64(1);
        for tick in 0..ticks {
            let [origin, destination] =
                [(); 2].map(|()| CellId::new(random.random_range(0..SIDE * SIDE)));
            let flight = Flight::new(format!("{tick:06}"), origin, destination);
            live.add_flight(flight.departing(tick + 3)).unwrap();
            let storm = CellId::new(3 * SIDE + tick / 5 % SIDE);
            live.step(Frame::closed([storm])).unwrap();
            if tick % 25 == 0 {
                live.forget_history();
            }
        }
    };
    allocation_counter::measure(play).bytes_max
}

#[test]
fn a_run_that_forgets_its_history_does_not_grow() {
    fn growth<P: Policy + 'static>(policy: fn() -> P) -> f64 {
        peak_heap(policy(), 10_000) as f64 / peak_heap(policy(), 1_000) as f64
    }
    let growth = [
        growth(Reserve::new),
        growth(Ground::new),
        growth(Paper::new),
        growth(Direct::new),
    ];
    assert!(growth.iter().all(|&growth| growth < 1.1), "{growth:?}");
}
