use sectorflow_formats::movingai::Map;
use sectorflow_formats::{Error, Problem};

use crate::assert_refused;

const MAP: &str = "type octile\nheight 2\nwidth 6\nmap\n.T@OW.\n.GSE..\n";

fn map(text: &str) -> Result<Map, Error> {
    Map::parse(&text.into())
}

#[test]
fn x1_terrain_and_axes_are_read_with_any_line_ends() {
    for end in ["\n", "\r\n", "\r"] {
        for trim in [str::trim_end, str::trim_start] {
            let saved = |text: &str| trim(text).replace('\n', end);
            let map = map(&saved(MAP)).unwrap();
            let row = |y| Vec::from_iter((0..7).filter(|&x| map.is_open(x, y)));
            assert_eq!(
                [0, 1, 2].map(row),
                [vec![0, 5], vec![0, 1, 2, 3, 4, 5], vec![]]
            );

            let pairs = saved("version 1\n0\tmy x1.map\t6\t2\t0\t1\t5\t0\t7\n");
            let [pair] = map.parse_pairs(&pairs.into()).unwrap()[..] else {
                panic!("expected one pair")
            };
            assert_eq!(
                (pair.start(), pair.goal(), pair.length(), pair.line()),
                ([0, 1], [5, 0], 7.0, 2)
            );
        }
    }
}

#[test]
fn x1_a_bad_pair_is_refused_by_its_line() {
    let pairs = |text: &str| map(MAP).unwrap().parse_pairs(&text.into());
    for (row, word) in [
        ("6 2 1 0 5 0 7", "blocked"),
        ("6 2 0 5 5 0 7", "on the map"),
        ("6 2 0 0 -1 0 7", "goal"),
        ("2 6 0 0 5 0 7", "width and height"),
        ("6 2 0 0 5 0 far", "length"),
        ("6 2 0 0 5 0", "9 fields"),
    ] {
        assert_refused(
            pairs(&format!("version 1\n\n0 x1.map {row}")),
            &["line 3", word],
        );
    }
    assert_refused(pairs("version 2"), &["line 1", "version 1"]);
    assert_refused(pairs(""), &["empty"]);
}

#[test]
fn a_map_that_belies_its_header_is_refused() {
    for (from, to, words) in [
        ("height 2", "height 3", ["line 6", "ends after 2"]),
        ("height 2", "height 1", ["line 6", "too many rows"]),
        ("height 2", "height 0", ["line 2", "height"]),
        ("width 6", "width 7", ["line 5", "6 cells"]),
        ("width 6\n", "", ["line 3", "width W"]),
        (".GS", ".Gé", ["line 6", "é"]),
    ] {
        assert_refused(map(&MAP.replace(from, to)), &words);
    }
}

#[test]
fn a_map_over_the_limit_is_refused_from_its_header() {
    for size in [
        "height 4097\nwidth 4096",
        "height 4294967296\nwidth 4294967296",
    ] {
        let error = map(&format!("{size}\nmap\n.")).unwrap_err();
        assert!(
            matches!(error.problem(), Problem::TooMany { .. }),
            "{error}"
        );
    }
}
