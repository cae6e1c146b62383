//! The constants that `Reserve` is tuned by, each with its unit and its reason.

use sectorflow_graph::Length;
use sectorflow_spacetime::{Cost, Time};

// When to replan.

/// Flights that are booked ahead at one tick, in the order of rank, beside those that come due.
/// A day's schedule would otherwise make the first tick by far the slowest.
pub(super) const BOOKED_AHEAD: usize = 1_250;

/// Ticks within which a larger schedule is booked all the same. Flights that leave
/// before that are booked out of their order.
pub(super) const BOOKING_TICKS: usize = 16;

/// Cells. With more changed than this, testing which are near a flight costs more than replanning it.
pub(super) const FEW_CHANGES: usize = 64;

/// Length. Forecast risk and repulsion spread about this far from the weather that causes them.
pub(super) const WEATHER_REACH: Length = Length::from_hops(6);

/// Cost. Where weather is priced, a booking this close to the ideal is not worth a search.
pub(super) const NEAR_ENOUGH: Cost = Cost::from_units(Cost::TICK.units() * 3 / 10);

/// Cost. What a new booking must save to replace a sound one: anything, so that ties keep the old.
pub(super) const LEAST_GAIN: Cost = Cost::from_units(1);

/// How closely bookings follow the weather.
#[derive(Clone, Copy, Debug)]
pub(super) struct Care {
    /// Cost. `LEAST_GAIN` where weather is priced. Chances drift at every tick, and following
    /// each drift would only unsettle other flights.
    pub(super) gain: Cost,
    /// Cost. A flight's way is calm if the tolls of its next `CALM_MOVES` are below this. At the
    /// default risk, 4 is about one chance in four of a tick in a storm.
    pub(super) calm_toll: Cost,
    /// The share that a sweep allows for detours, beside `LEAST_SWEEP_MARGIN`, of what a sound booking
    /// costs above the least. The rest is tolls, which no route escapes in full.
    pub(super) sweep_share: f64,
    /// Under a forecast that changes at every tick, a booking is replaced only for what this many next moves lose.
    pub(super) firm_moves: u32,
    /// Ticks. A flight that is booked to take off within this many is looked at whenever the weather changes.
    pub(super) awake_ticks: u32,
    /// A divisor of the wait beyond that: one further down a queue is left alone for that share of it.
    /// It is then looked at a number of times that grows with the logarithm of its wait.
    pub(super) sleep_divisor: u32,
    /// Under a forecast that changes at every tick, flights in the air are looked at by cell and not by rank.
    pub(super) by_cell: bool,
}

impl Care {
    pub(super) const FULL: Self = Self {
        gain: Cost::from_f64(0.02),
        calm_toll: Cost::from_ticks(4),
        sweep_share: 0.4,
        firm_moves: 2,
        awake_ticks: 12,
        sleep_divisor: 4,
        by_cell: false,
    };

    /// It gives up a little in exposure and delay, where each tick is slow.
    pub(super) const IN_A_CROWD: Self = Self {
        gain: Cost::from_f64(0.4),
        calm_toll: Cost::from_ticks(6),
        sweep_share: 0.3,
        firm_moves: 1,
        awake_ticks: 6,
        sleep_divisor: 3,
        by_cell: true,
    };
}

/// Flights in the air. With more than this a tick is slow, and their part of a forecast is too large for the cache.
pub(super) const CROWD: usize = 512;

/// Ticks between two looks at a flight that has no delay ahead, under such a forecast, while its way is calm.
pub(super) const CALM_PERIOD: u32 = 4;

/// Moves ahead that must be calm.
pub(super) const CALM_MOVES: usize = 3;

/// Ticks that a flight lets pass after a search for a better booking was given up, or half of
/// its wait on the ground if that is more. The same traffic would defeat the next.
pub(super) const BOXED_IN_TICKS: u32 = 4;

// Holding and diverting.

/// Ticks. A flight with no open route books a hold of one to two such periods, and renews it this long before its end.
/// The period doubles with the time held, since a storm that has lasted is likely to last.
pub(super) const HOLDING_PERIOD: u32 = 12;

/// Doublings of that period. Other flights have to plan round a hold for as long as it is booked.
pub(super) const HOLDING_DOUBLINGS: u32 = 4;

/// The share of its limit on air delay that a flight keeps in hand when it diverts, beside
/// `LEAST_MARGIN`, since the alternate may close or fill while it flies there.
pub(super) const MARGIN_SHARE: f64 = 0.15;

/// Time. A move may be refused, which costs a tick.
pub(super) const LEAST_MARGIN: Time = Time::TICK;

