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
