use sectorflow_draw::{Error, Picture, Replay};
use sectorflow_formats::Text;
use sectorflow_formats::basemap::Basemap;
use sectorflow_formats::run::Run;
use sectorflow_graph::Grid;
use serde_json::{Value, json};

use crate::runs::{on_earth, on_grid, shows};

fn basemap(features: &[(&str, &str, Value)]) -> Basemap {
    let features = features.iter().map(|(name, shape, coordinates)| {
        let geometry = json!({ "type": shape, "coordinates": coordinates });
        json!({ "type": "Feature", "properties": { "NAME": name }, "geometry": geometry })
    });
    let file = json!({ "type": "FeatureCollection", "features": Vec::from_iter(features) });
    Basemap::parse(&Text::from(file.to_string().as_str())).unwrap()
}

fn block(west: f64, south: f64, east: f64, north: f64) -> Value {
    json!([[[west, south], [east, south], [east, north], [west, north]]])
}

fn draw(run: &Run, basemap: &Basemap) -> String {
    Picture::new(run).basemap(basemap).to_svg().unwrap()
}

#[test]
fn only_what_is_in_view_is_named_even_across_the_antimeridian() {
    let basemap = basemap(&[
        ("Uncut", "Polygon", block(179.0, 50.0, -179.0, 51.0)),
        ("East", "Polygon", block(-179.0, 51.2, -170.0, 60.0)),
        ("Town", "Point", json!([178.5, 51.5])),
        ("Far", "Polygon", block(0.0, 50.0, 10.0, 52.0)),
        ("Antipode", "Point", json!([0.0, -51.0])),
    ]);
    let svg = draw(&on_earth([178.0, 50.0, -178.0, 52.0]), &basemap);
    assert_eq!(
        ["Uncut", "East", "Town", "Far", "Antipode"].map(|name| shows(&svg, name)),
        [true, true, true, false, false]
    );
}

#[test]
fn names_stay_text() {
    let (run, name) = (on_earth([0.0, 40.0, 4.0, 44.0]), "</script><b>&");
    let basemap = basemap(&[(name, "Polygon", block(1.0, 41.0, 3.0, 43.0))]);
    assert!(shows(&draw(&run, &basemap), name));
    let page = Replay::new(&run).basemap(&basemap).to_html().unwrap();
    assert!(page.contains(r"\u003c/script>\u003cb>&") && !page.contains("<b>"));
}

#[test]
fn a_detailed_outline_costs_no_more_than_its_pixels() {
    let run = on_earth([0.0, 40.0, 4.0, 44.0]);
    let coast = (0..60_000).map(|step| [f64::from(step) / 15_000.0, 42.0]);
    let detailed = basemap(&[("", "LineString", json!(Vec::from_iter(coast)))]);
    let added = draw(&run, &detailed).len() - draw(&run, &basemap(&[])).len();
    assert!((100..10_000).contains(&added), "{added} bytes");
}

#[test]
fn the_scale_bar_is_as_long_as_it_says() {
    let svg = Picture::new(&on_earth([0.0, -2.0, 4.0, 2.0]))
        .to_svg()
        .unwrap();
    let document = roxmltree::Document::parse(&svg).unwrap();
    let text = |words| {
        document
            .descendants()
            .find(|node| node.has_tag_name("text") && node.text() == Some(words))
            .unwrap()
    };
    let [west, east] =
        ["1°E", "2°E"].map(|words| text(words).attribute("x").unwrap().parse::<f64>().unwrap());
    // The bar is the path before its label: down, across and up.
    let bar = text("50 km").prev_sibling_element().unwrap();
    let across = bar.attribute("d").unwrap().split(' ').nth(3).unwrap();
    let pixels: f64 = across.parse().unwrap();
    assert!(
        (pixels / (east - west) * 111.2 - 50.0).abs() < 0.5,
        "{pixels}"
    );
}

#[test]
fn a_grid_has_no_place_for_one() {
    let (run, basemap) = (on_grid(Grid::square(2, 2)), basemap(&[]));
    assert_eq!(
        Picture::new(&run).basemap(&basemap).to_svg(),
        Err(Error::NotOnEarth)
    );
    assert_eq!(
        Replay::new(&run).basemap(&basemap).to_html(),
        Err(Error::NotOnEarth)
    );
}
