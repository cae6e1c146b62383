use sectorflow_draw::{Error, Picture, Surface, to_html};
use sectorflow_formats::run::{Airspace, Cell, Frame, Region, Run};
use sectorflow_graph::Grid;

use crate::runs::{fly, on_earth, on_grid, over_the_antimeridian, row, shows, words};

#[test]
fn the_legend_lists_what_the_tick_shows_and_no_more() {
    let mut run = on_grid(Grid::hex(5, 5).no_fly([[4, 4]]));
    fly(&mut run, "one", &row(3));
    fly(&mut run, "two", &row(1));
    run.weather[1] = Frame::from_iter([(Cell::Grid([2, 2]), 0.0)]);
    run.weather[2] = Frame::from_iter([(Cell::Grid([2, 2]), 0.5)]);
    let keys = [
        "Sector overloaded",
        "Closed by weather",
        "Reduced by weather",
        "Flown",
        "Still to fly",
        "No-fly",
    ];
    let listed = |tick| {
        let svg = Picture::new(&run).tick(tick).to_svg().unwrap();
        keys.map(|key| u8::from(shows(&svg, key)))
    };
    assert_eq!(
        [0, 1, 2].map(listed),
        [[1, 0, 0, 0, 1, 1], [0, 1, 0, 1, 1, 1], [0, 0, 1, 1, 0, 1]]
    );
    assert_eq!(
        Picture::new(&run).to_svg().unwrap(),
        Picture::new(&run).tick(0).to_svg().unwrap(),
        "the busiest tick"
    );
}

#[test]
fn a_colour_bar_spans_the_finite_values() {
    let run = on_grid(Grid::square(3, 1));
    let surface = Surface::new(
        "Height",
        row(3).into_iter().zip([100.0, 140.0, f64::INFINITY]),
    );
    let svg = Picture::new(&run).surface(surface).to_svg().unwrap();
    assert_eq!(
        ["Height", "95", "100", "140", "145"].map(|text| shows(&svg, text)),
        [true, false, true, true, false]
    );
}

#[test]
fn a_vast_grid_costs_no_more_than_its_pixels() {
    let mut run = on_grid(Grid::square(2048, 2048));
    fly(&mut run, "across", &row(2048));
    let storm = (0..90_000).map(|index| (Cell::Grid([index % 300, 1000 + index / 300]), 0.0));
    run.weather[0] = storm.collect();
    let svg = Picture::new(&run).tick(0).to_svg().unwrap();
    assert!(shows(&svg, "Closed by weather"));
    assert!(svg.len() < 30_000, "{} bytes", svg.len());
}

#[test]
fn an_airspace_over_the_antimeridian_is_in_one_piece() {
    let mut run = on_earth([178.0, 50.0, -178.0, 52.0]);
    fly(&mut run, "east", &over_the_antimeridian());
    let labels = words(&Picture::new(&run).to_svg().unwrap());
    let meridians: Vec<_> = labels
        .iter()
        .filter(|label| ["179°E", "180°", "179°W"].contains(&label.as_str()))
        .collect();
    assert_eq!(meridians, ["179°E", "180°", "179°W"]);
}

#[test]
fn odd_airspaces_are_drawn_with_finite_numbers() {
    let grids = [
        Grid::square(1, 1),
        Grid::hex(1, 100_000),
        Grid::hex(2, 2).min([i32::MAX - 1, i32::MIN]),
    ];
    let regions = [
        (0, [-180.0, -90.0, 180.0, 90.0]),
        (1, [-180.0, 70.0, 180.0, 90.0]),
        (15, [5.0, -90.0, 5.0, -90.0]),
        (0, [1.0, 1.0, 2.0, 2.0]),
    ];
    let regions = regions.map(|(resolution, bounds)| {
        Run::new("", "", Airspace::H3(Region::new(resolution, bounds)))
    });
    for run in grids.map(on_grid).iter().chain(&regions) {
        let svg = Picture::new(run).to_svg().unwrap();
        assert!(
            !svg.contains("NaN") && !svg.contains("inf") && words(&svg).len() >= 2,
            "{:?}",
            run.airspace
        );
        assert!(to_html(run).is_ok());
    }
}

#[test]
fn what_the_run_lacks_is_refused() {
    let mut run = on_grid(Grid::square(3, 1));
    fly(&mut run, "one", &row(3));
    let (picture, outside) = (Picture::new(&run).tick(0), Cell::Grid([3, 0]));
    let surface = |cell, value| {
        picture
            .clone()
            .surface(Surface::new("", [(cell, value)]))
            .to_svg()
    };
    assert!(matches!(
        picture.clone().tick(3).to_svg(),
        Err(Error::Tick { tick: 3, last: 2 })
    ));
    assert!(matches!(
        picture.clone().flight("two").to_svg(),
        Err(Error::Flight(_))
    ));
    assert!(matches!(
        picture.clone().plan("one", [outside]).to_svg(),
        Err(Error::Cell(_))
    ));
    assert!(matches!(surface(outside, 1.0), Err(Error::Cell(_))));
    assert!(matches!(
        surface(row(1)[0], f64::NAN),
        Err(Error::Value { .. })
    ));
    run.weather.pop();
    assert!(matches!(Picture::new(&run).to_svg(), Err(Error::Run(_))));
}
