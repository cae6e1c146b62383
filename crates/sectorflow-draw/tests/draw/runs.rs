//! Small runs to draw.

use h3o::{LatLng, Resolution};
use sectorflow_formats::run::{Airspace, Cell, Delay, Flight, Frame, Region, Run, Status};
use sectorflow_graph::{GridBuilder, Location, Waypoints};

/// Adds a flight that takes off at tick 0 and arrives, and as much clear weather as it needs.
pub(crate) fn fly(run: &mut Run, id: &str, track: &[Cell]) {
    let mut flight = Flight::new(id, track[0], track[track.len() - 1]);
    flight.status = Status::Arrived;
    flight.delay = Some(Delay::new(0, 0, 0.5));
    flight.takeoff = Some(0);
    flight.track = track.to_vec();
    run.flights.push(flight);
    run.weather
        .resize(run.weather.len().max(track.len()), Frame::default());
}

pub(crate) fn on_grid(grid: GridBuilder) -> Run {
    Run::new("direct", "order", Airspace::Grid(grid.build().unwrap()))
}

/// A network of nodes `=N0`, `=N1` and so on, each joined to the next.
pub(crate) fn on_chain(locations: impl IntoIterator<Item = Location>) -> Run {
    let (mut builder, mut before) = (Waypoints::builder(), None);
    for (index, location) in locations.into_iter().enumerate() {
        let node = builder.add_node(&format!("=N{index}"), location).unwrap();
        if let Some(before) = before.replace(node) {
            builder.add_edge(before, node, None).unwrap();
        }
    }
    Run::new(
        "direct",
        "order",
        Airspace::Network(builder.build().unwrap()),
    )
}

/// A track through nodes, each with the ticks spent in it.
pub(crate) fn stays(stays: &[(u32, usize)]) -> Vec<Cell> {
    let stays = stays.iter();
    stays
        .flat_map(|&(node, ticks)| vec![Cell::Node(node); ticks])
        .collect()
}

pub(crate) fn row(length: i32) -> Vec<Cell> {
    (0..length).map(|x| Cell::Grid([x, 0])).collect()
}

/// A run at H3 resolution 4, with three-minute ticks from noon.
pub(crate) fn on_earth(bounds: [f64; 4]) -> Run {
    let mut run = Run::new("direct", "order", Airspace::H3(Region::new(4, bounds)));
    run.start = Some("2024-05-01T12:00:00Z".parse().unwrap());
    run.tick_minutes = Some(3.0);
    run
}

/// The cells from `inner` to `outer` hops from a point.
pub(crate) fn around([longitude, latitude]: [f64; 2], inner: u32, outer: u32) -> Vec<Cell> {
    let centre = LatLng::new(latitude, longitude)
        .unwrap()
        .to_cell(Resolution::Four);
    let disk = centre
        .grid_disk_distances_safe(outer)
        .filter(|&(_, hops)| hops >= inner);
    disk.map(|(cell, _)| Cell::H3(cell.into())).collect()
}

/// Three cells in a line eastwards over the antimeridian, at latitude 51.
pub(crate) fn over_the_antimeridian() -> Vec<Cell> {
    let [west, east] = [179.5, -179.5].map(|longitude| {
        LatLng::new(51.0, longitude)
            .unwrap()
            .to_cell(Resolution::Four)
    });
    west.grid_path_cells(east)
        .unwrap()
        .map(|cell| Cell::H3(cell.unwrap().into()))
        .collect()
}

/// The words of an SVG document, which must be well-formed.
pub(crate) fn words(svg: &str) -> Vec<String> {
    let document = roxmltree::Document::parse(svg).unwrap();
    let texts = document
        .descendants()
        .filter(|node| node.has_tag_name("text"));
    texts
        .filter_map(|node| node.text().map(str::to_owned))
        .collect()
}

pub(crate) fn shows(svg: &str, text: &str) -> bool {
    words(svg).iter().any(|word| word == text)
}
