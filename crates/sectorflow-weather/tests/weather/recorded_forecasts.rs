use rand::{RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;
use sectorflow_graph::CellId;
use sectorflow_weather::{Forecast, Frame, Recorded, RecordedForecast};

use crate::{closed, take};

const TICKS: u32 = 14;
const CELL: CellId = CellId::new(0);

fn random_recording(rng: &mut Xoshiro256PlusPlus) -> Recorded {
    let frames = (0..TICKS - 2).filter_map(|tick| {
        let share = [0.0, 0.5, 1.0].get(rng.random_range(0..9))?;
        Some((tick, Frame::new([(CELL, *share)]).unwrap()))
    });
    Recorded::new(frames).unwrap()
}

#[test]
fn the_weathers_own_frames_give_perfect_foresight() {
    let mut rng = Xoshiro256PlusPlus::seed_from_u64(1);
    for _ in 0..200 {
        let weather = random_recording(&mut rng);
        let mut forecast: Box<dyn Forecast> = Box::new(RecordedForecast::new(&weather));
        let frames = take(weather, TICKS as usize);
        for now in 0..TICKS {
            forecast.observe(now, &frames[now as usize]).unwrap();
            for (tick, frame) in (0..).zip(&frames).skip(now as usize) {
                assert_eq!(Forecast::expected_frame(&forecast, tick), Some(frame));
                assert_eq!(forecast.expected_capacity(CELL, tick), frame.capacity(CELL));
                let chance = f64::from(frame.is_closed(CELL));
                assert_eq!(forecast.closed_chance(CELL, tick), chance);
            }
        }
    }
}

#[test]
fn the_next_change_is_the_first_tick_with_another_frame() {
    let mut rng = Xoshiro256PlusPlus::seed_from_u64(2);
    for _ in 0..200 {
        let mut forecast = RecordedForecast::new(&random_recording(&mut rng));
        for (now, frame) in (0..).zip(take(random_recording(&mut rng), TICKS as usize)) {
            forecast.observe(now, &frame).unwrap();
            for tick in 0..TICKS {
                let differs =
                    |&later: &u32| forecast.expected_frame(later) != forecast.expected_frame(tick);
                assert_eq!(forecast.next_change(tick), (tick..TICKS).find(differs));
            }
        }
    }
}

#[test]
fn a_wrong_forecast_is_believed_until_its_last_frame() {
    let issued = Recorded::new([(2, closed([1])), (6, closed([1]))]).unwrap();
    let mut forecast = RecordedForecast::new(&issued);
    assert_eq!(forecast.expected_frame(0), Some(&Frame::clear()));
    forecast.observe(5, &closed([2])).unwrap();
    assert_eq!(forecast.expected_frame(5), Some(&closed([2])));
    assert_eq!(forecast.expected_frame(u32::MAX), Some(&closed([1])));
    for now in [6, u32::MAX] {
        forecast.observe(now, &closed([2])).unwrap();
        assert_eq!(forecast.expected_frame(u32::MAX), Some(&closed([2])));
        assert_eq!(forecast.next_change(now), None);
    }
}
