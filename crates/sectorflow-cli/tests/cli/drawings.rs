//! Pictures and exports, from a fresh run and from a saved one.

use crate::{Folder, assert_mentions};

const BASEMAP: &str = r#"{"type": "Feature", "properties": {"name": "Everywhere"}, "geometry":
    {"type": "Polygon", "coordinates": [[[-180, -90], [180, -90], [180, 90], [-180, 90]]]}}"#;

fn with_example(name: &str) -> Folder {
    let folder = Folder::new();
    folder.write("scenario.toml", folder.succeed(&format!("example {name}")));
    folder
}

#[test]
fn a_saved_run_is_drawn_to_the_same_bytes() {
    let folder = with_example("figure5");
    for view in [
        "",
        "--tick 3 --plans",
        "--surface potential --flight f2 --tick 2",
        "--surface g",
    ] {
        let outputs = |name| format!("--svg {name}.svg --html {name}.html --csv {name}.csv {view}");
        folder.succeed(&format!(
            "run scenario.toml --json run.json {}",
            outputs("fresh")
        ));
        folder.succeed(&format!("draw run.json {}", outputs("saved")));
        for kind in ["svg", "html", "csv"] {
            let [fresh, saved] =
                ["fresh", "saved"].map(|name| folder.read(&format!("{name}.{kind}")));
            assert!(!fresh.is_empty() && fresh == saved, "{kind} {view}");
        }
    }
    assert_mentions(
        &folder.read("saved.svg"),
        &["tick 0 of", "cost to the goal of f1"],
    );
    assert_eq!(folder.read("saved.csv").lines().count(), 3);
}

#[test]
fn a_basemap_lies_under_the_picture_and_the_replay() {
    let folder = with_example("globe");
    folder.write("map.json", BASEMAP);
    folder.succeed(
        "run scenario.toml --policy direct --svg out.svg --html out.html --basemap map.json",
    );
    for file in ["out.svg", "out.html"] {
        assert_mentions(&folder.read(file), &["Everywhere"]);
    }
}

#[test]
fn an_option_that_the_run_cannot_meet_is_named_and_writes_nothing() {
    let folder = with_example("figure2");
    folder.write("map.json", BASEMAP);
    for (options, words) in [
        ("--geojson out", ["--geojson", "h3"]),
        ("--svg out --tick 999", ["--tick", "999"]),
        ("--svg out --flight nobody", ["--flight", "nobody"]),
        (
            "--svg out --tick 1 --plans --policy direct",
            ["--plans", "paper"],
        ),
        ("--csv out --tick 1", ["required", "--svg"]),
        ("--html out --basemap map.json", ["--basemap", "h3"]),
        ("--csv out --basemap map.json", ["required", "--html"]),
        (
            "--svg out --basemap scenario.toml",
            ["scenario.toml", "GeoJSON"],
        ),
        (
            "--svg map.json --basemap map.json",
            ["map.json", "is an input"],
        ),
        ("--svg out --heights 100..", ["--heights", "no heights"]),
        ("--svg out --heights 3..2", ["--heights", "floor below"]),
    ] {
        assert_mentions(
            &folder.fail(2, &format!("run scenario.toml {options}")),
            &words,
        );
        assert!(!folder.path("out").exists());
    }
}

#[test]
fn draw_needs_a_sound_run_and_an_output() {
    let folder = Folder::new();
    folder.write("run.json", r#"{"format": 3}"#);
    assert_mentions(
        &folder.fail(2, "draw run.json --svg out"),
        &["run.json", "format", "newer"],
    );
    assert_mentions(&folder.fail(2, "draw run.json"), &["--svg", "--html"]);
    assert_mentions(
        &folder.fail(2, "draw run.json --csv run.json"),
        &["is an input"],
    );
}
