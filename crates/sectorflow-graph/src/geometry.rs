//! Points in three dimensions.

#[inline]
fn between(from: [f64; 3], to: [f64; 3]) -> [f64; 3] {
    [to[0] - from[0], to[1] - from[1], to[2] - from[2]]
}

#[inline]
pub(crate) fn dot(a: [f64; 3], b: [f64; 3]) -> f64 {
    a[0] * b[0] + a[1] * b[1] + a[2] * b[2]
}

#[inline]
pub(crate) fn cross(a: [f64; 3], b: [f64; 3]) -> [f64; 3] {
    let minor = |i: usize, j: usize| a[i] * b[j] - a[j] * b[i];
    [minor(1, 2), minor(2, 0), minor(0, 1)]
}

/// The straight distance between two points.
#[inline]
pub(crate) fn chord(a: [f64; 3], b: [f64; 3]) -> f64 {
    let gap = between(a, b);
    dot(gap, gap).sqrt()
}

/// How far `point` lies from the line through `from` and `to`; 0 if they fix none.
#[inline]
pub(crate) fn off_line(from: [f64; 3], to: [f64; 3], point: [f64; 3]) -> f64 {
    let along = between(from, to);
    let area = cross(along, between(from, point));
    match dot(along, along) {
        0.0 => 0.0,
        base => (dot(area, area) / base).sqrt(),
    }
}
