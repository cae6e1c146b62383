// A small saved run with all that a day can have, and a basemap for it. It is written out here,
// and not planned, so that what the page should show is known.
//
//              ALT
//               |
//   WEST - W1 - MID - E1 - EAST        legs of about 111 km, ticks of 5 minutes from noon
//
// Low holds MID below FL200, and High holds it from there up.

const LEG = 111;
const LAST_TICK = 24;
const nodes = Object.entries({ WEST: [0, 0], W1: [0, 1], MID: [0, 2], E1: [0, 3], EAST: [0, 4], ALT: [1, 2] });
const edges = ["WEST W1", "W1 MID", "MID E1", "E1 EAST", "MID ALT"].map((ends) => ends.split(" "));

/**
 * A flight eastwards that takes two ticks over a leg.
 * @param {string} id
 * @param {number} departure
 * @param {number} takeoff
 * @param {string} stays Each node, with the ticks spent in it.
 * @param {object} more
 */
function flight(id, departure, takeoff, stays, more) {
  const track = stays.split(" ").flatMap((stay) => Array(Number(stay.split(":")[1])).fill(stay.split(":")[0]));
  const [ground, air] = [takeoff - departure, track.length - 9];
  return {
    ...{ id, departure, takeoff, track, origin: "WEST", destination: "EAST", origin_airport: "AAA", destination_airport: "BBB" },
    ...{ speed: LEG / 2, cruise: 300, least: 8, max_air_delay: 3, deadline: null, slack: null, priority: 1, reroutes: 0 },
    ...{ status: "arrived", on_time: true, delay: { total: ground + air, ground_wait: ground, air_wait: air, detour: 0 } },
    ...more,
  };
}

const STRAIGHT = "WEST:2 W1:2 MID:2 E1:2 EAST:1";

export const day = {
  format: 2,
  policy: "reserve",
  priority_rule: "order",
  seed: 0,
  summary: { flights: 5, arrived: 4, on_time: 4, mean_delay: 3, p95_delay: 6, worst_delay: 6, peak_occupancy: 2, overloads: 0, exposure: 0, diverted: 1, overruns: 1 },
  airspace: {
    kind: "network",
    nodes: nodes.map(([id, [lat, lon]]) => ({ id, lat, lon })),
    edges: edges.map(([from, to]) => ({ from, to, length: LEG })),
  },
  capacity: 4,
  field: { k_att: 1, k_rep: 10, sigma: 1, cutoff: 3 },
  start: "2024-05-01T12:00:00Z",
  tick_minutes: 5,
  profile: { climb: 2, descent: 2 },
  flights: [
    flight("first", 0, 0, STRAIGHT, {}),
    flight("second", 0, 2, STRAIGHT, {}),
    flight("low", 0, 4, STRAIGHT, { cruise: 100 }),
    flight("turned", 10, 10, "WEST:2 W1:2 MID:4 ALT:1", {
      ...{ status: "diverted", on_time: false, delay: null },
      ...{ diverted_to: "ALT", diverted_airport: "CCC", goals: [[17, "ALT"]] },
    }),
    flight("thirsty", 10, 10, "WEST:2 W1:8 MID:2 E1:2 EAST:1", { overrun: true }),
  ],
  weather: Array.from({ length: LAST_TICK + 1 }, (_, tick) => (tick >= 13 && tick < 20 ? [["E1", 0], ["EAST", 0.5]] : [])),
  sectors: [
    { name: "Low", capacity: 3, cells: ["MID"], volumes: [{ floor: 0, ceiling: 200, cells: ["MID"] }] },
    { name: "High", capacity: 2, cells: ["MID"], volumes: [{ floor: 200, ceiling: null, cells: ["MID"] }] },
  ],
  restrictions: [{ sectors: ["High"], cells: [], from: 3, until: 8, capacity: 1, entries: 2, per: 4 }],
};

export const basemap = {
  type: "Feature",
  properties: { name: "</script><u>Isle" },
  geometry: { type: "Polygon", coordinates: [[[-0.3, -0.3], [1.5, -0.2], [1.6, 1.2], [0, 1], [-0.3, -0.3]]] },
};
