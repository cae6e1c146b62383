//! Where flights start and end. A cell with no airport code stands for an airport.

use std::cmp::Reverse;
use std::collections::BTreeMap;

use sectorflow_formats::run::{Cell, Flight, Run};

type Key<'a> = (Cell, Option<&'a str>);

#[derive(Debug)]
pub(crate) struct Airport<'a> {
    pub(crate) cell: Cell,
    pub(crate) code: Option<&'a str>,
    pub(crate) departures: usize,
    pub(crate) arrivals: usize,
}

/// The airports of a run, the busiest first.
#[derive(Debug)]
pub(crate) struct Airports<'a> {
    pub(crate) list: Vec<Airport<'a>>,
    places: BTreeMap<Key<'a>, usize>,
}

/// A flight's origin, its destination, and the alternate where it landed.
fn ends(flight: &Flight) -> [Option<Key<'_>>; 3] {
    [
        Some((flight.origin, flight.origin_airport.as_deref())),
        Some((flight.destination, flight.destination_airport.as_deref())),
        (flight.diverted_to).map(|cell| (cell, flight.diverted_airport.as_deref())),
    ]
}

impl<'a> Airports<'a> {
    pub(crate) fn new(run: &'a Run) -> Self {
        let mut counts = BTreeMap::<_, [usize; 3]>::new();
        for (end, key) in (run.flights.iter()).flat_map(|flight| (0..).zip(ends(flight))) {
            if let Some(key) = key {
                counts.entry(key).or_default()[end] += 1;
            }
        }
        let mut list: Vec<_> = (counts.into_iter())
            .map(|((cell, code), [departures, arrivals, _])| Airport {
                cell,
                code,
                departures,
                arrivals,
            })
            .collect();
        list.sort_by_key(|airport| Reverse(airport.departures + airport.arrivals));
        let keys = list.iter().map(|airport| (airport.cell, airport.code));
        Self {
            places: keys.zip(0..).collect(),
            list,
        }
    }

    /// The place in the list of a flight's origin.
    pub(crate) fn origin(&self, flight: &'a Flight) -> usize {
        self.places[&(flight.origin, flight.origin_airport.as_deref())]
    }

    /// The places in the list of a flight's origin, its destination, and the alternate where it landed.
    pub(crate) fn ends(&self, flight: &'a Flight) -> [Option<usize>; 3] {
        ends(flight).map(|key| Some(self.places[&key?]))
    }
}