/// Alternates that a flight tries, nearest first, before it takes it that none has room.
pub(super) const ALTERNATES_TRIED: usize = 6;

// Preemption.

/// Cost. What a flight that has had a booking must save to preempt others, who each need a new search.
pub(super) const PREEMPTION_GAIN: Cost = Cost::from_ticks(2);

/// Time. A flight that would lose more than this in the air preempts those that lose less than half as much.
pub(super) const LONG_AIR_DELAY: Time = Time::from_ticks(16);

/// Preemptions by one flight at one tick. The cap makes a tick end under any priority rule.
pub(super) const MOST_PREEMPTIONS: u8 = 16;

/// Preemptions in a chain, at one tick with weather. In a queue each one causes the next, so
/// the flight at the end of the chain waits until it is next looked at.
pub(super) const LONGEST_CHAIN: u8 = 1;

/// Ticks between the take-offs that a flight tries as it ages under a dynamic rule. Each is a search.
pub(super) const AGEING_STEP: u32 = 8;

// The search.

/// Cells in all of the ideal routes that are kept. The US day has about a tenth as many.
pub(super) const IDEAL_CELLS_KEPT: usize = 1 << 20;

/// Expansions, beyond two for each leg, after which a search is narrowed to a corridor.
pub(super) const BUDGET: usize = 150;

/// Expansions. The same for an optional search, which is given up instead.
pub(super) const OPTIONAL_BUDGET: usize = 50;

/// Expansions. The same for a step of annealing, whose worth lies in the routes that are hard to find.
pub(super) const ANNEALING_BUDGET: usize = 200;

/// Expansions. The same for a later take-off, which is sought once and only by flights with delay in the air.
pub(super) const TAKEOFF_BUDGET: usize = 10_000;

/// Expansions. The same under prices, which give every cell a label for each tick.
pub(super) const PRICED_BUDGET: usize = 3_000;

/// Expansions added for each stage of one tick, since every cell then has a label for that tick.
pub(super) const BUDGET_PER_BRIEF_STAGE: usize = 150;

/// Budgets that a flight in the air gets, after its corridor has failed, before it holds instead.
pub(super) const LAST_RESORT: usize = 8;

/// Ticks. A flight whose route's first slot is further off than this takes that slot. A search
/// of all the time before it would be long, and would find the same queue.
pub(super) const DEEP_QUEUE: u32 = 64;

/// Ticks. The same under a forecast that is swept, which tells no cells apart so far ahead.
pub(super) const SWEPT_DEEP_QUEUE: u32 = 16;

/// Budgets that the search of a corridor gets, when there is a plan to fall back on.
pub(super) const CORRIDOR_BUDGETS: usize = 2;

/// Time. A sweep leaves out the cells whose detour, with the least tolls, costs more than this in the air.
pub(super) const SWEEP_MARGIN: Time = Time::from_ticks(20);

/// Time. The least that it allows for detours.
pub(super) const LEAST_SWEEP_MARGIN: Time = Time::from_ticks(2);

/// Goals whose flights share one sweep at a tick. Each keeps a mark for every cell.
pub(super) const SHARED_SWEEPS: usize = 16;

/// Cost. A flight that loses this much at a bottleneck tries a route that keeps out of it.
pub(super) const BYPASS_WAIT: Cost = Cost::from_ticks(8);

/// Bottlenecks that one flight tries to bypass. Each takes two more searches.
pub(super) const BYPASSES: usize = 2;

/// Flights in a row that find no way round a bottleneck, after which few others look for one.
pub(super) const BYPASS_FAILURES: u32 = 8;

/// A divisor of the distance left: weighted A* adds that share to its heuristic. The tolls
/// of a slow forecast, and of queues, are not in the heuristic, so the best route is slow to prove.
pub(super) const INFLATION_DIVISOR: u64 = 4;

/// Length. What a tick in the sector of most demand adds to a route, for breaking ties only.
pub(super) const HEAVIEST_DEMAND: f64 = 1.0 / 16.0;

/// Distance. Within this much of the direct line, demand decides among equal routes. On H3
/// cells of resolution 4 it is about 70 km.
pub(super) const FREE_CROSS_TRACK: f64 = 1.5;

// Congestion.

/// Cost. What a tick in a sector costs through traffic, if weather leaves it a wait of `LONG_QUEUE`
/// or more. Its true cost to that queue is higher, but a high toll makes for long searches.
pub(super) const CONGESTION_TOLL: Cost = Cost::from_ticks(2);

/// Length. The same for a flight that lands there. It is worth this much of a detour to spend a tick less inside.
pub(super) const APPROACH_TOLL: f64 = 2.0;

