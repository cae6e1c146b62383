use sectorflow_graph::{CellId, Error, Grid, Network, Sectors, SectorsBuilder};

fn builder() -> SectorsBuilder {
    Sectors::builder(
        &Network::new(Grid::square(4, 1).build().unwrap()).unwrap(),
        2,
    )
}

#[test]
fn named_sectors_group_cells_and_the_rest_stand_alone() {
    let [a, b, c, d] = [0, 1, 2, 3].map(CellId::new);
    let sectors = builder().named("N", 7, [c, a, a]).build().unwrap();
    assert!(sectors.cells(sectors.of(a)).eq([a, c]));
    assert!(sectors.cells(sectors.of(b)).eq([b]));
    assert_ne!(sectors.of(b), sectors.of(d));
    assert!(sectors.named().eq([sectors.of(c)]));
    assert_eq!(
        [a, b].map(|cell| sectors.capacity(sectors.of(cell))),
        [7, 2]
    );
    let levelled = sectors.with_capacity(3);
    assert_eq!(
        [a, b].map(|cell| levelled.capacity(sectors.of(cell))),
        [3, 3]
    );
}

#[test]
fn bad_sectors_are_refused() {
    let cell = |i| [CellId::new(i)];
    let first = || builder().named("A", 1, cell(0));
    assert!(matches!(
        first().named("B", 1, cell(0)).build(),
        Err(Error::SharedCell { .. })
    ));
    assert!(matches!(
        first().named("A", 1, cell(1)).build(),
        Err(Error::RepeatedSector { .. })
    ));
    assert!(matches!(
        first().named("B", 1, cell(4)).build(),
        Err(Error::UnknownCell { .. })
    ));
    assert!(matches!(
        first().named("B", 1, []).build(),
        Err(Error::EmptySector { .. })
    ));
}

#[test]
fn volumes_stack_and_leave_the_rest_to_the_cell() {
    let network = Network::new(Grid::square(3, 1).build().unwrap()).unwrap();
    let [a, b, c] = [0, 1, 2].map(CellId::new);
    let builder = Sectors::builder(&network, 1)
        .volume("HIGH", 9, 300.0..400.0, [a, b])
        .volume("LOW", 5, 0.0..240.0, [a])
        .volume("HIGH", 2, 240.0..300.0, [a]);
    let sectors = builder.clone().build().unwrap();
    let names = [0.0, 239.9, 240.0, 399.9, 400.0].map(|height| sectors.name(sectors.at(a, height)));
    assert_eq!(
        names,
        [Some("LOW"), Some("LOW"), Some("HIGH"), Some("HIGH"), None]
    );
    assert_eq!([a, b, c].map(|cell| sectors.stack(cell).count()), [3, 2, 1]);
    let high = sectors.find("HIGH").unwrap();
    assert_eq!(
        (sectors.capacity(high), sectors.volumes(high).count()),
        (9, 2)
    );
    assert!(sectors.cells(high).eq([a, b]) && sectors.name(sectors.of(b)).is_none());

    let overlap = builder.clone().volume("MID", 1, 200.0..250.0, [a]).build();
    assert!(matches!(overlap, Err(Error::SharedCell { cell, .. }) if cell == a));
    for heights in [9.0..9.0, f64::NAN..9.0] {
        let refused = builder.clone().volume("MID", 1, heights, [c]).build();
        assert!(matches!(refused, Err(Error::Heights { .. })));
    }
}
