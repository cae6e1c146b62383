//! The even-odd rule for points in a plane polygon, for reading outlines and for drawing them.

/// Which of the points, sorted by `y`, lie inside a ring of `[x, y]` corners, closed or not.
///
/// A ray runs from each point towards greater `x`, and the point is inside if it crosses an odd
/// number of sides. Each side visits only the points level with it, so a detailed ring costs
/// little more than a box.
pub fn encloses(ring: &[[f64; 2]], points: &[[f64; 2]]) -> Vec<bool> {
    let mut is_inside = vec![false; points.len()];
    for (a, b) in ring.iter().zip(ring.iter().cycle().skip(1)) {
        let first = points.partition_point(|point| point[1] < a[1].min(b[1]));
        let level = points[first..]
            .iter()
            .take_while(|point| point[1] < a[1].max(b[1]));
        for (is_inside, &[x, y]) in is_inside[first..].iter_mut().zip(level) {
            *is_inside ^= x < a[0] + (b[0] - a[0]) * (y - a[1]) / (b[1] - a[1]);
        }
    }
    is_inside
}
