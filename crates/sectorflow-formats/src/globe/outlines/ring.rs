//! Closed lines on the plane of longitude and latitude, where GeoJSON's edges are straight.

use sectorflow_graph::{CellId, LatLon};

/// An edge that spans more longitude than this is taken to cross the antimeridian
/// the short way. GeoJSON asks for such outlines to be cut in two, and many are not.
const LONGEST_EDGE: f64 = 270.0;

/// Corners as `[lon, lat]`, ending on the first. Longitudes run on past ±180 rather than jump.
#[derive(Debug)]
pub(super) struct Ring(Vec<[f64; 2]>);

impl Ring {
    pub(super) fn new(mut corners: Vec<[f64; 2]>) -> Self {
        corners.extend(corners.first().copied());
        // An edge from -180 to 180, if it is the only kind that is long, does go round the globe.
        let is_uncut = corners.array_windows().any(|[a, b]| {
            let span = (b[0] - a[0]).abs();
            LONGEST_EDGE < span && span < 360.0
        });
        if is_uncut {
            for next in 1..corners.len() {
                let step = corners[next][0] - corners[next - 1][0];
                if step.abs() > LONGEST_EDGE {
                    corners[next][0] -= 360.0 * (step / 360.0).round();
                }
            }
        }
        // A ring that ends a whole turn from its start goes round a pole: the nearer one.
        if let [first, .., last] = corners[..]
            && first != last
        {
            let pole = 90_f64.copysign(corners.iter().map(|corner| corner[1]).sum());
            corners.extend([[last[0], pole], [first[0], pole], first]);
        }
        Self(corners)
    }

    /// In proportion to the area on the globe.
    pub(super) fn area(&self) -> f64 {
        // Green's theorem, with the sine of latitude integrated exactly along each edge.
        let strips = self.0.array_windows().map(|[a, b]| {
            let (middle, half) = (
                a[1].midpoint(b[1]).to_radians(),
                (b[1] - a[1]).to_radians() / 2.0,
            );
            let sinc = if half == 0.0 {
                1.0
            } else {
                libm::sin(half) / half
            };
            (b[0] - a[0]) * libm::sin(middle) * sinc
        });
        strips.sum::<f64>().abs()
    }

    /// The cells whose centre is inside, out of `centres` that are sorted by latitude.
    ///
    /// Each edge looks only at the centres level with it, so a detailed outline costs little more than a box.
    pub(super) fn cells(&self, centres: &[(CellId, LatLon)]) -> Vec<CellId> {
        let least = |axis: usize| {
            self.0
                .iter()
                .map(|corner| corner[axis])
                .fold(f64::MAX, f64::min)
        };
        let most = |axis: usize| {
            self.0
                .iter()
                .map(|corner| corner[axis])
                .fold(f64::MIN, f64::max)
        };
        let (west, east, south, north) = (least(0), most(0), least(1), most(1));

        let band = centres[centres.partition_point(|(_, centre)| centre.lat() < south)..].iter();
        let mut candidates: Vec<_> = band
            .take_while(|(_, centre)| centre.lat() < north)
            .filter_map(|&(cell, centre)| {
                let lon = centre.lon() - 360.0 * ((centre.lon() - west) / 360.0).floor();
                (lon <= east).then_some(Candidate {
                    cell,
                    lon,
                    lat: centre.lat(),
                    is_inside: false,
                })
            })
            .collect();
        for &[a, b] in self.0.array_windows() {
            let first = candidates.partition_point(|candidate| candidate.lat < a[1].min(b[1]));
            let level = candidates[first..]
                .iter_mut()
                .take_while(|candidate| candidate.lat < a[1].max(b[1]));
            for candidate in level {
                let crossing = a[0] + (b[0] - a[0]) * (candidate.lat - a[1]) / (b[1] - a[1]);
                // A ring round a pole can lean over its own start, and so be more than a turn wide.
                for lon in [candidate.lon, candidate.lon + 360.0] {
                    candidate.is_inside ^= lon < crossing;
                }
            }
        }
        candidates.retain(|candidate| candidate.is_inside);
        candidates.iter().map(|candidate| candidate.cell).collect()
    }
}

struct Candidate {
    cell: CellId,
    lon: f64,
    lat: f64,
    is_inside: bool,
}
