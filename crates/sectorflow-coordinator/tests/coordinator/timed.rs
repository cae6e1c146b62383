//! Speeds and heights under every policy, and the promises on generated networks.

use sectorflow_coordinator::{
    Coordinator, Direct, Dispatcher, Error, Flight, Ground, Optimize, Paper, Policy, Reserve,
    Situation, Status,
};
use sectorflow_graph::{Grid, Network, Sectors};
use sectorflow_weather::{Frame, RecordedForecast, Steady};

use crate::generated::{Case, cell};

fn cases(count: u64) -> impl Iterator<Item = (u64, Case)> {
    (0..count).map(|seed| (seed, Case::new(seed, 9, 10)))
}

fn all_land(run: &Coordinator) -> bool {
    run.flights()
        .all(|flight| matches!(flight.status(), Status::Arrived | Status::Diverted))
}

#[test]
fn the_promises_hold_and_every_flight_lands() {
    let mut diverted = 0;
    for (seed, case) in cases(400) {
        let reserve = Reserve::new()
            .swaps(case.swaps)
            .improve((seed % 4 == 1).into());
        let run = match seed % 8 {
            0 => case.run(Optimize::new().swaps(case.swaps).effort(0.02)),
            2 => case.run(reserve.forecast(RecordedForecast::new(&case.weather()))),
            3 => case.run(
                reserve.forecast(RecordedForecast::new(&Case::new(seed + 1, 3, 10).weather())),
            ),
            _ => case.run(reserve),
        };
        assert_eq!(case.fault(&case.tracks(&run)), None, "seed {seed}");
        assert!(all_land(&run), "seed {seed}");
        diverted += run.summary().diverted();
    }
    assert!(diverted > 10, "only {diverted} diversions were tried");
}

#[test]
fn in_weather_that_never_changes_no_flight_diverts_or_overruns() {
    for (seed, mut case) in cases(200) {
        case.frames.truncate(1);
        let run = case.run(Reserve::new().swaps(case.swaps));
        assert_eq!(case.fault(&case.tracks(&run)), None, "seed {seed}");
        assert_eq!(
            (run.summary().diverted(), run.summary().overruns()),
            (0, 0),
            "seed {seed}"
        );
    }
}

#[test]
fn no_flight_takes_off_on_a_plan_that_outlasts_its_fuel() {
    for (seed, case) in cases(150).filter(|(_, case)| case.trips[0].speed.is_some()) {
        let mut run = case.start(Reserve::new().swaps(case.swaps));
        let check = |run: &Coordinator| {
            for flight in run.flights().filter(|flight| flight.track().len() == 1) {
                let aloft = flight.planned_route().len() as f64;
                assert!(
                    aloft <= flight.least().unwrap() + case.max_air_delay,
                    "seed {seed}"
                );
            }
        };
        run.run_with(&mut case.weather(), 600, check).unwrap();
    }
}

#[test]
fn under_a_clear_sky_the_top_flight_has_no_delay_and_none_holds_that_could_have_left_later() {
    let mut holds = 0;
    for (seed, mut case) in cases(300) {
        case.frames = vec![Frame::clear()];
        case.cuts.retain(|_| seed % 2 == 0);
        let run = case.run(Reserve::new().swaps(case.swaps));
        let top = run.flights().next().unwrap().delay().unwrap();
        assert!(!case.cuts.is_empty() || top.total() == 0.0, "seed {seed}");
        let tracks = case.tracks(&run);
        for (index, flight) in run
            .flights()
            .enumerate()
            .filter(|(_, flight)| flight.delay().unwrap().air_wait() > 0)
        {
            // The same route with no hold, so late that it lands at the same tick.
            let mut later = tracks.clone();
            let held = flight.delay().unwrap().air_wait();
            later[index] = case.without_holds(&case.trips[index], &tracks[index]);
            later[index].takeoff += held;
            assert!(
                case.fault(&later).is_some(),
                "seed {seed}: flight {index} holds for nothing"
            );
            holds += 1;
        }
    }
    assert!(holds > 5, "only {holds} holds were tried");
}

