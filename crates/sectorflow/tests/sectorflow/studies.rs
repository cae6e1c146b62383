//! What the studies promise beyond their commands' tests.

use sectorflow::scenario::Scenario;
use sectorflow::study::{Ensemble, Peak, PeakRun};

/// Flights along one corridor, each of which can wait one tick.
fn queue(flights: usize) -> Scenario {
    let flight = |id| {
        format!("[[flight]]\nid = '{id}'\norigin = [0, 0]\ndestination = [2, 0]\ndeadline = 3\n")
    };
    let flights: String = (0..flights).map(flight).collect();
    format!("airspace = {{ kind = 'square', width = 3, height = 1 }}\n{flights}")
        .parse()
        .unwrap()
}

#[test]
fn bisection_finds_what_a_scan_does_in_fewer_runs() {
    let peak = Peak::new(queue(41));
    let (scan, mut order) = (peak.run().unwrap(), Vec::new());
    let bisection = peak
        .scan(false)
        .run_each(|capacity, _| order.push(capacity))
        .unwrap();
    assert_eq!(
        (scan.least_peak(), bisection.least_peak()),
        (Some(21), Some(21))
    );
    assert!(scan.runs().iter().map(PeakRun::capacity).eq(1..=41));
    assert_eq!(order[..2], [None, Some(41)]);
    assert!(
        order.len() == 1 + bisection.runs().len() && order.len() <= 10,
        "{order:?}"
    );
    assert!((18..21).all(|below| order.contains(&Some(below))));
}

#[test]
fn bisection_keeps_within_its_bounds() {
    let peak = Peak::new(queue(41)).scan(false);
    assert_eq!(
        peak.clone().min_capacity(30).run().unwrap().least_peak(),
        Some(30)
    );
    assert_eq!(peak.max_capacity(20).run().unwrap().least_peak(), None);
}

#[test]
fn a_scenario_that_does_not_vary_is_played_once() {
    let mut played = 0;
    let report = Ensemble::new(queue(2), 3..9)
        .unwrap()
        .run_with(|done, _| played = done)
        .unwrap();
    assert_eq!((played, report.varies_with_seed()), (1, false));
    assert!(report.runs().iter().map(|run| run.seed()).eq(3..9));
}
