//! Splits a GRIB2 file into its fields (WMO Manual on Codes, FM 92).
//!
//! The grib crate has a reader for this, but it trusts the lengths in the file, and
//! cannot give a field the bitmap of the one before.

use super::damaged;
use crate::Problem;

/// Section 0: `GRIB`, two spare bytes, the discipline, the edition and the length.
const INDICATOR: usize = 16;
const END: &[u8] = b"7777";

/// In section 6: the bitmap is here, or is the one given before.
const NEW_BITMAP: u8 = 0;
const EARLIER_BITMAP: u8 = 254;

/// One grid of values. Each section has its own length and number in its first five bytes.
#[derive(Clone, Copy, Debug, Default)]
pub(in crate::globe::radar) struct Field<'a> {
    pub(super) discipline: u8,
    pub(super) identification: &'a [u8],
    pub(super) grid: &'a [u8],
    pub(super) product: &'a [u8],
    pub(super) packing: &'a [u8],
    pub(super) bitmap: &'a [u8],
    pub(super) data: &'a [u8],
}

/// Every field of every message. Bytes between messages, such as the headings of bulletins, are passed over.
pub(super) fn fields(mut bytes: &[u8]) -> Result<Vec<Field<'_>>, Problem> {
    let mut fields = Vec::new();
    while let Some(start) = bytes.windows(4).position(|magic| magic == b"GRIB") {
        bytes = &bytes[start..];
        if number(bytes, 8, 1)? != 2 {
            return Err(damaged("a message is not of edition 2"));
        }
        let length = usize::try_from(number(bytes, 9, 8)?).unwrap_or(usize::MAX);
        let (message, rest) = bytes
            .split_at_checked(length)
            .ok_or_else(|| damaged("it is cut short"))?;
        let sections = message
            .get(INDICATOR..)
            .and_then(|sections| sections.strip_suffix(END));
        let sections = sections.ok_or_else(|| damaged("a message lacks its end mark"))?;
        split(message[6], sections, &mut fields)?;
        bytes = rest;
    }
    Ok(fields)
}

/// Each section 7 ends a field, which takes the latest of the other sections.
fn split<'a>(
    discipline: u8,
    mut sections: &'a [u8],
    fields: &mut Vec<Field<'a>>,
) -> Result<(), Problem> {
    let mut field = Field {
        discipline,
        ..Field::default()
    };
    let mut last_bitmap: &[u8] = &[];
    while !sections.is_empty() {
        let length = number(sections, 1, 4)? as usize;
        let parts = sections.split_at_checked(length).filter(|_| length >= 5);
        let (section, rest) = parts.ok_or_else(|| damaged("a section has the wrong length"))?;
        match (section[4], section.get(5)) {
            (1, _) => field.identification = section,
            (2, _) => {}
            (3, _) => field.grid = section,
            (4, _) => field.product = section,
            (5, _) => field.packing = section,
            (6, Some(&NEW_BITMAP)) => (field.bitmap, last_bitmap) = (section, section),
            (6, Some(&EARLIER_BITMAP)) => field.bitmap = last_bitmap,
            (6, Some(_)) => field.bitmap = section,
            (7, _) => fields.push(Field {
                data: section,
                ..field
            }),
            _ => return Err(damaged("a section is of no known kind")),
        }
        sections = rest;
    }
    Ok(())
}

/// The big-endian number at an octet of a section, counted from 1 as the manual does.
pub(super) fn number(section: &[u8], octet: usize, octets: usize) -> Result<u64, Problem> {
    let bytes = section.get(octet - 1..octet - 1 + octets);
    let bytes = bytes.ok_or_else(|| damaged("a section is missing or cut short"))?;
    Ok(bytes
        .iter()
        .fold(0, |number, &byte| number << 8 | u64::from(byte)))
}

/// As [`number`], where the first bit is the sign.
pub(super) fn signed(section: &[u8], octet: usize, octets: usize) -> Result<i64, Problem> {
    let (bits, sign) = (number(section, octet, octets)?, 1 << (8 * octets - 1));
    let magnitude = (bits & !sign) as i64;
    Ok(if bits & sign == 0 {
        magnitude
    } else {
        -magnitude
    })
}
