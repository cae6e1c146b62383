//! Whole scenarios, through a short run.
//!
//! Random bytes are almost never TOML, so they steer a writer of scenarios instead. It slips in
//! odd values and then damages the text. It names no file, so a run reads none.

#![no_main]

use libfuzzer_sys::arbitrary::{Result, Unstructured};
use libfuzzer_sys::fuzz_target;
use sectorflow::formats::Text;
use sectorflow::formats::run::Run;
use sectorflow::scenario::{PolicyKind, Problem, Scenario};
use toml::de::DeTable;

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

struct Writer<'a> {
    bytes: Unstructured<'a>,
    text: String,
    min: [i64; 2],
    size: [i64; 2],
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
        let x = self.min[0] + self.bytes.int_in_range(0..=self.size[0] - 1)?;
        let y = self.min[1] + self.bytes.int_in_range(0..=self.size[1] - 1)?;
        Ok(format!("[{x}, {y}]"))
    }

    fn cells(&mut self, key: &str) -> Result<()> {
        let cells = (0..self.bytes.int_in_range(0..=8)?).map(|_| self.cell());
        let cells = cells.collect::<Result<Vec<_>>>()?;
        self.key(key, &format!("[{}]", cells.join(", ")))
    }

    fn airspace(&mut self) -> Result<()> {
        self.text += "[airspace]\n";
        if self.bytes.arbitrary()? {
            self.key("kind", "'hex'")?;
        } else {
            self.key("kind", "'square'")?;
            self.optional("neighbors", &["4", "8"])?;
        }
        for (axis, key) in ["width", "height"].into_iter().enumerate() {
            self.size[axis] = self.bytes.int_in_range(1..=8)?;
            self.min[axis] =
                *self
                    .bytes
                    .choose(&[0, -3, i32::MIN.into(), i64::from(i32::MAX) - 7])?;
            self.key(key, &self.size[axis].to_string())?;
        }
        self.key("min", &format!("{:?}", self.min))?;
        self.optional("capacity", &["1", "2", "0", "4294967295"])?;
        self.cells("no_fly")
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
        match self.bytes.int_in_range(0..=3)? {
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
            _ => {}
        }
        if self.bytes.ratio(1, 4)? {
            self.text += "[forecast]\n";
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
        self.optional("swaps", &["false"])
    }

    fn scenario(&mut self) -> Result<()> {
        self.key("format", "1")?;
        self.whole("seed", 255)?;
        self.airspace()?;
        self.weather()?;
        self.rules()?;
        for number in 0..self.bytes.int_in_range(0..=12)? {
            self.text += "[[flight]]\n";
            self.key("id", &format!("'f{number}'"))?;
            for key in ["origin", "destination"] {
                let cell = self.cell()?;
                self.key(key, &cell)?;
            }
            self.whole("departure", 6)?;
            self.optional("deadline", &["0", "4.5", "9", "1e300", "inf"])?;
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

fn play(scenario: &Scenario) -> Run {
    let mut simulation = scenario.simulation().expect("what was read can be set up");
    simulation.run().expect("what was set up can be played");
    scenario.record(&simulation)
}

fuzz_target!(|bytes: &[u8]| {
    let mut writer = Writer {
        bytes: Unstructured::new(bytes),
        text: String::new(),
        min: [0; 2],
        size: [1; 2],
    };
    writer.scenario().expect("no choice is from an empty list");
    let text = writer.text;
    // For replaying a finding: `SHOW_SCENARIO=1 cargo fuzz run -s none scenario FILE`.
    if std::env::var_os("SHOW_SCENARIO").is_some() {
        eprintln!("{text}");
    }

    // Scenarios are parsed in pieces, which must come to the same as parsing the whole.
    let whole = DeTable::parse(&text);
    let scenario = match text.parse::<Scenario>() {
        Ok(scenario) => scenario.with_max_ticks(30),
        Err(error) => {
            assert!(
                whole.is_err() || !matches!(error.problem(), Problem::Syntax { .. }),
                "{error}"
            );
            assert!(error.line().is_some() || error.key().is_some(), "{error}");
            return;
        }
    };
    let whole = whole.expect("an accepted scenario is TOML").into_inner();
    let flights = whole
        .get("flight")
        .and_then(|list| list.get_ref().as_array());
    assert_eq!(
        scenario.flights().len(),
        flights.map_or(0, |list| list.len())
    );

    let run = play(&scenario);
    let mut json = Vec::new();
    run.write(&mut json).unwrap();
    assert_eq!(Run::parse(&Text::decode(json).unwrap()).unwrap(), run);
    assert_eq!(play(&scenario), run, "a run repeats");
    if matches!(scenario.policy(), PolicyKind::Reserve | PolicyKind::Ground) {
        assert_eq!(run.summary.overloads, 0);
    }
});
