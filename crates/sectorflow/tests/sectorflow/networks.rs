//! Scenarios of `kind = "network"`.

use std::fs;

use sectorflow::formats::Text;
use sectorflow::formats::run::{Cell, Run};
use sectorflow::scenario::{Error, Scenario};

use crate::builtins::play;

const SCENARIO: &str = "
airspace = { kind = 'network', nodes = 'nodes.csv', edges = 'edges.csv' }
weather = { kind = 'recorded', file = 'weather.csv' }
flight = [{ id = 'out', origin = 'A0', destination = 7 }, { id = 'back', origin = '7', destination = 'A0' }]
";
const NODES: &str = "id,x,y,z,sector,capacity\nA0,0,0,,LOW,3\nNA,0.6,0,0.8,LOW,\n7,1.2,0,,,2\n";
const EDGES: &str = "from,to,length,one_way\nA0,NA,,\nNA,7,,false\n7,A0,0.5,true\n";
const WEATHER: &str = "tick,cell,capacity\n0,NA,0.75\n";

fn load(
    nodes: impl AsRef<[u8]>,
    edges: impl AsRef<[u8]>,
    weather: &str,
) -> Result<Scenario, Error> {
    let folder = tempfile::tempdir().unwrap();
    let files = [
        ("s.toml", SCENARIO.as_bytes()),
        ("nodes.csv", nodes.as_ref()),
        ("edges.csv", edges.as_ref()),
        ("weather.csv", weather.as_bytes()),
    ];
    for (name, bytes) in files {
        fs::write(folder.path().join(name), bytes).unwrap();
    }
    Scenario::load(folder.path().join("s.toml"))
}

fn clean() -> Run {
    play(&load(NODES, EDGES, WEATHER).unwrap())
}

