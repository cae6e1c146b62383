//! Today's program against the first release, on cases that are small to state and were slow to run.
//!
//! `cargo bench -p sectorflow-benches --bench stress [-- [--seed N] [--today] ROW...]`
//!
//! It prints Markdown tables. `--today` leaves the release out. The release is built
//! from git, once, unless `SECTORFLOW_BASELINE` names its binary. `SECTORFLOW_TODAY` does
//! the same for the checkout.

mod cases;
mod programs;
mod report;
mod run;
mod worst_tick;

use std::env;
use std::path::{Path, PathBuf};
use std::process::ExitCode;

use sectorflow_benches::{Result, data_directory};

use self::cases::{CASES, Case, Input};
use self::report::Comparison;
use self::run::Run;

/// What the rows share.
struct Bench {
    seed: u64,
    folder: PathBuf,
    today: PathBuf,
    baseline: Option<PathBuf>,
}

type Check = (&'static str, fn(&Bench) -> Result<String>);

/// The rows that are no comparison of two runs. The last plays a scenario in this
/// process, whose memory would count towards the peak of any program started later.
const CHECKS: &[Check] = &[
    ("mapf-open", Bench::mapf_open),
    ("mapf-maze", Bench::mapf_maze),
    ("us-day-full", Bench::full_day),
    ("peak", Bench::peak),
    ("worst-tick", Bench::worst_tick),
];

fn main() -> ExitCode {
    match run_rows() {
        Ok(status) => status,
        Err(error) => {
            eprintln!("{error}");
            ExitCode::from(2)
        }
    }
}

fn run_rows() -> Result<ExitCode> {
    let (mut seed, mut with_baseline, mut names) = (1, true, Vec::new());
    let known = CASES.iter().map(|case| case.name);
    let known: Vec<_> = known.chain(CHECKS.iter().map(|check| check.0)).collect();
    let mut args = env::args().skip(1);
    while let Some(arg) = args.next() {
        match arg.as_str() {
            "--seed" => {
                let number = args.next().and_then(|word| word.parse().ok());
                seed = number.ok_or("--seed needs a whole number")?;
            }
            "--today" => with_baseline = false,
            // Cargo adds this.
            "--bench" => {}
            name if known.contains(&name) => names.push(arg),
            _ => Err(format!(
                "there is no row `{arg}`; the rows are {}",
                known.join(", ")
            ))?,
        }
    }
    let is_wanted = |name: &str| names.is_empty() || names.iter().any(|wanted| wanted == name);
    let bench = Bench {
        seed,
        folder: programs::scratch(&format!("cases-{seed}"))?,
        today: programs::today()?,
        baseline: with_baseline.then(programs::baseline).transpose()?,
    };

    let mut status = ExitCode::SUCCESS;
    let mut failed = |error| {
        status = ExitCode::FAILURE;
        format!("failed: {error}")
    };
    let mut comparisons = Vec::new();
    println!("{}", Comparison::HEADING);
    for case in CASES.iter().filter(|case| is_wanted(case.name)) {
        match bench.compare(case) {
            Ok(comparison) => println!("{}", comparisons.push_mut(comparison)),
            Err(error) => println!("| `{}` | {} |", case.name, failed(error)),
        }
    }
    println!(
        "{}\n| Row | Result |\n|---|---|",
        report::totals(&comparisons)
    );
    for (name, check) in CHECKS.iter().filter(|check| is_wanted(check.0)) {
        let result = check(&bench).unwrap_or_else(&mut failed);
        println!("| `{name}` | {result} |");
    }
    Ok(status)
}

fn real_scenario(name: &str) -> Result<PathBuf> {
    Ok(data_directory()?.join(format!("../scenarios/{name}.toml")))
}

fn play(program: &Path, scenario: &Path) -> Result<Run> {
    Run::quickest(program, &["run".as_ref(), scenario.as_ref()])
}

impl Bench {
    fn compare(&self, case: &Case) -> Result<Comparison> {
        let write =
            |generate, size| cases::write(&self.folder, case.name, generate, size, self.seed);
        let (scenario, tenth) = match case.input {
            Input::Real => (real_scenario(case.name)?, None),
            Input::Fixed(generate, size) => (write(generate, size)?, None),
            Input::Growing(generate, size) => {
                (write(generate, size)?, Some(write(generate, size / 10)?))
            }
        };
        let baseline = self.baseline.as_ref().filter(|_| case.aim.is_some());
        Ok(Comparison {
            name: case.name,
            aim: case.aim,
            today: play(&self.today, &scenario)?,
            tenth: tenth.map(|tenth| play(&self.today, &tenth)).transpose()?,
            baseline: baseline.map(|old| play(old, &scenario)).transpose()?,
        })
    }

    fn mapf(&self, [map, pairs]: [PathBuf; 2], flags: &[&str]) -> Result<String> {
        let mut args = vec!["mapf".as_ref(), map.as_os_str(), pairs.as_os_str()];
        args.extend(flags.iter().map(std::ffi::OsStr::new));
        let run = Run::once(&self.today, &args)?;
        let first = run
            .number("First solution", "after ")
            .ok_or("no solution was printed")?;
        let ratio = run.number("Sum of costs", ", ").unwrap_or(1.0);
        Ok(format!(
            "{} agents: a solution after {first:.2} s, and at last {ratio:.3} times the lower bound, in {} MB",
            flags[1], run.megabytes
        ))
    }

    fn mapf_open(&self) -> Result<String> {
        let files = cases::write_open_map(&self.folder, self.seed)?;
        self.mapf(files, &["--agents", "2000"])
    }

    fn mapf_maze(&self) -> Result<String> {
        let files = cases::write_maze(&self.folder, self.seed)?;
        self.mapf(files, &["--agents", "1000", "--seconds", "3"])
    }

    fn full_day(&self) -> Result<String> {
        self.against_us_day(&play(&self.today, &real_scenario("us-day-full")?)?)
    }

    fn peak(&self) -> Result<String> {
        let scenario = real_scenario("us-day")?;
        self.against_us_day(&Run::once(
            &self.today,
            &["peak".as_ref(), scenario.as_ref()],
        )?)
    }

    fn against_us_day(&self, run: &Run) -> Result<String> {
        let ratio = run.seconds / play(&self.today, &real_scenario("us-day")?)?.seconds;
        Ok(format!(
            "{:.1} s and {} MB: {ratio:.1} times as long as a run of `us-day`",
            run.seconds, run.megabytes
        ))
    }

    fn worst_tick(&self) -> Result<String> {
        let scenario = real_scenario("us-day")?;
        let today = worst_tick::milliseconds(&scenario)?;
        let mut result = format!("The slowest tick of `us-day` takes {today:.0} ms on one thread");
        if self.baseline.is_some() {
            let run = Run::once(&programs::baseline_worst_tick()?, &[scenario.as_ref()])?;
            let old: f64 = run.output.trim().parse()?;
            result += &format!(", against {old:.0} ms: {:.1} times faster", old / today);
        }
        Ok(result)
    }
}
