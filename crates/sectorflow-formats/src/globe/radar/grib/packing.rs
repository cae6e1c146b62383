//! Checks a field's packing, and hands it to the grib crate to unpack.

use grib::{DecodeError, Grib2SubmessageDecoder, GribError};

use super::message::{Field, number};
use super::{damaged, unsupported};
use crate::Problem;

const SIMPLE: u64 = 0;
const COMPLEX: u64 = 2;
const COMPLEX_DIFFERENCED: u64 = 3;
const JPEG_2000: u64 = 40;
const PNG: u64 = 41;
const CCSDS: u64 = 42;
const RUN_LENGTH: u64 = 200;

/// Visits the value of each of the grid's points in order, with NaN where it is missing.
pub(super) fn unpack(
    field: &Field<'_>,
    points: usize,
    mut visit: impl FnMut(usize, f32),
) -> Result<(), Problem> {
    check(field, points as u64)?;
    let [mut packing, bitmap, data] = [field.packing, field.bitmap, field.data].map(<[u8]>::to_vec);
    // Octet 21 says whether the values were integers, which the crate refuses though they unpack alike.
    if number(field.packing, 10, 2)? != RUN_LENGTH {
        packing[20] = 0;
    }
    let decoder = Grib2SubmessageDecoder::new(points, packing, bitmap, data).map_err(refusal)?;
    let mut seen = 0;
    for value in decoder.dispatch().map_err(refusal)?.take(points) {
        visit(seen, value);
        seen += 1;
    }
    if seen == points {
        Ok(())
    } else {
        Err(damaged("it has fewer values than its grid has points"))
    }
}

/// Refuses sizes beyond the grid's, which the decoders would allocate before finding them wrong.
fn check(field: &Field<'_>, points: u64) -> Result<(), Problem> {
    let packing = |octet, octets| number(field.packing, octet, octets);
    let data = |octet, octets| number(field.data, octet, octets);
    let template = packing(10, 2)?;
    let size = match template {
        RUN_LENGTH => 0,
        SIMPLE | JPEG_2000 | PNG | CCSDS if packing(20, 2)? >> 8 == 0 => 0,
        SIMPLE | CCSDS => 0,
        // The count of groups, and the lengths of the shortest and the last.
        COMPLEX | COMPLEX_DIFFERENCED => packing(32, 4)?.max(packing(38, 4)?).max(packing(43, 4)?),
        // The width and height in the image's own header.
        PNG => data(22, 4)? * data(26, 4)?,
        JPEG_2000 if data(6, 2)? == 0xff4f => data(14, 4)? * data(18, 4)?,
        JPEG_2000 => 0,
        _ => return Err(unsupported("packing", 5, template)),
    };
    number(field.bitmap, 6, 1)?;
    // The decoders assume that a value fits 32 bits, and differences of the first or second order.
    if template != RUN_LENGTH && packing(20, 1)? > 32
        || template == COMPLEX_DIFFERENCED && !matches!(packing(48, 1)?, 1 | 2)
    {
        return Err(damaged("its packing is out of range"));
    }
    if size.max(packing(6, 4)?) > points {
        return Err(damaged("it has more values than its grid has points"));
    }
    Ok(())
}

fn refusal(error: GribError) -> Problem {
    match error {
        GribError::DecodeError(DecodeError::NotSupported(table, code)) => Problem::Format {
            format: format!("packed with code {code} of {table}, which is not supported"),
            remedy: super::REPACK.to_owned(),
        },
        GribError::DecodeError(DecodeError::UnclassifiedError(cause)) => damaged(cause),
        GribError::DecodeError(_) => damaged("its values do not have the length that it gives"),
        other => damaged(other),
    }
}
