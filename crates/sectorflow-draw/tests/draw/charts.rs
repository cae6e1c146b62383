use sectorflow_draw::{Chart, Error, Estimate};

use crate::runs::shows;

#[test]
fn a_scale_reaches_from_zero_to_the_end_of_an_interval() {
    let svg = Chart::bars("", ["a"])
        .measure("Delay", [Estimate::within(23.0, 21.0, 50.0)])
        .to_svg()
        .unwrap();
    assert_eq!(
        ["0", "23", "50", "60"].map(|text| shows(&svg, text)),
        [true, true, true, false]
    );
}

#[test]
fn a_line_of_whole_places_has_whole_marks() {
    let chart = Chart::lines("", "Capacity", [2.0, 1.0])
        .mark(2.0, "least peak")
        .measure("On time", [70.0, 40.0]);
    let svg = chart.to_svg().unwrap();
    assert_eq!(
        ["1", "1.5", "2", "least peak"].map(|text| shows(&svg, text)),
        [true, false, true, true]
    );
}

#[test]
fn values_that_do_not_fit_the_chart_are_refused() {
    let line = |place, values: &[f64]| {
        Chart::lines("", "x", [place])
            .measure("y", values.to_vec())
            .to_svg()
    };
    assert!(matches!(
        line(1.0, &[]),
        Err(Error::Count {
            found: 0,
            expected: 1,
            ..
        })
    ));
    assert!(matches!(line(f64::NAN, &[1.0]), Err(Error::Value { .. })));
    assert!(matches!(line(1.0, &[f64::MAX]), Err(Error::Value { .. })));
    assert!(line(-1e300, &[1e-320]).is_ok());
}
