import { expect, test } from "vitest";
import { at, plan, route, trip } from "../plan/samples";
import { dutiesOf } from "../plan/schedule";
import { Clock, hour } from "../text/clock";
import { fittingSpan, ticksOf, zoomed } from "./scale";

test("ticks fall on the region's round hours, before and after a change to summer time", () => {
  const ticks = (zone: string, from: string, hours: number, width: number): string[] => {
    const clock = new Clock(zone);
    return ticksOf([Date.parse(from), Date.parse(from) + hours * hour], width, clock).map((tick) => clock.time(tick));
  };
  expect(ticks("Asia/Kathmandu", at("00:00"), 3, 300)).toEqual(["06:00", "07:00", "08:00"]);
  expect(ticks("Europe/Paris", "2026-03-28T16:00:00Z", 19, 300)).toEqual(["18:00", "00:00", "06:00", "12:00"]);
});

test("the span takes in the present only if the trips are near", () => {
  const duties = dutiesOf(plan(1, [route("a", trip([]))]), { depots: [], types: [], vehicles: [] });
  const spanAt = (now: string): string[] => fittingSpan(duties, Date.parse(at(now))).map((end) => new Clock("UTC").time(end));
  expect([spanAt("01:00"), spanAt("05:15")]).toEqual([
    ["06:30", "09:30"],
    ["05:00", "09:30"],
  ]);
});

test("zooming keeps the time under the pointer in its place", () => {
  expect(zoomed([0, 8 * hour], 0.5, 0.25)).toEqual([hour, 5 * hour]);
});
