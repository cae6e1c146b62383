//! The cases, written from a seed.

use std::fs;
use std::ops::Range;
use std::path::{Path, PathBuf};

use rand::seq::{IndexedRandom, SliceRandom};
use rand::{RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus as Random;
use sectorflow_benches::Result;
use sectorflow_graph::{Airspace, Grid};

pub(crate) struct Case {
    pub(crate) name: &'static str,
    pub(crate) input: Input,
    /// How many times faster than the release it should be. Without an aim the release is not run.
    pub(crate) aim: Option<f64>,
}

/// Makes a scenario of a size, less its seed.
type Generate = fn(&mut Random, i32) -> Result<String>;

#[derive(Clone, Copy)]
pub(crate) enum Input {
    /// The scenario of this name beside the real data.
    Real,
    Fixed(Generate, i32),
    /// Also run at a tenth of the size.
    Growing(Generate, i32),
}

const fn case(name: &'static str, input: Input, aim: Option<f64>) -> Case {
    Case { name, input, aim }
}

pub(crate) const CASES: &[Case] = &[
    case("queue-500", Input::Growing(queue, 500), Some(30.0)),
    case("gap-2000", Input::Growing(gap, 2000), Some(15.0)),
    case("gap-front-200", Input::Growing(gap_front, 200), Some(20.0)),
    case(
        "long-front-300",
        Input::Growing(long_front, 300),
        Some(20.0),
    ),
    case("closed-50", Input::Growing(closed, 50), Some(20.0)),
    case("pillar", Input::Fixed(pillar, 2000), Some(5.0)),
    case("wide-front-200", Input::Fixed(wide_front, 200), Some(5.0)),
    case("traffic", Input::Growing(traffic, 20_000), Some(4.0)),
    case("us-day", Input::Real, Some(1.5)),
    case("late-front", Input::Fixed(late_front, 500_000), None),
    case("wide-front-2000", Input::Fixed(wide_front, 2000), None),
];

const FRONT: &str = "[weather]
kind = 'influence'
stay = 0.3
wind = [3, 0]
matrix = [[0.97, 0.03], [0.004, 0.996]]
initial = 0.12
warmup = 20
";

/// An origin and a destination.
type Trip = [[i32; 2]; 2];

pub(crate) fn write(
    folder: &Path,
    name: &str,
    generate: Generate,
    size: i32,
    seed: u64,
) -> Result<PathBuf> {
    let text = generate(&mut Random::seed_from_u64(seed), size)?;
    let path = folder.join(format!("{name}.{size}.toml"));
    fs::write(&path, format!("seed = {seed}\n{text}"))?;
    fs::write(folder.join("closed.csv"), closures())?;
    Ok(path)
}

fn flight(id: usize, [origin, destination]: Trip, departure: i32) -> String {
    format!(
        "[[flight]]\nid = 'f{id}'\norigin = {origin:?}\ndestination = {destination:?}\ndeparture = {departure}\n"
    )
}

/// A square grid, further keys and tables, and flights that are all due at `departure`.
fn scenario(
    [width, height]: [i32; 2],
    rest: &str,
    trips: impl Iterator<Item = Trip>,
    departure: i32,
    max_ticks: i32,
) -> Result<String> {
    let flights = trips
        .enumerate()
        .map(|(id, trip)| flight(id, trip, departure));
    Ok(format!(
        "max_ticks = {max_ticks}\n[airspace]\nkind = 'square'\nwidth = {width}\nheight = {height}\n{rest}\n{}",
        flights.collect::<String>()
    ))
}

fn anywhere(random: &mut Random, side: i32, count: i32) -> impl Iterator<Item = Trip> {
    (0..count).map(move |_| [[(); 2]; 2].map(|end| end.map(|()| random.random_range(0..side))))
}

fn queue(_: &mut Random, flights: i32) -> Result<String> {
    let trips = (0..flights).map(|_| [[0, 15], [29, 15]]);
    scenario([30, 30], FRONT, trips, 0, 10_000)
}

fn through_gap(random: &mut Random, flights: i32, weather: &str) -> Result<String> {
    let wall: Vec<_> = (0..40).filter(|&y| y != 20).map(|y| [20, y]).collect();
    let mut end = |columns: Range<i32>| [columns, 0..40].map(|range| random.random_range(range));
    let trips = (0..flights).map(|_| [end(0..18), end(23..40)]);
    scenario(
        [40, 40],
        &format!("no_fly = {wall:?}\n{weather}"),
        trips,
        0,
        10_000,
    )
}

fn gap(random: &mut Random, flights: i32) -> Result<String> {
    through_gap(random, flights, "")
}

fn gap_front(random: &mut Random, flights: i32) -> Result<String> {
    through_gap(random, flights, FRONT)
}

fn long_front(_: &mut Random, length: i32) -> Result<String> {
    let trips = (0..10).map(|row| [[0, 2 * row], [length - 1, 19 - 2 * row]]);
    scenario([length, 20], FRONT, trips, 0, 10_000)
}

/// One cell that stays closed, and another that moves so that the weather keeps changing.
fn closures() -> String {
    let frames = (1..400).map(|n| format!("{0},30,20,0\n{0},{1},39,0\n", 5 * n, n % 40));
    format!("tick,x,y,capacity\n{}", frames.collect::<String>())
}

fn closed(random: &mut Random, flights: i32) -> Result<String> {
    let trips = anywhere(random, 39, flights).map(|[origin, _]| [origin, [30, 20]]);
    let weather = "[weather]\nkind = 'recorded'\nfile = 'closed.csv'";
    scenario([40, 40], weather, trips, 0, 2000)
}

fn pillar(random: &mut Random, side: i32) -> Result<String> {
    let no_fly = format!("no_fly = [{:?}]", [side / 2; 2]);
    scenario([side; 2], &no_fly, anywhere(random, side, 500), 0, 10_000)
}

fn wide_front(random: &mut Random, side: i32) -> Result<String> {
    scenario([side; 2], FRONT, anywhere(random, side, 10), 0, 10_000)
}

fn late_front(random: &mut Random, departure: i32) -> Result<String> {
    scenario(
        [24; 2],
        FRONT,
        anywhere(random, 24, 20),
        departure,
        2 * departure,
    )
}

/// Trips of up to 20 cells each way over 100 ticks, with 3.2 hex cells to a flight.
fn traffic(random: &mut Random, flights: i32) -> Result<String> {
    let side = (3.2 * f64::from(flights)).sqrt().round() as i32;
    let grid = Grid::hex(side as u32, side as u32).build()?;
    let mut text = format!(
        "airspace = {{ kind = 'hex', width = {side}, height = {side}, capacity = 2 }}\n{FRONT}"
    );
    for id in 0..flights as usize {
        let origin = [(); 2].map(|()| random.random_range(0..side));
        let destination =
            origin.map(|at| random.random_range((at - 20).max(0)..=(at + 20).min(side - 1)));
        text += &flight(id, [origin, destination], random.random_range(0..100));
        let least = grid.lower_bound(grid.cell(origin)?, grid.cell(destination)?);
        let deadline = random.random_range(1.1..1.6) * least.unwrap_or_default().to_f64() + 3.0;
        text += &format!("deadline = {deadline}\n");
    }
    Ok(text)
}

pub(crate) fn write_open_map(folder: &Path, seed: u64) -> Result<[PathBuf; 2]> {
    let rows = vec![vec![b'.'; 1024]; 1024];
    write_map(
        &folder.join("open"),
        &rows,
        &mut Random::seed_from_u64(seed),
    )
}

/// A maze of 128² with corridors one cell wide and no loops, dug depth first.
pub(crate) fn write_maze(folder: &Path, seed: u64) -> Result<[PathBuf; 2]> {
    let mut random = Random::seed_from_u64(seed);
    let mut rows = vec![vec![b'@'; 128]; 128];
    rows[1][1] = b'.';
    let mut trail = vec![[1_usize; 2]];
    while let Some(&[x, y]) = trail.last() {
        let mut around = [
            [x + 2, y],
            [x.wrapping_sub(2), y],
            [x, y + 2],
            [x, y.wrapping_sub(2)],
        ];
        around.shuffle(&mut random);
        let is_undug = |&[u, v]: &[usize; 2]| u.max(v) < 128 && rows[v][u] == b'@';
        if let Some([u, v]) = around.into_iter().find(is_undug) {
            (rows[v][u], rows[(y + v) / 2][(x + u) / 2]) = (b'.', b'.');
            trail.push([u, v]);
        } else {
            trail.pop();
        }
    }
    write_map(&folder.join("maze"), &rows, &mut random)
}

/// Writes a square Moving AI map, and a scenario of 2,000 pairs on it.
fn write_map(stem: &Path, rows: &[Vec<u8>], random: &mut Random) -> Result<[PathBuf; 2]> {
    let (side, [map, scenario]) = (
        rows.len(),
        ["map", "scen"].map(|end| stem.with_extension(end)),
    );
    let header = format!("type octile\nheight {side}\nwidth {side}\nmap\n");
    fs::write(
        &map,
        [header.as_bytes(), &rows.join(&b'\n'), b"\n"].concat(),
    )?;

    let cells = (0..side * side).filter(|cell| rows[cell / side][cell % side] == b'.');
    let cells: Vec<_> = cells.collect();
    let [starts, goals] = [(); 2].map(|()| cells.sample(random, 2000));
    let name = map.file_name().unwrap_or_default().display();
    let pairs = starts.zip(goals).map(|(start, goal)| {
        let [start, goal] = [start, goal].map(|cell| format!("{}\t{}", cell % side, cell / side));
        format!("0\t{name}\t{side}\t{side}\t{start}\t{goal}\t1\n")
    });
    fs::write(
        &scenario,
        format!("version 1\n{}", pairs.collect::<String>()),
    )?;
    Ok([map, scenario])
}
