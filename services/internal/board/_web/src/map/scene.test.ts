import { expect, test } from "vitest";
import type { Fleet, Trip } from "../api/types";
import { plan, route, stop, trip } from "../plan/samples";
import { dutiesOf } from "../plan/schedule";
import { type Scene, sceneOf } from "./scene";

const [hub, road, home] = [0, 5, 9].map((x) => ({ x, y: 0 }));
const fleet: Fleet = {
  depots: [{ id: "hub", location: hub ?? {} }],
  types: [],
  vehicles: [{ id: "a", type: "a", state: "on_road", location: road }],
};

function scene(live: boolean, ...trips: Trip[]): Scene {
  const duties = dutiesOf(plan(1, [route("a", ...trips)]), fleet);
  return sceneOf({ duties, unassigned: [], depots: fleet.depots, order: () => undefined, live });
}

test("a trip runs from the vehicle, its own start or the depot, to the depot, its own end or nowhere", () => {
  const { tracks } = scene(
    true,
    trip([], { state: "departed" }),
    trip([], { start: home, end: "open" }),
    trip([], { end: home }),
  );
  expect(tracks.map(({ from, to }) => [from, to])).toEqual([
    [road, hub],
    [home, undefined],
    [hub, home],
  ]);
});

test("an earlier version does not show today's positions", () => {
  const { tracks, marks } = scene(false, trip([stop("1")], { state: "departed" }));
  expect([tracks[0]?.from, marks.map(({ kind }) => kind)]).toEqual([undefined, ["stop", "depot"]]);
});

test("a place with only an id is counted and left out", () => {
  const { surface, unplaced, tracks } = scene(true, trip([{ ...stop("1"), location: { id: "shop" } }, stop("2")]));
  expect([surface, unplaced, tracks[0]?.through.length]).toEqual(["plane", 1, 1]);
});
