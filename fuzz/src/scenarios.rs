//! A writer of scenarios.
//!
//! Random bytes are almost never TOML, so they steer this writer instead. It slips in
//! odd values and then damages the text.

use std::fs;
use std::path::Path;

use libfuzzer_sys::arbitrary::{Result, Unstructured};

const ODD_VALUES: &[&str] = &[
    "nan",
    "inf",
    "-inf",
    "-1",
    "0",
    "1e308",
    "5e-324",
    "2147483647",
    "4294967296",
    "99999999999999999999",
    "0x7",
    "''",
    "[]",
    "{}",
    "true",
    "1979-05-27",
    "[[]]",
    "[nan, 1]",
    "[1e308, -1e308]",
];
const DAMAGE: &[&str] = &[
    "",
    "\n",
    "\r\n",
    "\r",
    " ",
    "[",
    "]",
    "{",
    "}",
    "#",
    "'",
    "'''",
    "\"",
    ".",
    ",",
    "=",
    "é",
    "\u{feff}",
    "\n[[flight]]\n",
    "\n[flight.a]\n",
];
const CHANCES: &[&str] = &["0.1", "0.3", "0.9", "0", "1"];

const SPEEDS: &[&str] = &["1", "0.3", "2.5"];
const FUEL: &[&str] = &["0", "2.5", "6", "inf"];

const AIRPORTS: &[(&str, f64, f64)] = &[
    ("JFK", 40.6, -73.8),
    ("LGA", 40.8, -73.9),
    ("ANC", 61.2, -150.0),
    ("NRT", 35.8, 140.4),
    ("APW", -13.8, -172.0),
    ("LYR", 78.2, 15.5),
];

/// The scenario that the bytes steer to. The files that it names are saved in `folder`.
pub fn write(bytes: &[u8], folder: &Path) -> String {
    let mut writer = Writer {
        bytes: Unstructured::new(bytes),
        text: String::new(),
        cells: Cells::H3,
        folder,
    };
    writer.scenario().expect("no choice is from an empty list");
    writer.text
}

struct Writer<'a> {
    bytes: Unstructured<'a>,
    text: String,
    cells: Cells,
    folder: &'a Path,
}

/// How the airspace's cells are named.
#[derive(Clone, Copy, PartialEq)]
enum Cells {
    /// The first cell and the size.
    Grid([i64; 2], [i64; 2]),
    H3,
    /// A node at each airport.
    Network,
}

