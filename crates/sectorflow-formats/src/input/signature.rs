//! Tells binary formats by their magic numbers.

use crate::Problem;

pub(super) const GZIP: &[u8] = b"\x1f\x8b";
pub(super) const ZIP: &[u8] = b"PK\x03\x04";

const UNPACK: &str = "unpack it first";
const SAVE_AS_CSV: &str = "save the sheet as CSV";
const TO_GEOJSON: &str = "convert it with `ogr2ogr -t_srs EPSG:4326 out.geojson FILE`";
const FROM_NETCDF: &str = "convert it with `python -c \"import xarray; xarray.open_dataset('FILE').to_dataframe().to_csv('out.csv')\"`";

/// The first bytes, the format, and what to do about it.
const FORMATS: [(&[u8], &str, &str); 13] = [
    (
        ZIP,
        "a zip archive or a workbook",
        "unpack it, or save the sheet as CSV",
    ),
    (GZIP, "compressed with gzip", UNPACK),
    (b"\xfd7zXZ\0", "compressed with xz", UNPACK),
    (b"\x28\xb5\x2f\xfd", "compressed with Zstandard", UNPACK),
    (b"7z\xbc\xaf\x27\x1c", "a 7-Zip archive", UNPACK),
    (b"\xd0\xcf\x11\xe0", "a workbook", SAVE_AS_CSV),
    (
        b"PAR1\x15",
        "Parquet",
        "convert it with `duckdb -c \"COPY (FROM 'FILE') TO 'out.csv'\"`",
    ),
    (
        b"ARROW1\0",
        "Arrow or Feather",
        "convert it with `python -c \"import pandas; pandas.read_feather('FILE').to_csv('out.csv')\"`",
    ),
    (b"CDF\x01", "NetCDF", FROM_NETCDF),
    (b"CDF\x02", "NetCDF", FROM_NETCDF),
    (b"\x89HDF", "HDF5 or NetCDF", FROM_NETCDF),
    (b"\0\0\x27\x0a", "a shapefile", TO_GEOJSON),
    (
        b"SQLite format 3\0",
        "a GeoPackage or an SQLite database",
        TO_GEOJSON,
    ),
];

/// What to say of a file that is known not to be text.
pub(crate) fn refusal(bytes: &[u8]) -> Option<Problem> {
    let holds = |offset: usize, magic: &[u8]| {
        bytes
            .get(offset..)
            .is_some_and(|rest| rest.starts_with(magic))
    };
    let (format, remedy) = match FORMATS.iter().find(|(magic, ..)| holds(0, magic)) {
        Some(&(_, format, remedy)) => (format, remedy),
        None if holds(0, b"BZh") && holds(4, b"1AY&SY") => ("compressed with bzip2", UNPACK),
        None if holds(257, b"ustar\0") || holds(257, b"ustar  \0") => ("a tar archive", UNPACK),
        None => match grib_edition(bytes)? {
            1 => (
                "GRIB edition 1",
                "convert it with `grib_set -s edition=2 FILE out.grib2`",
            ),
            _ if cfg!(feature = "grib") => (
                "GRIB2",
                "expected text, since only radar is read from GRIB2",
            ),
            _ => ("GRIB2", "reading it needs the feature `grib`"),
        },
    };
    Some(named(format, remedy))
}

/// What to say of a zip archive with this member, if that makes it another format.
#[cfg(feature = "archives")]
pub(super) fn refusal_by_member(name: &str) -> Option<Problem> {
    match name {
        "[Content_Types].xml" | "mimetype" => Some(named("a workbook", SAVE_AS_CSV)),
        _ if name.ends_with(".shp") => Some(named("a zipped shapefile", TO_GEOJSON)),
        _ => None,
    }
}

/// The edition of a GRIB file, whose first message may follow the heading of a bulletin.
pub(crate) fn grib_edition(bytes: &[u8]) -> Option<u8> {
    let mut starts = bytes.array_windows().take(256);
    starts.find_map(|start| match *start {
        [b'G', b'R', b'I', b'B', _, _, _, edition @ (1 | 2)] => Some(edition),
        _ => None,
    })
}

fn named(format: &str, remedy: &str) -> Problem {
    let (format, remedy) = (format.to_owned(), remedy.to_owned());
    Problem::Format { format, remedy }
}
