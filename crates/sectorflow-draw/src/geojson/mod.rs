//! Tracks and sectors as GeoJSON.

mod antimeridian;

use h3o::LatLng;
use sectorflow_formats::run::{Airspace, Flight, Run};
use serde_json::{Value, json};

use crate::Error;
use crate::atlas::h3_index;
use crate::svg::Point;
use crate::traffic::{Peak, SectorKey, Traffic};

/// An RFC 7946 feature collection of an H3 run, with one feature to a line.
///
/// Sectors come first, as polygons with their peak load, and then the track
/// of each flight that took off, with a time for each position. Both are cut
/// where they cross the antimeridian.
///
/// # Errors
/// [`Error::NotOnEarth`] for a grid, or if the run fails its [check](Run::check).
pub fn to_geojson(run: &Run) -> Result<String, Error> {
    if !matches!(run.airspace, Airspace::H3(_)) {
        return Err(Error::NotOnEarth);
    }
    run.check()?;
    let traffic = Traffic::new(run);
    let peaks = traffic
        .peaks()
        .into_iter()
        .filter(|&(key, _)| !traffic.cells(key).is_empty());
    let sectors = peaks.map(|(key, peak)| sector(run, &traffic, key, peak));
    let tracks = run
        .flights
        .iter()
        .filter_map(|flight| Some(track(run, flight, flight.takeoff?)));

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

fn sector(run: &Run, traffic: &Traffic<'_>, key: SectorKey, peak: Peak) -> Result<Value, Error> {
    let cells = traffic
        .cells(key)
        .into_iter()
        .map(h3_index)
        .collect::<Result<Vec<_>, _>>()?;
    let polygons: Vec<_> = antimeridian::polygons(&cells)
        .iter()
        .map(|polygon| json!(polygon))
        .collect();
    let name = match key {
        SectorKey::Named(index) => run.sectors[index].name.clone(),
        SectorKey::Lone(cell) => cell.to_string(),
    };
    let properties = json!({
        "kind": "sector",
        "name": name,
        "capacity": traffic.capacity(key),
        "peak_load": peak.load,
        "peak_time": (peak.load > 0).then(|| time(run, peak.tick.into())),
    });
    let shape = if polygons.len() == 1 {
        "Polygon"
    } else {
        "MultiPolygon"
    };
    Ok(feature(shape, one_or_all(polygons), properties))
}

fn track(run: &Run, flight: &Flight, takeoff: u32) -> Result<Value, Error> {
    let centre = |&cell| {
        h3_index(cell)
            .map(LatLng::from)
            .map(|centre| [centre.lng(), centre.lat()])
    };
    let parts = antimeridian::cut_line(
        &flight
            .track
            .iter()
            .map(centre)
            .collect::<Result<Vec<_>, _>>()?,
    );
    let list = |value: &dyn Fn(Point, f64) -> Value| {
        let part = |part: &Vec<(Point, f64)>| {
            one_or_all(part.iter().map(|&(point, hop)| value(point, hop)).collect())
        };
        one_or_all(parts.iter().map(part).collect())
    };
    // Six decimals are a tenth of a metre.
    let coordinates = list(&|point, _| json!(point.map(|degrees| (degrees * 1e6).round() / 1e6)));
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
    });
    properties["times"] = list(&|_, hop| time(run, f64::from(takeoff) + hop));
    let shape = match (parts.len(), flight.track.len()) {
        (_, 1) => "Point",
        (1, _) => "LineString",
        _ => "MultiLineString",
    };
    Ok(feature(shape, coordinates, properties))
}
