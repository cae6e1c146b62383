//! Tells apart the flights that share an id, as the legs of one flight number do.

use super::ScheduledFlight;

/// Numbers the repeats from 2, in an order that does not depend on that of the rows.
pub(super) fn make_unique(flights: &mut [ScheduledFlight]) {
    let mut order: Vec<_> = (0..flights.len()).collect();
    order.sort_by_key(|&index| {
        let flight = &flights[index];
        (
            flight.id(),
            flight.departure,
            flight.origin(),
            flight.destination(),
        )
    });
    let id = |index: &usize| flights[*index].id();
    let is_in_file = |name: &String| order.binary_search_by(|index| id(index).cmp(name)).is_ok();

    // The suffix follows the last hyphen, so two different ids never get the same new name.
    let mut renamed = Vec::new();
    for same_id in order.chunk_by(|a, b| id(a) == id(b)) {
        let names = (2_u64..).map(|number| format!("{}-{number}", id(&same_id[0])));
        renamed.extend(
            same_id[1..]
                .iter()
                .zip(names.filter(|name| !is_in_file(name))),
        );
    }
    for (&index, name) in renamed {
        flights[index].id = name;
    }
}
