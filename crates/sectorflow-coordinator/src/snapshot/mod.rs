//! Saving a run, and carrying on with it in another process.
//!
//! A snapshot is a line with its format and checksum, a line of JSON with the coordinator's state,
//! and then whatever the policy saved. The JSON takes its names from the fields of the types that
//! it stores, so to change one of those is to change the format.

mod check;
mod error;
mod setup;
mod state;

pub(crate) use self::check::{decode, encode, require};
pub use self::error::SnapshotError;
use self::state::State;
use crate::{Coordinator, Error, FlightId, FlightState};

const FORMAT: u32 = 1;

const SIGNATURE: &str = "sectorflow snapshot ";

impl Coordinator {
    /// A snapshot of the run as it stands, for [`restore`](Self::restore).
    ///
    /// It holds the flights, the weather played, the limits and the policy's bookings. It does not
    /// hold what a [builder](Self::builder) is given, such as the airspace or the forecast.
    ///
    /// ```
    /// use sectorflow_coordinator::{Coordinator, Flight};
    /// use sectorflow_graph::{CellId, Grid, Network};
    /// use sectorflow_weather::Frame;
    ///
    /// let network = Network::new(Grid::square(9, 1).build()?)?;
    /// let fresh = || Coordinator::builder(network.clone()).build();
    /// let mut live = fresh()?;
    /// let id = live.add_flight(Flight::new("AB12", CellId::new(0), CellId::new(8)))?;
    /// live.step(Frame::clear())?;
    /// let snapshot = live.save();
    ///
    /// let mut restored = fresh()?.restore(&snapshot)?;
    /// restored.step(Frame::clear())?;
    /// assert_eq!(restored.flight(id)?.position(), Some(CellId::new(1)));
    /// assert!(fresh()?.restore(&snapshot[..100]).is_err());
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn save(&self) -> Vec<u8> {
        let mut body = encode(&State::of(self));
        if let Some(saved) = self.dispatcher.save() {
            body.extend(["\n", &saved]);
        }
        (heading(body.as_bytes()) + &body).into_bytes()
    }

    /// Takes up the run of a snapshot, in place of all that has been added to this coordinator.
    /// It must be built as the one that saved was, and must not have played a tick.
    ///
    /// Under the built-in policies the run goes on exactly as it would have. Their forecast and
    /// cost model are first shown the [frames that are kept](crate::Situation::past_weather).
    ///
    /// # Errors
    /// [`Error::Snapshot`], or whatever the forecast or the policy fails with.
    pub fn restore(mut self, snapshot: &[u8]) -> Result<Self, Error> {
        if self.tick() > 0 {
            return Err(SnapshotError::AlreadyStarted.into());
        }
        let body = open(snapshot)?;
        let (state, saved) = body
            .split_once('\n')
            .map_or((body, None), |(state, saved)| (state, Some(saved)));
        decode::<State>(state)?.put_in(&mut self)?;
        let clear = Default::default();
        let (dispatcher, now) = self.situation(&clear);
        if !saved.map_or(Ok(false), |saved| dispatcher.restore(saved, &now))? {
            self.announce_anew()?;
        }
        Ok(self)
    }

    /// Tells a policy that remembers nothing of every flight and restriction.
    fn announce_anew(&mut self) -> Result<(), Error> {
        let is_entering = |id| self.news.entering.iter().any(|&(other, _)| other == id);
        let flights = self
            .flights()
            .filter(|flight| flight.record.is_unfinished())
            .map(FlightState::id);
        let flights: Vec<FlightId> = flights.filter(|&id| !is_entering(id)).collect();
        self.news.clear();
        self.news.restrictions = self.environment.restrictions.keys().copied().collect();
        for &id in &flights {
            let record = &self.fleet.records[id.index()];
            self.departures.extend(
                record
                    .position
                    .is_none()
                    .then_some((record.flight.departure, id)),
            );
            self.file_afresh(id)?;
        }
        (self.news.added, self.news.amended) = (flights.clone(), flights);
        Ok(())
    }
}

fn heading(body: &[u8]) -> String {
    format!("{SIGNATURE}{FORMAT} {:08x}\n", crc32fast::hash(body))
}

/// What follows the first line, if it is whole.
fn open(snapshot: &[u8]) -> Result<&str, Error> {
    let rest = snapshot
        .strip_prefix(SIGNATURE.as_bytes())
        .ok_or(SnapshotError::NotASnapshot)?;
    let mut parts = rest.splitn(3, |byte| b" \n".contains(byte));
    let [format, _, body] = [(); 3].map(|()| parts.next().unwrap_or_default());
    if let Ok(found) = String::from_utf8_lossy(format).parse()
        && found > FORMAT
    {
        return Err(SnapshotError::NewerFormat { found }.into());
    }
    require(
        snapshot.starts_with(heading(body).as_bytes()),
        "it has been cut short or changed, since its checksum differs",
    )?;
    str::from_utf8(body).map_err(check::damaged)
}
