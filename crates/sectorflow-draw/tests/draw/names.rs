//! Names from input stay text in every format.

use sectorflow_draw::{Chart, Picture, to_csv, to_geojson, to_html};
use sectorflow_formats::run::{Run, Sector};
use serde_json::Value;

use crate::runs::{around, fly, on_earth, shows};

const AWKWARD: [&str; 6] = [
    "</script><b>",
    "=1+1",
    "a\0\u{1b}\n&\u{ffff}",
    " @x,\"y\"",
    "<!--<script>",
    "/* script */",
];

fn all_named(name: &str) -> Run {
    let mut run = on_earth([-101.0, 39.0, -97.0, 43.0]);
    let cells = around([-99.0, 41.0], 0, 1);
    fly(&mut run, name, &cells[..2]);
    run.policy = name.to_owned();
    run.flights[0].origin_airport = Some(name.to_owned());
    run.sectors.push(Sector::new(name, 2, cells));
    run
}

#[test]
fn pictures_and_charts_show_them() {
    for name in AWKWARD {
        let shown = name
            .replace('\0', "␀")
            .replace('\u{1b}', "␛")
            .replace('\n', "␊")
            .replace('\u{ffff}', "�");
        assert!(
            shows(&Picture::new(&all_named(name)).to_svg().unwrap(), &shown),
            "{name:?}"
        );
        assert!(shows(
            &Chart::bars(name, [name])
                .note(name)
                .measure(name, [1.0])
                .to_svg()
                .unwrap(),
            &shown
        ));
    }
}

#[test]
fn the_page_has_the_same_markup_whatever_they_are() {
    let around_data = |name| {
        let page = to_html(&all_named(name)).unwrap();
        let (before, rest) = page.split_once(r#"type="application/json">"#).unwrap();
        let (data, after) = rest.split_once('<').unwrap();
        assert_eq!(
            serde_json::from_str::<Value>(data).unwrap()["flights"][0][0],
            name
        );
        format!("{before}{after}")
    };
    for name in AWKWARD {
        assert!(around_data(name) == around_data("plain"), "{name:?}");
    }
}

#[test]
fn geojson_keeps_them() {
    for name in AWKWARD {
        let map: Value = serde_json::from_str(&to_geojson(&all_named(name)).unwrap()).unwrap();
        assert_eq!(map["features"][0]["properties"]["name"], name);
        assert_eq!(map["features"][1]["properties"]["id"], name);
    }
}

#[test]
fn csv_defuses_formulas_and_leaves_the_rest() {
    let formulas =
        ["=1+1", "+1", "-1", " @x,\"y\"", "\tx", "\r=1"].map(|name| (name, format!("'{name}")));
    let harmless = ["</script><b>", "a\nb", "a;=1+1"].map(|name| (name, name.to_owned()));
    for (name, expected) in formulas.into_iter().chain(harmless) {
        let mut run = all_named(name);
        run.flights[0].slack = Some(-2.0);
        let table = to_csv(&run).unwrap();
        let mut reader = csv::Reader::from_reader(table.as_bytes());
        let header = reader.headers().unwrap().clone();
        let rows: Vec<_> = reader.records().map(Result::unwrap).collect();
        assert_eq!(rows.len(), 1);
        let value = |column| &rows[0][header.iter().position(|name| name == column).unwrap()];
        assert_eq!(["id", "origin_airport"].map(value), [&expected; 2]);
        assert_eq!(
            [
                "slack",
                "deadline",
                "delay",
                "delay_minutes",
                "arrival",
                "arrival_time"
            ]
            .map(value),
            ["-2", "", "0.5", "1.5", "1", "2024-05-01T12:03:00Z"]
        );
    }
}
