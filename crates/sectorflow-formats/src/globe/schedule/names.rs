//! The names that a schedule's columns go by.

use std::fmt;

use crate::globe::date_column;
use crate::table::Spellings;

/// The columns of the carrier, and of the number that it gave the flight. BTS lists a flight under
/// the carrier that operates it and the one that markets it, and their numbers may differ.
pub(super) const CARRIERS_AND_NUMBERS: [[Spellings<'_>; 2]; 2] = [
    [
        &[
            "OP_UNIQUE_CARRIER",
            "OP_CARRIER",
            "Operating_Airline",
            "IATA_Code_Operating_Airline",
        ],
        &["OP_CARRIER_FL_NUM", "Flight_Number_Operating_Airline"],
    ],
    [
        &[
            "MKT_UNIQUE_CARRIER",
            "MKT_CARRIER",
            "Marketing_Airline_Network",
            "IATA_Code_Marketing_Airline",
        ],
        &["MKT_CARRIER_FL_NUM", "Flight_Number_Marketing_Airline"],
    ],
];

/// What a column of a schedule can hold. It displays as its key in a scenario's `columns` table.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum ScheduleColumn {
    /// The flight's name.
    Id,
    /// The airline, which with the number names a flight that has no id.
    Carrier,
    /// The flight number.
    Number,
    /// The code of the airport that it leaves.
    Origin,
    /// The code of the airport that it flies to.
    Destination,
    /// When it leaves: a date and time, or a local time of day beside a date.
    Departure,
    /// When it is due, in the same form.
    Arrival,
    /// The local date on which it leaves.
    Date,
    /// The year, where the date is in three columns.
    Year,
    /// The month, from 1.
    Month,
    /// The day of the month.
    Day,
    /// Whether the flight was cancelled.
    Cancelled,
    /// Its speed, in km/h.
    Speed,
    /// The minutes from take-off to landing.
    AirTime,
    /// The flight level that it cruises at.
    Cruise,
}

impl ScheduleColumn {
    /// Every column.
    pub const ALL: &'static [Self] = &[
        Self::Id,
        Self::Carrier,
        Self::Number,
        Self::Origin,
        Self::Destination,
        Self::Departure,
        Self::Arrival,
        Self::Date,
        Self::Year,
        Self::Month,
        Self::Day,
        Self::Cancelled,
        Self::Speed,
        Self::AirTime,
        Self::Cruise,
    ];

    /// Its key, which is also a name that it is recognised by.
    pub fn key(self) -> &'static str {
        self.spellings()[0]
    }

    pub(super) fn spellings(self) -> Spellings<'static> {
        match self {
            Self::Id => &["id", "flight_id", "callsign", "ECTRL ID"],
            Self::Carrier => &[
                "carrier",
                "OP_UNIQUE_CARRIER",
                "UNIQUE_CARRIER",
                "Reporting_Airline",
                "OP_CARRIER",
                "MKT_UNIQUE_CARRIER",
                "Operating_Airline",
                "Marketing_Airline_Network",
                "IATA_Code_Marketing_Airline",
                "IATA_Code_Reporting_Airline",
                "MKT_CARRIER",
                "AIRLINE_CODE",
                "airline",
            ],
            Self::Number => &[
                "number",
                "OP_CARRIER_FL_NUM",
                "FlightNum",
                "FL_NUM",
                "Flight_Number_Reporting_Airline",
                "MKT_CARRIER_FL_NUM",
                "Flight_Number_Operating_Airline",
                "Flight_Number_Marketing_Airline",
                "FL_NUMBER",
                "flight_number",
                "flight",
            ],
            Self::Origin => &["origin", "origin_airport", "ADEP", "estDepartureAirport"],
            Self::Destination => &[
                "destination",
                "DEST",
                "destination_airport",
                "ADES",
                "estArrivalAirport",
            ],
            // Not `DEP_TIME`, which is the actual departure and not the scheduled one.
            Self::Departure => &[
                "departure",
                "CRS_DEP_TIME",
                "sched_dep_time",
                "scheduled_departure",
                "departure_time",
                "FILED OFF BLOCK TIME",
                "firstSeen",
            ],
            Self::Arrival => &[
                "arrival",
                "CRS_ARR_TIME",
                "sched_arr_time",
                "scheduled_arrival",
                "arrival_time",
                "FILED ARRIVAL TIME",
                "lastSeen",
            ],
            Self::Date => &["date", "FL_DATE", "FlightDate"],
            Self::Year => &["year"],
            Self::Month => date_column::MONTH,
            Self::Day => date_column::DAY,
            Self::Cancelled => &[
                "cancelled",
                "canceled",
                "is_cancelled",
                "is_canceled",
                "CANCELLATION_CODE",
                "status",
                "flight_status",
            ],
            Self::Speed => &["speed", "speed_kmh"],
            Self::AirTime => &["air_time", "air_time_minutes"],
            Self::Cruise => &[
                "cruise",
                "cruise_level",
                "cruise_fl",
                "flight_level",
                "Requested FL",
                "RFL",
            ],
        }
    }
}

impl fmt::Display for ScheduleColumn {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.key())
    }
}
