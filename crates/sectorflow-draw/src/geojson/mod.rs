//! Tracks and sectors as GeoJSON.

mod antimeridian;

use sectorflow_formats::run::{Airspace, Cell, Flight, Run};
use serde_json::{Value, json};

use crate::Error;
use crate::map::{h3_index, is_on_globe, place};
use crate::svg::Point;
use crate::traffic::{Band, Peak, SectorKey, Traffic, Visit};

/// An RFC 7946 feature collection of a run on the globe, with one feature to a line.
///
/// Sectors come first, as polygons or a network's nodes, with their peak load. Then comes
/// the track of each flight that took off, with a time for each position. Both are cut
/// where they cross the antimeridian.
///
/// # Errors
/// [`Error::NotOnEarth`] for an airspace in the plane, or if the run fails its [check](Run::check).
pub fn to_geojson(run: &Run) -> Result<String, Error> {
    if !is_on_globe(&run.airspace) {
        return Err(Error::NotOnEarth);
    }
    let traffic = Traffic::new(run)?;
    let peaks = traffic
        .peaks()
        .into_iter()
        .filter(|&(key, _)| !traffic.cells(key, Band::ALL).is_empty());
    let sectors = peaks.map(|(key, peak)| sector(run, &traffic, key, peak));
    let tracks = traffic
        .flights()
        .filter_map(|(flight, visits)| Some(track(run, flight, visits, flight.takeoff?)));

    let mut text = String::from(r#"{"type":"FeatureCollection","features":["#);
    for (index, feature) in sectors.chain(tracks).enumerate() {
        // `<` only occurs in names, where its escape keeps the file safe to paste into a page.
        text += if index == 0 { "\n" } else { ",\n" };
        text += &feature?.to_string().replace('<', "\\u003c");
    }
    Ok(text + "\n]}\n")
}

fn feature(shape: &str, coordinates: Value, properties: Value) -> Value {
    let mut feature = json!({ "type": "Feature", "geometry": { "type": shape } });
    feature["geometry"]["coordinates"] = coordinates;
    feature["properties"] = properties;
    feature
}

/// The only part of a geometry, or else the list of them.
fn one_or_all(mut parts: Vec<Value>) -> Value {
    if parts.len() == 1 {
        parts.remove(0)
    } else {
        parts.into()
    }
}

/// The time of a tick, or the tick itself in a run without a clock.
fn time(run: &Run, tick: f64) -> Value {
    run.time(tick)
        .map_or_else(|| tick.into(), |time| time.to_string().into())
}

/// A cell's `[longitude, latitude]`.
fn position(run: &Run, cell: Cell) -> Result<Point, Error> {
    place(&run.airspace, cell).map(|place| [place.lon(), place.lat()])
}

/// Six decimals are a tenth of a metre.
fn coordinates(point: Point) -> Value {
    json!(point.map(|degrees| (degrees * 1e6).round() / 1e6))
}

fn sector(run: &Run, traffic: &Traffic<'_>, key: SectorKey, peak: Peak) -> Result<Value, Error> {
    let cells = traffic.cells(key, Band::ALL).into_iter();
    let (shapes, parts) = if matches!(run.airspace, Airspace::H3(_)) {
        let cells = cells.map(h3_index).collect::<Result<Vec<_>, _>>()?;
        let polygons = antimeridian::polygons(&cells);
        let parts = polygons.iter().map(|polygon| json!(polygon)).collect();
        (["Polygon", "MultiPolygon"], parts)
    } else {
        let nodes = cells.map(|cell| position(run, cell).map(coordinates));
        (
            ["Point", "MultiPoint"],
            nodes.collect::<Result<Vec<_>, _>>()?,
        )
    };
    let name = match key {
        SectorKey::Named(index) => run.sectors[index].name.clone(),
        SectorKey::Lone(cell) => run.airspace.name(cell),
    };
    let mut properties = json!({
        "kind": "sector",
        "name": name,
        "capacity": traffic.capacity(key),
        "peak_load": peak.load,
        "peak_time": (peak.load > 0).then(|| time(run, peak.tick.into())),
    });
    if let Some(Band { floor, ceiling }) = traffic.levels(key) {
        properties["floor"] = floor.into();
        // JSON has no infinity, so a sector with no ceiling gets null.
        properties["ceiling"] = ceiling.into();
    }
    let shape = shapes[usize::from(parts.len() > 1)];
    Ok(feature(shape, one_or_all(parts), properties))
}

fn track(run: &Run, flight: &Flight, visits: &[Visit], takeoff: u32) -> Result<Value, Error> {
    let points = flight.track.iter().map(|&cell| position(run, cell));
    let parts = antimeridian::cut_line(&points.collect::<Result<Vec<_>, _>>()?);
    let list = |value: &dyn Fn(Point, f64) -> Value| {
        let part = |part: &Vec<(Point, f64)>| {
            let values = part
                .iter()
                .map(|&(point, aloft)| value(point, f64::from(takeoff) + aloft));
            one_or_all(values.collect())
        };
        one_or_all(parts.iter().map(part).collect())
    };
    let mut properties = json!({
        "kind": "flight",
        "id": flight.id,
        "origin_airport": flight.origin_airport,
        "destination_airport": flight.destination_airport,
        "status": flight.status,
        "priority": flight.priority,
        "on_time": flight.on_time,
        "delay": flight.delay.map(|delay| delay.total),
        "takeoff": takeoff,
        "diverted_to": flight.diverted_to.map(|cell| run.airspace.name(cell)),
        "diverted_airport": flight.diverted_airport,
        "overrun": flight.overrun,
    });
    properties["times"] = list(&|_, tick| time(run, tick));
    if run.profile.is_some() {
        let level = |tick| Some(visits[Visit::at(visits, tick)?].height.round() as i64);
        properties["levels"] = list(&|_, tick| level(tick as u32).into());
    }
    let shape = match (parts.len(), flight.track.len()) {
        (_, 1) => "Point",
        (1, _) => "LineString",
        _ => "MultiLineString",
    };
    let points = list(&|point, _| coordinates(point));
    Ok(feature(shape, points, properties))
}