#[test]
fn the_baselines_keep_to_the_speed() {
    for (seed, mut case) in cases(60) {
        (case.swaps, case.frames) = (true, vec![Frame::clear()]);
        let [direct, ground, paper] = [
            case.run(Direct::new()),
            case.run(Ground::new()),
            case.run(Paper::new()),
        ];
        assert_eq!(direct.summary().worst_delay(), 0.0, "seed {seed}");
        assert_eq!(case.fault(&case.tracks(&ground)), None, "seed {seed}");
        for run in [direct, ground, paper] {
            assert_eq!(
                case.tracks(&run)
                    .iter()
                    .filter(|track| track.landed)
                    .count(),
                case.trips.len(),
                "seed {seed}"
            );
        }
    }
}

fn corridor() -> Network {
    Network::new(Grid::square(4, 2).build().unwrap()).unwrap()
}

#[test]
fn one_speed_times_every_flight_and_short_legs_slow_it() {
    let mut run = Coordinator::builder(corridor())
        .policy(Direct::new())
        .build()
        .unwrap();
    let diagonal = run
        .add_flight(Flight::new("diagonal", cell(0), cell(5)))
        .unwrap();
    assert_eq!(run.flight(diagonal).unwrap().speed(), None);
    run.add_flight(Flight::new("fast", cell(0), cell(3)).speed(4.0))
        .unwrap();
    run.add_flight(Flight::new("slow", cell(0), cell(3)).flying_time(7.5))
        .unwrap();
    run.add_flight(Flight::new("parked", cell(2), cell(2)).speed(9.0))
        .unwrap();
    run.run(&mut Steady::clear(), 100).unwrap();
    let found: Vec<_> = run
        .flights()
        .map(|flight| (flight.speed().unwrap(), flight.least().unwrap()))
        .collect();
    assert_eq!(found, [(1.0, 2.0), (4.0, 3.0), (0.4, 8.0), (1.0, 0.0)]);
    assert_eq!(
        (run.summary().slowed(), run.unslowed_tick()),
        (1, Some(0.25))
    );
}

#[test]
fn numbers_out_of_range_are_refused() {
    let mut run = Coordinator::builder(corridor()).build().unwrap();
    let trip = || Flight::new("A", cell(0), cell(3));
    for bad in [-1.0, f64::NAN] {
        for flight in [
            trip().speed(bad),
            trip().flying_time(bad),
            trip().cruise(bad),
            trip().max_air_delay(bad),
            trip().speed(0.0),
            trip().speed(1e-6),
        ] {
            assert!(matches!(
                run.add_flight(flight),
                Err(Error::FlightSetting { .. })
            ));
        }
        let builder = || Coordinator::builder(corridor());
        for builder in [
            builder().speed(bad),
            builder().air_cost(bad),
            builder().max_air_delay(bad),
            builder().policy(Optimize::new().effort(bad)),
        ] {
            assert!(matches!(builder.build(), Err(Error::Setting { .. })));
        }
    }
    assert!(!run.is_timed() && run.flights().len() == 0);
}

/// Files each least route with this many of its repeated cells left out.
struct Hurried(usize);

impl Policy for Hurried {
    fn name(&self) -> &str {
        "hurried"
    }
    fn start(self: Box<Self>, _: &Network, _: &Sectors) -> Result<Box<dyn Dispatcher>, Error> {
        Ok(self)
    }
}

impl Dispatcher for Hurried {
    fn plan(&mut self, now: &mut Situation<'_>) -> Result<(), Error> {
        now.due().iter().try_for_each(|&flight| {
            let route = now.least_route(flight)?;
            now.file_route(flight, now.tick(), &route[self.0..])
        })
    }
}

#[test]
fn a_route_that_outruns_the_speed_is_refused() {
    let [least, hurried] = [0, 1].map(|left_out| {
        let mut run = Coordinator::builder(corridor())
            .speed(0.5)
            .policy(Hurried(left_out))
            .build()
            .unwrap();
        run.add_flight(Flight::new("A", cell(0), cell(3))).unwrap();
        run.step(Frame::clear())
    });
    assert!(least.is_ok());
    assert!(matches!(hurried, Err(Error::Route { fault, .. }) if fault.contains("outruns")));
}