#[test]
fn flights_follow_the_edges_and_the_file_names_the_nodes() {
    let run = clean();
    let names = |cells: &[Cell]| Vec::from_iter(cells.iter().map(|&cell| run.airspace.name(cell)));
    assert_eq!(names(&run.flights[0].track), ["A0", "NA", "7"]);
    assert_eq!(names(&run.flights[1].track), ["7", "A0"]);
    let sectors = run
        .sectors
        .iter()
        .map(|s| (&*s.name, s.capacity, s.cells.len()));
    assert!(sectors.eq([("LOW", 3, 2), ("7", 2, 1)]));
    assert_eq!(run.weather[0].cells(), [(Cell::Node(1), 0.75)]);

    let mut json = Vec::new();
    run.write(&mut json).unwrap();
    let text = Text::decode(json).unwrap();
    assert!(
        text.as_str().contains(r#""format":2"#) && text.as_str().contains(r#"["A0","NA","7"]"#)
    );
    assert_eq!(Run::parse(&text).unwrap(), run);
}

#[test]
fn the_tables_read_the_same_however_they_were_saved() {
    let spreadsheet = |table: &str| -> Vec<u8> {
        let table = table
            .replace(',', ";")
            .replace('.', ",")
            .replace('\n', "\r\n")
            .to_uppercase();
        let text = format!("\u{feff}Exported from a spreadsheet\r\n\r\n{table}");
        text.encode_utf16().flat_map(u16::to_le_bytes).collect()
    };
    assert_eq!(
        play(&load(spreadsheet(NODES), spreadsheet(EDGES), WEATHER).unwrap()),
        clean()
    );
}

#[test]
fn inline_tables_mean_what_files_do() {
    let inline = "
        flight = [{ id = 'out', origin = 'A0', destination = 7 }]
        [airspace]
        kind = 'network'
        nodes = [
            { id = 'A0', x = 0, y = 0, sector = 'LOW', capacity = 3 },
            { id = 'NA', x = 0.6, y = 0, z = 0.8, sector = 'LOW' },
            { id = 7, x = 1.2, y = 0, capacity = 2 },
        ]
        edges = [{ from = 'A0', to = 'NA' }, { from = 'NA', to = 7 }, { from = 7, to = 'A0', length = 0.5, one_way = true }]";
    let (run, files) = (play(&inline.parse().unwrap()), clean());
    assert_eq!((run.airspace, run.sectors), (files.airspace, files.sectors));

    for (old, new, start) in [
        (
            "id = 7",
            "id = 'NA'",
            "line 8: airspace.nodes: the node \"NA\" is given twice",
        ),
        (
            "x = 1.2, y = 0",
            "lat = 1, lon = 0",
            "line 8: airspace.nodes: the node \"7\" is not placed",
        ),
        (
            "to = 7",
            "to = 8",
            "line 10: airspace.edges: there is no node \"8\"",
        ),
        ("0.5", "nan", "line 10: airspace.edges.length: found nan"),
        (
            "destination = 7",
            "destination = 'B'",
            "line 2: flight.destination: there is no node \"B\"",
        ),
    ] {
        let message = inline
            .replace(old, new)
            .parse::<Scenario>()
            .unwrap_err()
            .to_string();
        assert!(message.starts_with(start), "{message}");
    }
}

#[test]
fn a_bad_row_is_blamed_by_its_file_and_line() {
    for (old, new, words) in [
        (
            "7,1.2",
            "A0,1.2",
            "nodes.csv, line 4: the node \"A0\" is given twice",
        ),
        (
            "0.8,LOW,",
            "0.8,LOW,4",
            "nodes.csv, line 3: the capacity of sector \"LOW\"",
        ),
        (
            "7,1.2",
            "LOW,1.2",
            "nodes.csv, line 4: the sector name \"LOW\"",
        ),
        ("0.6", "inf", "nodes.csv, line 3: x: invalid value"),
        ("id,x", "id,u", "nodes.csv, line 1: x: missing"),
        (
            "0.6,0,0.8",
            "0,0,0",
            "edges.csv, line 2: the edge from \"A0\" to \"NA\" has length 0",
        ),
        ("NA,7", "NA,8", "edges.csv, line 3: there is no node \"8\""),
        ("0.5", "-1", "edges.csv, line 4: length: invalid value"),
        ("true", "maybe", "edges.csv, line 4: one_way: invalid value"),
        (
            "0,NA,0.75",
            "0,B,0",
            "weather.csv, line 2: cell: invalid value \"B\"",
        ),
    ] {
        let [nodes, edges, weather] = [NODES, EDGES, WEATHER].map(|table| table.replace(old, new));
        let message = load(nodes, edges, &weather).unwrap_err().to_string();
        assert!(message.contains(words), "{message}");
    }
}

#[test]
fn recorded_weather_names_cells_of_grids_and_of_h3() {
    let folder = tempfile::tempdir().unwrap();
    for (airspace, name, cell) in [
        (
            "kind = 'hex', width = 3, height = 3",
            "\"[2, 1]\"",
            Cell::Grid([2, 1]),
        ),
        (
            "kind = 'h3', resolution = 4, bounds = { south = 40, north = 42, west = -100, east = -98 }",
            "8426181ffffffff",
            Cell::H3(0x8426181ffffffff),
        ),
    ] {
        let (file, weather) = (
            folder.path().join("s.toml"),
            "weather = { kind = 'recorded', file = 'w.csv' }",
        );
        fs::write(&file, format!("airspace = {{ {airspace} }}\n{weather}")).unwrap();
        fs::write(
            folder.path().join("w.csv"),
            format!("tick,cell,capacity\n0,{name},0"),
        )
        .unwrap();
        assert_eq!(
            play(&Scenario::load(file).unwrap()).weather[0].cells(),
            [(cell, 0.0)]
        );
    }
}

#[test]
fn a_length_on_the_globe_is_in_the_unit_that_its_header_names() {
    let nodes = "id,lat,lon\nA0,0,0\nNA,0,1\n7,0,2";
    let edges = |unit| format!("from,to,Length ({unit})\nA0,7,1000");
    let run = play(&load(nodes, edges("NM"), WEATHER).unwrap().with_max_ticks(1));
    assert_eq!(run.flights[0].least, Some(1852.0));
    assert!(
        load(nodes, edges("min"), WEATHER)
            .unwrap_err()
            .to_string()
            .contains("km, m or NM")
    );
}
