use std::cmp::Ordering;
use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use jiff::Timestamp;
use sectorflow_weather::Frame;

use super::values::{Coverage, Scan, Settings, Tally};
use super::{Radar, RadarReader, csv};
use crate::globe::account::{Account, count, heading};
use crate::globe::{Geography, Zone};
use crate::input::Input;
use crate::{Error, Problem, Text};

/// The frames of several radar files, which [`RadarReader::series`] starts to gather.
///
/// Files may come in any order. Those for one time make one frame, as tiles do, except that a
/// later forecast replaces an earlier one. GRIB2 needs the feature `grib`, and is read a field at
/// a time, so a long series takes little more memory than one frame.
///
/// ```
/// use sectorflow_formats::globe::RadarReader;
/// use sectorflow_graph::{Bounds, H3Airspace};
///
/// let airspace = H3Airspace::new(Bounds::GLOBE, 1)?;
/// let radar = (RadarReader::new(0.5, 20.0).series(&(&airspace).into()))
///     .variable("rain")
///     .parse(&"time,lat,lon,rain\n2024-05-01T07:00Z,60,5,0".into())?
///     .parse(&"time,lat,lon,rain\n2024-05-01T06:00Z,60,5,25".into())?
///     .finish()?;
/// let is_clear = Vec::from_iter(radar.frames().iter().map(|(_, frame)| frame.is_clear()));
/// assert_eq!(is_clear, [false, true]);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Debug)]
#[must_use]
pub struct RadarSeries {
    settings: Settings,
    /// By valid time, each with its time of issue.
    frames: BTreeMap<Timestamp, (Option<Timestamp>, Frame)>,
    files: Vec<Option<PathBuf>>,
    tally: Tally,
    #[cfg(feature = "grib")]
    grib: super::grib::Reader,
}

impl RadarSeries {
    pub(super) fn new(reader: RadarReader, geography: Geography) -> Self {
        Self {
            settings: Settings {
                reader,
                geography,
                variable: None,
                zone: None,
                fill_values: Vec::new(),
            },
            frames: BTreeMap::new(),
            files: Vec::new(),
            tally: Tally::default(),
            #[cfg(feature = "grib")]
            grib: super::grib::Reader::default(),
        }
    }

    /// Names the column of values in CSV, or the field to read where GRIB2 has several.
    pub fn variable(mut self, name: impl Into<String>) -> Self {
        self.settings.variable = Some(name.into());
        self
    }

    /// Gives the zone of times in CSV that have no offset, in place of UTC.
    pub fn time_zone(mut self, zone: Zone) -> Self {
        self.settings.zone = Some(zone);
        self
    }

    /// Adds values that stand for no data to the usual ones.
    pub fn no_data(mut self, values: impl IntoIterator<Item = f64>) -> Self {
        self.settings
            .fill_values
            .extend(values.into_iter().filter(|value| value.is_finite()));
        self
    }

    /// Adds the frames of CSV text.
    ///
    /// # Errors
    /// As [`RadarReader::parse`].
    pub fn parse(mut self, text: &Text) -> Result<Self, Error> {
        self.settings.reader.check()?;
        for scan in csv::read(text, &self.settings, &mut self.tally)? {
            self.add(scan).map_err(|problem| text.error(problem))?;
        }
        self.files.push(text.file().map(Path::to_owned));
        Ok(self)
    }

    /// Adds the frames of a CSV or GRIB2 file, or of each that an archive holds.
    /// `progress` is called after each field of GRIB2 and each CSV file.
    ///
    /// # Errors
    /// As [`RadarReader::parse`]; or if the file cannot be read, or is GRIB2 that is damaged,
    /// leaves the variable in doubt, or has a grid or packing that is not supported.
    pub fn read(self, path: impl AsRef<Path>, progress: impl FnMut()) -> Result<Self, Error> {
        self.take_in(Input::read(path.as_ref())?, progress)
    }

    /// As [`read`](Self::read), for the bytes of a file.
    ///
    /// # Errors
    /// As there.
    pub fn decode(self, bytes: impl Into<Vec<u8>>) -> Result<Self, Error> {
        let (file, bytes) = (None, bytes.into());
        self.take_in(Input { file, bytes }, || {})
    }

    /// The frames.
    ///
    /// # Errors
    /// If a setting is out of range.
    pub fn finish(self) -> Result<Radar, Error> {
        self.settings.reader.check()?;
        let account = Account(self.account());
        let frames = self
            .frames
            .into_iter()
            .map(|(time, (_, frame))| (time, frame))
            .collect();
        Ok(Radar { frames, account })
    }

