use rand::{RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;
use sectorflow_graph::{CellId, Grid};
use sectorflow_weather::{Frame, Recorded, Steady, Weather};

use crate::{closed, network, take};

#[test]
fn a_frame_is_sorted_and_keeps_the_least_share_of_a_cell() {
    let [a, b, c] = [1, 4, 9].map(CellId::new);
    let frame = Frame::new([(c, 0.5), (a, 1.0), (b, 0.25), (c, -0.0)]).unwrap();
    assert_eq!(frame.iter().collect::<Vec<_>>(), [(b, 0.25), (c, 0.0)]);
    assert_eq!(frame.closed_cells().collect::<Vec<_>>(), [c]);
    assert!(frame.capacity(c).is_sign_positive());
}

#[test]
fn frames_are_equal_however_they_were_made() {
    let listed = Frame::new([(CellId::new(7), 0.0), (CellId::new(2), 0.0)]);
    assert_eq!(listed.unwrap(), closed([2, 7, 7]));
    assert_eq!(Frame::new([(CellId::new(7), 1.0)]).unwrap(), Frame::clear());
    assert_ne!(Frame::new([(CellId::new(7), 0.5)]).unwrap(), closed([7]));
}

#[test]
fn changes_are_exactly_the_cells_that_differ() {
    let mut rng = Xoshiro256PlusPlus::seed_from_u64(1);
    let cells = || (0..6).map(CellId::new);
    let mut older = Frame::clear();
    for _ in 0..500 {
        let shares = cells().map(|cell| (cell, [0.0, 0.5, 1.0][rng.random_range(0..3)]));
        let newer = Frame::new(shares).unwrap();
        let expected = cells()
            .map(|cell| (cell, older.capacity(cell), newer.capacity(cell)))
            .filter(|(_, before, after)| before != after);
        let found = newer.changes_since(&older);
        assert!(
            found
                .map(|change| (change.cell(), change.before(), change.after()))
                .eq(expected)
        );
        assert_eq!(newer.changes_since(&newer).count(), 0);
        older = newer;
    }
}

#[test]
fn lists_and_bitmaps_behave_alike() {
    let mut rng = Xoshiro256PlusPlus::seed_from_u64(2);
    let cells = || (0..400).map(CellId::new);
    let (mut older, mut older_shares) = (Frame::clear(), vec![1.0; 400]);
    for _ in 0..300 {
        let (end, density) = (rng.random_range(0..400), rng.random::<f64>().powi(3));
        let least = if rng.random_bool(0.2) { 0.5 } else { 0.0 };
        let share = |i| {
            if i < end && rng.random_bool(density) {
                least
            } else {
                1.0
            }
        };
        let shares: Vec<f64> = (0..400).map(share).collect();
        let listed = || cells().zip(shares.iter().copied());
        let frame = Frame::new(listed()).unwrap();

        assert!(listed().all(|(cell, share)| frame.capacity(cell) == share));
        assert!(frame.iter().eq(listed().filter(|&(_, share)| share < 1.0)));
        assert_eq!(frame.iter().skip(1).len(), frame.iter().skip(1).count());
        assert_eq!(frame == older, shares == older_shares);
        let changed = cells().filter(|cell| shares[cell.index()] != older_shares[cell.index()]);
        let expected = changed.map(|cell| (cell, older.capacity(cell), frame.capacity(cell)));
        let found = frame.changes_since(&older);
        assert!(
            found
                .map(|x| (x.cell(), x.before(), x.after()))
                .eq(expected)
        );
        (older, older_shares) = (frame, shares);
    }
}

#[test]
fn random_cells_follow_the_seed_and_avoid_no_fly_cells() {
    let network = network(Grid::square(4, 4).no_fly([[0, 0], [2, 1]]));
    let draw = |count, seed| Frame::random(&network, count, seed).unwrap();
    assert_eq!(draw(14, 0), Frame::closed(network.cells()));
    assert_eq!(draw(0, 0), Frame::clear());
    assert_eq!(draw(4, 1), closed([2, 10, 12, 13]));
    assert_ne!(draw(4, 1), draw(4, 2));
}

#[test]
fn a_recorded_frame_holds_until_the_next() {
    let weather = Recorded::new([(4, closed([2])), (1, closed([1]))]).unwrap();
    let [clear, first, second] = [Frame::clear(), closed([1]), closed([2])];
    let expected = [&clear, &first, &first, &first, &second, &second];
    assert!(take(weather, 6).iter().eq(expected));
}

#[test]
fn weather_settles_at_its_last_change() {
    let mut weather =
        Recorded::new([(0, closed([1])), (2, closed([2])), (9, closed([2]))]).unwrap();
    let mut settled = vec![weather.is_settled()];
    for _ in 0..3 {
        weather.next_frame().unwrap();
        settled.push(weather.is_settled());
    }
    assert_eq!(settled, [false, false, false, true]);
    assert!(Steady::new(closed([1])).is_settled());
}
