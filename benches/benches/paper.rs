//! Field updates, and the whole grid of the paper's Table I.

use criterion::Criterion;
use sectorflow_benches::Result;
use sectorflow_benches::skies::Sky;
use sectorflow_coordinator::Paper;
use sectorflow_field::{Field, Potentials};

/// The side of each airspace in Table I, and the numbers of flights that it was run with.
const TABLE_1: [(u32, &[u32]); 3] = [
    (5, &[5, 10, 20]),
    (10, &[5, 10, 20, 50]),
    (20, &[5, 10, 20, 50, 100]),
];

fn bench_field(criterion: &mut Criterion) -> Result<()> {
    for percent in [0.01, 1.0, 10.0] {
        let sky = Sky::crossing(256, percent / 100.0)?;
        let mut field = Field::new(sky.network().clone(), Potentials::default());
        // There and back, so that no step is larger than the others.
        let (there, back) = (&sky.frames()[1..], &sky.frames()[..sky.frames().len() - 1]);
        let mut frames = there.iter().chain(back.iter().rev()).cycle();
        criterion.bench_function(
            &format!("field_update/256x256/{percent}_percent"),
            |bencher| {
                bencher.iter(|| {
                    field.clear_changes();
                    frames
                        .next()
                        .map(|frame| field.set_weather(frame).expect("the frame fits"))
                });
            },
        );
    }
    Ok(())
}

fn bench_table1(criterion: &mut Criterion) -> Result<()> {
    for (side, counts) in TABLE_1 {
        for &flights in counts {
            let skies = (0..10).map(|seed| Sky::table1(side, flights, seed));
            let skies = skies.collect::<Result<Vec<_>>>()?;
            let mut skies = skies.iter().cycle();
            criterion.bench_function(
                &format!("table1/{}_sectors/{flights}_flights", side * side),
                |bencher| {
                    bencher.iter(|| {
                        skies
                            .next()
                            .map(|sky| sky.fly(Paper::new()).expect("every flight arrives"))
                    });
                },
            );
        }
    }
    Ok(())
}

fn main() -> Result<()> {
    let mut criterion = Criterion::default().configure_from_args();
    bench_field(&mut criterion)?;
    bench_table1(&mut criterion)?;
    criterion.final_summary();
    Ok(())
}
