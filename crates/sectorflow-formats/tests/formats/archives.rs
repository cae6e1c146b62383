//! gzip and zip.

use std::fs;
use std::io::{Cursor, Write};

use flate2::Compression;
use flate2::write::GzEncoder;
use sectorflow_formats::{Problem, Text};
use zip::ZipWriter;
use zip::write::SimpleFileOptions;

use crate::assert_refused;

const TABLE: &[u8] = b"a,b\r\n1,2\r\n";

fn gzip(bytes: &[u8]) -> Vec<u8> {
    let mut encoder = GzEncoder::new(Vec::new(), Compression::fast());
    encoder.write_all(bytes).unwrap();
    encoder.finish().unwrap()
}

fn zip(members: &[(&str, &[u8])]) -> Vec<u8> {
    let mut writer = ZipWriter::new(Cursor::new(Vec::new()));
    for (name, bytes) in members {
        writer
            .start_file(name, SimpleFileOptions::default())
            .unwrap();
        writer.write_all(bytes).unwrap();
    }
    writer.finish().unwrap().into_inner()
}

#[test]
fn a_packed_file_gives_the_same_text() {
    for packed in [
        gzip(TABLE),
        [gzip(&TABLE[..4]), gzip(&TABLE[4..])].concat(),
        zip(&[
            ("readme.html", b"<p>"),
            ("On_Time (2023).csv", TABLE),
            ("__MACOSX/._a", b"\0"),
        ]),
        zip(&[("data/", b""), ("data/a.csv.gz", &gzip(TABLE))]),
    ] {
        assert_eq!(Text::decode(packed).unwrap().as_str(), "a,b\n1,2\n");
    }
}

#[test]
fn a_path_picks_one_of_several_members() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("both.zip");
    fs::write(&path, zip(&[("a.csv", b"first"), ("in/b.csv", b"second")])).unwrap();
    assert_refused(Text::read(&path), &["both.zip: ", "a.csv, in/b.csv"]);
    assert_eq!(
        Text::read(path.join("in/b.csv")).unwrap().as_str(),
        "second"
    );
    assert_refused(Text::read(path.join("c.csv")), &["c.csv: ", "a.csv"]);
}

#[test]
fn damaged_archives_and_workbooks_are_refused() {
    for packed in [gzip(TABLE), zip(&[("a.csv", TABLE)])] {
        assert_refused(
            Text::decode(&packed[..packed.len() - 6]),
            &["cannot be unpacked"],
        );
    }
    let workbook = zip(&[("[Content_Types].xml", b""), ("xl/workbook.xml", b"")]);
    assert_refused(Text::decode(workbook), &["workbook", "CSV"]);
    assert_refused(
        Text::decode(zip(&[("README.txt", b"")])),
        &["only", "README.txt"],
    );
}

#[test]
fn a_zip_is_held_to_the_size_that_it_gives() {
    let with_size = |size: u32| {
        let mut packed = zip(&[("a.csv", TABLE)]);
        let entry = packed
            .windows(4)
            .position(|magic| magic == b"PK\x01\x02")
            .unwrap();
        packed[entry + 24..entry + 28].copy_from_slice(&size.to_le_bytes());
        Text::decode(packed)
    };
    assert!(matches!(
        with_size((1 << 30) + 1).unwrap_err().problem(),
        Problem::TooMany { .. }
    ));
    assert_refused(with_size(3), &["cannot be unpacked"]);
}
