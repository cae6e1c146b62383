//! The shared layers for text and tables, through the reader of recorded weather.

use sectorflow_formats::{Error, Problem, Text, recorded};
use sectorflow_graph::Grid;
use sectorflow_weather::Frame;

use crate::assert_refused;

const CLEAN: &str = "tick,x,y,capacity\n0,-1,2,0.5\n0,1,1,0\n7,0,0,1\n";

fn grid() -> Grid {
    Grid::square(4, 4).min([-1, 0]).build().unwrap()
}

fn read(bytes: impl Into<Vec<u8>>) -> Result<Vec<(u32, Frame)>, Error> {
    recorded::parse(&Text::decode(bytes)?, &grid())
}

#[test]
fn the_rows_of_a_tick_are_a_whole_frame() {
    let cell = |at| grid().cell(at).unwrap();
    let first = Frame::new([(cell([-1, 2]), 0.5), (cell([1, 1]), 0.0)]).unwrap();
    assert_eq!(read(CLEAN).unwrap(), [(0, first), (7, Frame::clear())]);
    assert_eq!(read("tick,x,y,capacity").unwrap(), []);
}

#[test]
fn every_encoding_gives_the_same_text() {
    let text = "Zürich – 5 €\n1,2\n";
    let utf16 =
        |text: &str, bytes: fn(u16) -> [u8; 2]| text.encode_utf16().flat_map(bytes).collect();
    let marked = format!("\u{feff}{text}");
    for bytes in [
        marked.clone().into_bytes(),
        utf16(&marked, u16::to_le_bytes),
        utf16(&marked, u16::to_be_bytes),
        utf16(text, u16::to_le_bytes),
        utf16(text, u16::to_be_bytes),
        b"Z\xfcrich \x96 5 \x80\r\n1,2\r\n\x1a".to_vec(),
        b"Z\xc3\xbcrich \x96 5 \x80\r1,2\r\r\n".to_vec(),
    ] {
        assert_eq!(Text::decode(bytes).unwrap().as_str(), text);
    }
}

#[test]
fn what_is_not_text_is_refused() {
    assert_refused(Text::decode(b"PK\x03\x04rest"), &["workbook"]);
    assert_refused(Text::decode(b"PAR1\x15\x04"), &["Parquet", "duckdb"]);
    assert_refused(Text::decode(b"\x89HDF\r\n"), &["NetCDF", "to_csv"]);
    assert_refused(Text::decode(b"GRIB\0\0\x20\x01"), &["edition 1"]);
    assert!(Text::decode("GRIB export, PAR1").is_ok());
    assert_refused(Text::decode(b"\xff\xfea\0b"), &["UTF-16"]);
    assert_refused(
        Text::decode(b"a long line\nand \0 more"),
        &["line 2", "NUL"],
    );
    let error = Text::read("no/such.csv").unwrap_err();
    assert!(matches!(error.problem(), Problem::Read(_)));
    assert!(error.to_string().starts_with("no/such.csv: "));
}

#[test]
fn tables_as_people_save_them_give_the_same_frames() {
    for saved in [
        "tick;x;y;capacity\n0;-1;2;0,5\n0;1;1;0\n7;0;0;1",
        "sep=;\ntick;x;y;capacity;\n0;-1;2;0,500;\n;;;;\n0;1;1;0;\n7;0;0;1;",
        "tick\tx\ty\tcapacity\n0.0\t−1\t2\t5e-1\n0\t1\t1\t0\n7\t0\t0\t1",
        "Storm, \"May; by tick\n\n Tick , X ,Y,Capacity (share)\n\n0, -1, 2, \"0.5\"\n \n0,1,1,0\n7,0,0,1\n\n",
        ",capacity,note,y,x,tick\n,1,,0,0,7\n,0,\"two\nlines\",1,1,0\n,\"0,5\",,2,-1,0",
        "tick,x,y,capacity\n0,-1,2,0.5\n\u{feff}tick,x,y,capacity\n0,1,1,0\n0,1,1,0\n7,0,0,1",
    ] {
        assert_eq!(read(saved).unwrap(), read(CLEAN).unwrap(), "{saved}");
    }
}

#[test]
fn errors_give_the_true_line() {
    let text =
        "Title\r\n\r\ntick,x,y,capacity,note\r\n\r\n0,0,0,0,\"a\r\nb\"\r\n\r\n\r\n1,0,0,2\r\n";
    let error = read(text).unwrap_err();
    assert_eq!((error.line(), error.key()), (Some(9), Some("capacity")));
}

#[test]
fn bad_rows_are_refused() {
    for (row, words) in [
        ("0,0,0,NaN", &["capacity", "\"NaN\"", "0 to 1"][..]),
        ("0,0,0", &["capacity", "missing"]),
        ("0,0,0,0,5", &["5 fields"]),
        ("-1,0,0,0", &["tick", "whole number"]),
        ("1.5,0,0,0", &["tick"]),
        ("1.000,0,0,0", &["tick"]),
        ("0,0,0,\"1,000\"", &["capacity"]),
        ("0,3,0,0", &["[3, 0]", "outside"]),
        ("0,1,1,0.5", &["[1, 1]", "line 3"]),
        ("0,0,0,\"0\n1,0,0,0", &["quote"]),
    ] {
        assert_refused(
            read(format!("{CLEAN}{row}")),
            &[&["line 5"], words].concat(),
        );
    }
}

#[test]
fn bad_headers_are_refused() {
    assert_refused(read(""), &["tick", "empty"]);
    assert_refused(
        read("Title\ntick,x,y,cap\n0,0,0,0"),
        &["line 2", "capacity", "tick, x, y, cap"],
    );
    assert_refused(read("tick,x,y,X,x,capacity"), &["x: several"]);
}