    fn take_in(mut self, input: Input, mut progress: impl FnMut()) -> Result<Self, Error> {
        self.settings.reader.check()?;
        for input in input.unpack()? {
            #[cfg(feature = "grib")]
            if crate::input::signature::grib_edition(&input.bytes) == Some(2) {
                self.add_grib(&input.bytes, &mut progress)
                    .map_err(|problem| input.error(problem))?;
                self.files.push(input.file);
                continue;
            }
            self = self.parse(&Text::of(input)?)?;
            progress();
        }
        Ok(self)
    }

    #[cfg(feature = "grib")]
    fn add_grib(&mut self, bytes: &[u8], progress: &mut impl FnMut()) -> Result<(), Problem> {
        for field in self.grib.select(bytes, &self.settings)? {
            let scan = self.grib.scan(&field, &self.settings, &mut self.tally)?;
            self.add(scan)?;
            progress();
        }
        Ok(())
    }

    fn add(
        &mut self,
        Scan {
            valid,
            issued,
            mut shares,
        }: Scan,
    ) -> Result<(), Problem> {
        let (latest, frame) = self.frames.entry(valid).or_insert((issued, Frame::clear()));
        match issued
            .zip(*latest)
            .map_or(Ordering::Equal, |(new, old)| new.cmp(&old))
        {
            Ordering::Less => return Ok(()),
            Ordering::Equal => shares.extend(frame.iter()),
            Ordering::Greater => *latest = issued,
        }
        *frame = Frame::new(shares).map_err(Problem::Weather)?;
        Ok(())
    }

    fn account(&self) -> Vec<String> {
        let files = match &self.files[..] {
            [only] => heading(only.as_deref()),
            files => format!("{}: ", count(files.len(), "file")),
        };
        let times = Vec::from_iter(self.frames.keys().copied());
        let period = match times[..] {
            [] => "no frame, so the sky is clear".to_owned(),
            [only] => format!("1 frame, of {only}"),
            [first, .., last] => format!("{} frames, from {first} to {last}", times.len()),
        };
        let mut account = vec![format!("{files}{period}")];
        account.extend(self.tally.remarks.iter().cloned());
        account.extend(long_gap(&times));
        account.extend(self.reach());
        let reader = &self.settings.reader;
        account.extend(self.tally.greatest.map(|greatest| {
            let effect = if greatest < reader.reduced_at {
                ", too low to cut any capacity"
            } else {
                ""
            };
            // Six digits are all that a 32-bit float holds.
            let shown = format!("{greatest:.5e}").parse().unwrap_or(greatest);
            format!("the greatest value is {shown}{effect}")
        }));
        account
    }

    /// How much fell inside the airspace, and how much of that had no data.
    fn reach(&self) -> Vec<String> {
        const NO_DATA: &str = "no data (no coverage, or a fill value), and taken as dry";
        let Tally {
            rows,
            rows_inside,
            rows_without_data,
            ref coverage,
            ..
        } = self.tally;
        let cells_with = |least: Coverage| coverage.iter().filter(|&&cell| cell >= least).count();
        let (on_grid, without_data) = (cells_with(Coverage::Data), cells_with(Coverage::NoData));
        let cells = count(coverage.len(), "cell");
        let lines = [
            (
                rows > 0,
                format!(
                    "{rows_inside} of {} inside the airspace",
                    count(rows, "point")
                ),
            ),
            (
                rows_without_data > 0,
                format!("{} with {NO_DATA}", count(rows_without_data, "point")),
            ),
            (
                !coverage.is_empty(),
                format!("the grid covers {on_grid} of the airspace's {cells}"),
            ),
            (
                without_data > 0,
                format!(
                    "{} with {NO_DATA}, in some frame",
                    count(without_data, "cell")
                ),
            ),
            (
                rows + coverage.len() > 0 && rows_inside + on_grid == 0,
                "the radar lies outside the airspace, so the sky is clear".to_owned(),
            ),
        ];
        lines
            .into_iter()
            .filter_map(|(applies, line)| applies.then_some(line))
            .collect()
    }
}

/// The longest wait for a frame, if it is at least twice the median, as a missing file makes it.
fn long_gap(times: &[Timestamp]) -> Option<String> {
    let mut gaps = Vec::from_iter(
        times
            .array_windows()
            .map(|&[from, to]| (to.duration_since(from), from, to)),
    );
    gaps.sort_unstable();
    let &(longest, from, to) = gaps.last()?;
    (longest >= gaps[(gaps.len() - 1) / 2].0 * 2)
        .then(|| format!("no frame comes between {from} and {to}"))
}
