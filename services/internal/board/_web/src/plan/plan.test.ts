import { expect, test } from "vitest";
import type { Order, Update, Vehicle } from "../api/types";
import { History } from "./history";
import { capacityOf, fillOf, holdsOf, peakLoad } from "./loads";
import { at, plan, route, stop, trip } from "./samples";
import { dutiesOf, lateness, splitOrders, visitsOf } from "./schedule";
import { applyUpdate } from "./update";

const noFleet = { depots: [], types: [], vehicles: [] };
const [kept, replaced, removed] = [route("a", trip([stop("1")])), route("b", trip([stop("2")])), route("c", trip([stop("3")]))];
const update: Update = {
  ...plan(2, [route("b", trip([stop("4")]))], ["3"]),
  previous_hash: "hash-1",
  removed_routes: [{ vehicle: "c", shift_start: "2026-03-02T08:00:00+01:00" }],
  resolved: ["4"],
  changes: [],
};

test("an update replaces, removes and shares routes, and leaves the earlier version as it was", () => {
  const before = plan(1, [kept, replaced, removed], ["4", "5"]);
  const after = applyUpdate(before, update);
  expect(after).toEqual(plan(2, [kept, ...update.routes], ["5", "3"]));
  expect(after.routes[0]).toBe(kept);
  expect(before).toEqual(plan(1, [kept, replaced, removed], ["4", "5"]));
});

test("an update is refused after a gap, or on another plan of the same number", () => {
  expect(() => applyUpdate(plan(1, []), { ...update, version: 3 })).toThrow("does not follow");
  expect(() => applyUpdate({ ...plan(1, []), hash: "other" }, update)).toThrow("does not follow");
});

test("the history counts a shared route once, and forgets the oldest versions first", () => {
  const long = () => route("a", trip(Array.from({ length: 100 }, () => stop("1"))));
  const history = new History(250);
  const shared = long();
  for (let version = 1; version <= 10; version++) history.keep(plan(version, [shared]));
  history.keep(plan(11, [long()]));
  expect(history.get(1)).toBeDefined();
  history.keep(plan(12, [long()]));
  expect([1, 10, 11, 12].map((version) => history.get(version)?.version)).toEqual([undefined, undefined, 11, 12]);
});

test("vehicles with work come first, by number, and a removed one only while it has work", () => {
  const vehicles: Vehicle[] = [
    { id: "bike", type: "bike", state: "at_depot" },
    { id: "sold", type: "van", state: "removed" },
    { id: "van-10", type: "van", state: "removed" },
  ];
  const pause = { ...stop("", "break"), order: undefined, break: "lunch" };
  const routes = [route("van-10", trip([stop("1"), pause, stop("2"), pause])), route("van-2", trip([stop("3")]))];
  const duties = dutiesOf(plan(1, routes), { ...noFleet, vehicles });
  expect(duties.map(({ id, stops }) => `${id}: ${stops}`)).toEqual(["van-2: 1", "van-10: 2", "bike: 0"]);
});

test("a pickup does not make an order split, but an unassigned rest does", () => {
  const trips = [trip([stop("pair", "pickup"), stop("pair"), stop("twice"), stop("rest")]), trip([stop("twice")])];
  expect(splitOrders(plan(1, [route("a", ...trips)], ["rest", "none"]))).toEqual(new Set(["twice", "rest"]));
});

test("a stop is late against the last window to have opened, and a pickup against its own", () => {
  const windows = [{ start: at("12:00") }, { start: at("08:00"), end: at("10:00") }];
  const order: Order = { id: "1", location: {}, windows, pickup: { location: {}, windows: [{ end: at("07:00") }] } };
  const stops = [stop("1", "pickup", {}, "07:05"), ...["10:00", "10:30", "13:00"].map((time) => stop("1", "deliver", {}, time))];
  const visits = visitsOf(dutiesOf(plan(1, [route("a", trip(stops, { state: "departed" }))]), noFleet), "1");
  expect(visits.map((visit) => lateness(visit, order) / 60_000)).toEqual([5, 0, 30, 0]);
});

test("the peak load follows pickups and collections along the trip", () => {
  const stops = [
    stop("a", "deliver", { kg: 30, constructor: 1 }),
    stop("b", "pickup", { kg: 50 }),
    stop("c", "collect", { kg: 0.1 }),
    stop("b", "deliver", { kg: 50 }),
    stop("d", "deliver", { kg: 0.2 }),
  ];
  expect(peakLoad(trip(stops))).toEqual({ kg: 50.3, constructor: 1 });
});

test("compartments are listed when empty or mixed, and add up to the capacity", () => {
  const compartments = ["front", "rear"].map((id) => ({ id, capacity: { l: 10 } }));
  const type = { id: "tanker", depot: "hub", capacity: { kg: 5 }, compartments };
  const mixed = ["diesel", "petrol"].map((product) => ({ id: "rear", product, quantity: { l: 6 }, orders: [] }));
  expect(holdsOf(trip([], { compartments: mixed }), type)).toMatchObject([
    { id: "front", products: [], fill: { share: 0 } },
    { id: "rear", products: ["diesel", "petrol"], fill: { share: 1.2 } },
  ]);
  expect(fillOf({ l: 15, kg: 1 }, capacityOf(type))).toEqual({ share: 0.75, dimension: "l", amount: 15, limit: 20 });
});
