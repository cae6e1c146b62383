//! A step of the influence model: sampled, forecast, and fitted.

use criterion::{Criterion, Throughput};
use sectorflow_benches::Result;
use sectorflow_graph::{Grid, Network};
use sectorflow_weather::{
    Forecast, InfluenceForecast, InfluenceModel, InfluenceWeather, ShortForm, Transition, Weather,
    fit_short_form,
};

fn bench_side(criterion: &mut Criterion, side: u32) -> Result<()> {
    let network = Network::new(Grid::hex(side, side).build()?)?;
    let matrix = Transition::new([[0.97, 0.03], [0.004, 0.996]])?;
    let front = ShortForm::new(0.3, [3.0, 0.0], matrix)?;
    let model = InfluenceModel::from_short_form(&network, &front);
    let mut weather = InfluenceWeather::builder(model.clone())
        .initial(0.12)
        .warmup(20)
        .build()?;
    let mut forecast = InfluenceForecast::builder(model).build()?;
    let frames = (0..10).map(|_| weather.next_frame());
    let frames = frames.collect::<std::result::Result<Vec<_>, _>>()?;

    let mut group = criterion.benchmark_group(format!("hex_{side}"));
    group.throughput(Throughput::Elements(network.cell_count() as u64));
    group.bench_function("weather_step", |bencher| {
        bencher.iter(|| weather.next_frame().expect("sampling cannot fail"));
    });
    let mut ticks = (0..).zip(frames.iter().cycle());
    // The forecast is lazy, so its cost depends on how much of it is read.
    let everywhere: Vec<_> = network.cells().collect();
    let middle = &everywhere[everywhere.len() / 2..][..1];
    for (name, cells) in [("forecast_all", &*everywhere), ("forecast_one", middle)] {
        group.bench_function(name, |bencher| {
            bencher.iter(|| {
                let (tick, frame) = ticks.next().expect("the frames cycle");
                forecast
                    .observe(tick, frame)
                    .expect("the frames are the model's own");
                let chance = |&cell| forecast.closed_chance(cell, tick + 1);
                cells.iter().map(chance).sum::<f64>()
            });
        });
    }
    group
        .sample_size(10)
        .bench_function("fit_10_frames", |bencher| {
            bencher.iter(|| fit_short_form(&network, &frames).expect("the frames hold storms"));
        });
    group.finish();
    Ok(())
}

fn main() -> Result<()> {
    let mut criterion = Criterion::default().configure_from_args();
    bench_side(&mut criterion, 24)?;
    bench_side(&mut criterion, 253)?;
    criterion.final_summary();
    Ok(())
}