/// Ticks. A shorter wait has that share of the toll.
pub(super) const LONG_QUEUE: u32 = 8;

/// The share of a sector's room that its own take-offs and landings can use. Gaps too short to fly take the rest.
pub(super) const USABLE_SHARE: f64 = 0.7;

// Optimising.

/// The share of a bound's work that prices for a plan get. They need to be good, and not the best.
pub(super) const PRICING_SHARE: f64 = 0.25;

/// Rounds of pricing that even the least effort is spread over, since prices start at nothing.
pub(super) const FEWEST_ROUNDS: f64 = 12.0;

/// Periods whose price is kept for reporting, the dearest first, so that an endless run does not grow.
pub(super) const PRICES_KEPT: usize = 1_000;

/// Ticks between two pricings, at least. In between, only neighbourhoods are replanned.
pub(super) const PRICING_INTERVAL: u32 = 16;

/// The share of the first optimisation's work that each later one gets.
pub(super) const LATER_SHARE: f64 = 0.04;

/// Ticks ahead within which a flight must be due, to be in a later optimisation. The weather will have changed by then.
pub(super) const LATER_WINDOW: u32 = 60;

/// Shares of the prices that flights are booked by, in turn. At the full price a flight is
/// indifferent to waiting, and may leave an early slot unused.
pub(super) const PRICE_SHARES: [f64; 4] = [0.9, 0.97, 0.8, 0.6];

/// Bookings by price that one optimisation tries in all, over at most `MOST_TRIALS` orders of the flights.
pub(super) const TRIAL_BOOKINGS: f64 = 4_000.0;

/// See `TRIAL_BOOKINGS`.
pub(super) const MOST_TRIALS: f64 = 8.0;

/// Annealing steps for each flight that is delayed or pays a price, and the most in all.
pub(super) const STEPS_PER_FLIGHT: f64 = 350.0;

/// The same in a run of at most `FEW_FLIGHTS`, which is quick enough to afford more.
pub(super) const STEPS_PER_FLIGHT_OF_FEW: f64 = 700.0;

/// See `STEPS_PER_FLIGHT`.
pub(super) const MOST_STEPS: f64 = 160_000.0;

/// Flights. With more than this, annealing has too few steps for each to find the hubs by chance, so its ties keep out of them.
pub(super) const FEW_FLIGHTS: usize = 1_000;

/// Ticks that a step may lose on average at first. It falls evenly to none.
pub(super) const TEMPERATURE: f64 = 0.15;

// The forecast.

/// Frames of a definite forecast that are checked for a change at each tick. A change
/// beyond them is seen once it comes that near.
pub(super) const FRAMES_COMPARED: usize = 64;

/// Frames that are read at most, since a forecast may go on for ever.
pub(super) const FRAMES_HEEDED: usize = 1 << 16;

/// Legs. A flight that a storm catches this near its goal lands, rather than turn away to hold and be caught again.
pub(super) const FINAL_APPROACH: u32 = 2;

/// Cost. What a tick in a cell that is sure to be closed is charged. It is more than any
/// detour or hold, so a flight that is caught leaves by the quickest way.
pub(super) const EXPOSURE_TOLL: Cost = Cost::from_ticks(1_000_000);

/// Chance. A closed cell is a wall for as long as it is this likely to be closed still.
/// A mere price could have flights wait at its edge for ever, always about to cross.
pub(super) const LIKELY: f64 = 0.9;

/// Chance. A closed cell is a wall for good if the end of the forecast is this sure of it.
pub(super) const CERTAIN: f64 = 0.999;

/// The share of its cell's chance that a later wait is priced by. A flight that is
/// only holding can step aside from a storm at no cost.
pub(super) const WAIT_SHARE: f64 = 0.25;

/// Cells. Enough to know the mean chance of closure to within a few per cent.
pub(super) const SAMPLE_SIZE: usize = 1024;

/// Steps of the forecast after which all cells count alike, so that a search can head straight for its goal.
pub(super) const STEPS_HEEDED: usize = 12;

/// Ticks. Changes further ahead are not waited for, since a booking holds a cell for each of its ticks.
pub(super) const TICKS_HEEDED: u32 = 2_000;

/// The share of a cell's own chance that is kept with each further step. The flight will
/// replan before it gets there, so distant weather is less of a threat than it looks.
/// The rest is made up with the mean chance, not with zero, or waiting would always seem to pay.
pub(super) const TRUST_PER_STEP: f64 = 0.947;

/// Cost. Keeps sums of tolls far from saturating, so that a dear route is still a route.
pub(super) const DEAREST_TOLL: Cost = Cost::from_ticks(1_000_000);