impl Writer<'_> {
    fn key(&mut self, key: &str, value: &str) -> Result<()> {
        let value = if self.bytes.arbitrary::<u8>()? == 0xA5 {
            self.bytes.choose(ODD_VALUES)?
        } else {
            value
        };
        self.text += &format!("{key} = {value}\n");
        Ok(())
    }

    /// Writes the key with one of the values, or leaves it out.
    fn optional(&mut self, key: &str, values: &[&str]) -> Result<()> {
        let choice = self.bytes.int_in_range(0..=values.len())?;
        values
            .get(choice)
            .map_or(Ok(()), |value| self.key(key, value))
    }

    fn whole(&mut self, key: &str, most: u32) -> Result<()> {
        let value = self.bytes.int_in_range(0..=most)?;
        self.key(key, &value.to_string())
    }

    fn cell(&mut self) -> Result<String> {
        let Cells::Grid(min, size) = self.cells else {
            let (code, lat, lon) = self.bytes.choose(AIRPORTS)?;
            if self.cells == Cells::Network {
                return Ok(format!("'{code}'"));
            }
            return Ok(format!("{{ lat = {lat}, lon = {lon} }}"));
        };
        let x = min[0] + self.bytes.int_in_range(0..=size[0] - 1)?;
        let y = min[1] + self.bytes.int_in_range(0..=size[1] - 1)?;
        Ok(format!("[{x}, {y}]"))
    }

    /// Saves a table of a few rows, and names it under `key`.
    fn file(
        &mut self,
        key: &str,
        header: &str,
        row: fn(&mut Unstructured<'_>) -> Result<String>,
    ) -> Result<()> {
        let rows = (0..self.bytes.int_in_range(0..=12)?).map(|_| row(&mut self.bytes));
        let rows = rows.collect::<Result<Vec<_>>>()?.join("\n");
        self.save(key, header, &format!("{header}\n{rows}"))
    }

    fn save(&mut self, key: &str, name: &str, text: &str) -> Result<()> {
        let path = self.folder.join(name);
        fs::write(&path, text).expect("the folder can be written to");
        self.key(key, &format!("'{}'", path.display()))
    }

    fn cells(&mut self, key: &str) -> Result<()> {
        let cells = (0..self.bytes.int_in_range(0..=8)?).map(|_| self.cell());
        let cells = cells.collect::<Result<Vec<_>>>()?;
        self.key(key, &format!("[{}]", cells.join(", ")))
    }

    fn grid(&mut self) -> Result<()> {
        if self.bytes.arbitrary()? {
            self.key("kind", "'hex'")?;
        } else {
            self.key("kind", "'square'")?;
            self.optional("neighbors", &["4", "8"])?;
        }
        let (mut min, mut size) = ([0; 2], [0; 2]);
        for (axis, key) in ["width", "height"].into_iter().enumerate() {
            size[axis] = self.bytes.int_in_range(1..=8)?;
            min[axis] = *self
                .bytes
                .choose(&[0, -3, i32::MIN.into(), i64::from(i32::MAX) - 7])?;
            self.key(key, &size[axis].to_string())?;
        }
        self.cells = Cells::Grid(min, size);
        self.optional("speed", SPEEDS)?;
        self.key("min", &format!("{min:?}"))?;
        self.cells("no_fly")
    }

    fn h3(&mut self) -> Result<()> {
        self.key("kind", "'h3'")?;
        self.key("resolution", "0")?;
        let [south, north, west, east] =
            self.bytes
                .choose(&[[-90, 90, -180, 180], [-30, 90, 100, -40], [0, 70, -100, 30]])?;
        self.key(
            "bounds",
            &format!("{{ south = {south}, north = {north}, west = {west}, east = {east} }}"),
        )?;
        Ok(())
    }

    fn network(&mut self) -> Result<()> {
        self.cells = Cells::Network;
        self.key("kind", "'network'")?;
        self.airports("nodes", "id")?;
        self.file("edges", "from,to,length,one_way", |bytes| {
            let (from, to) = (bytes.choose(AIRPORTS)?.0, bytes.choose(AIRPORTS)?.0);
            let length = bytes.choose(&["", "1", "2.7", "9"])?;
            Ok(format!(
                "{from},{to},{length},{}",
                bytes.arbitrary::<bool>()?
            ))
        })
    }

    /// Saves the airports, with their codes in this column.
    fn airports(&mut self, key: &str, column: &str) -> Result<()> {
        let rows = AIRPORTS
            .iter()
            .map(|(code, lat, lon)| format!("\n{code},{lat},{lon}"));
        self.save(
            key,
            key,
            &format!("{column},lat,lon{}", String::from_iter(rows)),
        )
    }

    fn is_on_globe(&self) -> bool {
        matches!(self.cells, Cells::H3 | Cells::Network)
    }

    /// The keys that every airspace on the globe has.
    fn globe(&mut self) -> Result<()> {
        self.key("start", "2023-01-01T00:00:00Z")?;
        let minutes = self.bytes.choose(&["3", "0.5", "60"])?;
        self.key("tick_minutes", minutes)?;
        self.optional("speed_kmh", &["900", "30000"])?;
        if self.bytes.arbitrary()? {
            self.optional("sectors.floor", &["0", "100"])?;
            self.optional("sectors.ceiling", &["240"])?;
            self.optional("sectors.capacity", &["'limit'"])?;
            self.save(
                "sectors.file",
                "sectors",
                include_str!("../seeds/sectors/antimeridian"),
            )?;
        }
        Ok(())
    }

    fn recorded(&mut self) -> Result<()> {
        if !self.is_on_globe() {
            self.key("kind", "'recorded'")?;
            return self.file("file", "tick,x,y,capacity", |bytes| {
                let [tick, x, y] = [9, 2, 2].map(|most| bytes.int_in_range(0..=most));
                Ok(format!(
                    "{},{},{},{}",
                    tick?,
                    x?,
                    y?,
                    bytes.choose(CHANCES)?
                ))
            });
        }
        self.key("kind", "'radar'")?;
        self.key("spacing", "22.5")?;
        self.key("first_frame", "2023-01-01T00:05:00Z")?;
        self.key("closed_at", "20")?;
        self.optional("reduced_at", &["10", "20"])?;
        self.file("file", "time,lat,lon,value", |bytes| {
            let [minute, row, column, value] =
                [0..=40, -4..=4, -8..=7, 0..=30].map(|range| bytes.int_in_range(range));
            let [lat, lon] = [row?, column?].map(|steps| f64::from(steps) * 22.5);
            Ok(format!(
                "2023-01-01T00:{:02}Z,{lat},{lon},{}",
                minute?, value?
            ))
        })
    }

    fn schedule(&mut self) -> Result<()> {
        self.text += "[schedule]\n";
        self.airports("airports", "iata")?;
        self.optional("deadline_factor", &["1.25", "0"])?;
        self.optional("slack_minutes", &["15", "inf"])?;
        self.optional("departures_per_hour", &["1", "3"])?;
        self.optional("limits.JFK.arrivals_per_hour", &["1", "3"])?;
        self.file("file", "origin,destination,departure", |bytes| {
            let (from, to) = (bytes.choose(AIRPORTS)?.0, bytes.choose(AIRPORTS)?.0);
            Ok(format!(
                "{from},{to},2023-01-01T00:{:02}Z",
                bytes.int_in_range(0..=20)?
            ))
        })
    }

    fn flights(&mut self) -> Result<()> {
        for number in 0..self.bytes.int_in_range(0..=12)? {
            self.text += "[[flight]]\n";
            self.key("id", &format!("'f{number}'"))?;
            for key in ["origin", "destination"] {
                let cell = self.cell()?;
                self.key(key, &cell)?;
            }
            self.whole("departure", 6)?;
            self.optional("deadline", &["0", "4.5", "9", "1e300", "inf"])?;
            if self.bytes.ratio(1, 4)? {
                self.optional("speed", SPEEDS)?;
                self.optional("max_air_delay", FUEL)?;
            }
        }
        Ok(())
    }

    fn restriction(&mut self) -> Result<()> {
        self.text += "[[restriction]]\n";
        self.cells("cells")?;
        self.whole("from", 6)?;
        self.optional("until", &["6", "9", "20"])?;
        if self.bytes.arbitrary()? {
            return self.whole("capacity", 2);
        }
        self.whole("entries", 2)?;
        self.key("per", "3")
    }

    fn traffic(&mut self) -> Result<()> {
        self.text += "[traffic]\n";
        self.whole("flights", 12)?;
        self.optional("per_tick", &["0.5", "4"])?;
        self.optional("slack", &["0", "[1, 5]"])?;
        if self.bytes.ratio(1, 4)? {
            self.cells("hubs")?;
        }
        Ok(())
    }

    fn influence(&mut self) -> Result<()> {
        self.key("kind", "'influence'")?;
        let [stay, closed, open] = [(); 3].map(|()| self.bytes.choose(CHANCES));
        let row = |chance: &str| format!("[{chance}, {}]", 1.0 - chance.parse::<f64>().unwrap());
        self.key("stay", stay?)?;
        self.key("matrix", &format!("[{}, {}]", row(closed?), row(open?)))?;
        self.optional("wind", &["[0, 0]", "[3, -1]", "[-900, 0.5]"])?;
        self.optional("every", &["1", "3", "1000000"])
    }

    fn weather(&mut self) -> Result<()> {
        self.text += "[weather]\n";
        match self.bytes.int_in_range(0..=4)? {
            0 => {
                self.influence()?;
                self.optional("initial", CHANCES)?;
                self.whole("warmup", 5)?;
            }
            1 => self
                .key("kind", "'static'")
                .and_then(|()| self.cells("blocked"))?,
            2 => self
                .key("kind", "'static'")
                .and_then(|()| self.whole("random", 9))?,
            3 => self.recorded()?,
            _ => {}
        }
        if self.bytes.ratio(1, 4)? {
            self.text += "[forecast]\n";
            if self.bytes.arbitrary()? {
                return self.recorded();
            }
            self.influence()?;
        }
        Ok(())
    }

    fn rules(&mut self) -> Result<()> {
        self.text += "[field]\n";
        self.optional("k_att", &["1", "0", "1e6"])?;
        self.optional("k_rep", &["10", "0", "1e6"])?;
        self.optional("sigma", &["1", "0.001", "50"])?;
        self.optional("cutoff", &["3", "0", "inf"])?;
        self.text += "[coordinator]\n";
        self.optional("policy", &["'reserve'", "'paper'", "'ground'", "'direct'"])?;
        self.optional("priority", &["'dynamic'", "'departure'", "'order'"])?;
        self.optional(
            "cost",
            &["'risk'", "'equation6'", "'equation5'", "'distance'"],
        )?;
        self.optional("risk", &["12", "0", "1e6"])?;
        self.optional("improve", &["0", "2"])?;
        self.optional("air_cost", &["2", "0.5", "1000"])?;
        self.optional("max_air_delay", FUEL)?;
        if self.bytes.arbitrary()? {
            self.cells("alternates")?;
        } else {
            self.optional("alternates", &["'airports'"])?;
        }
        self.optional("swaps", &["false"])
    }

    fn scenario(&mut self) -> Result<()> {
        self.key("format", "1")?;
        self.whole("seed", 255)?;
        self.text += "[airspace]\n";
        self.optional("capacity", &["1", "2", "0", "4294967295"])?;
        match self.bytes.int_in_range(0..=3)? {
            0 => self.h3()?,
            1 => self.network()?,
            _ => self.grid()?,
        }
        if self.is_on_globe() {
            self.globe()?;
            if self.bytes.arbitrary()? {
                self.text += "[profile]\n";
                self.key("cruise", "[90, 300]")?;
                self.key("climb", "0.1")?;
                self.key("descent", "2")?;
            }
        }
        self.weather()?;
        self.rules()?;
        for _ in 0..self.bytes.int_in_range(0..=2)? {
            self.restriction()?;
        }
        if self.bytes.ratio(1, 4)? {
            self.traffic()?;
        }
        if self.is_on_globe() && self.bytes.arbitrary()? {
            self.schedule()?;
        } else {
            self.flights()?;
        }
        for _ in 0..self.bytes.int_in_range(0..=15_u8)?.saturating_sub(12) {
            let start = self
                .text
                .floor_char_boundary(self.bytes.choose_index(self.text.len())?);
            let end = self
                .text
                .floor_char_boundary(start + self.bytes.int_in_range(0..=3)?);
            self.text
                .replace_range(start..end, self.bytes.choose(DAMAGE)?);
        }
        Ok(())
    }
}
