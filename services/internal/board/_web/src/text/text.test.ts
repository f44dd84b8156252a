import { expect, test } from "vitest";
import type { Arrival, Story } from "../api/types";
import { Clock } from "./clock";
import { tell } from "./story";
import { metaEntries } from "./words";

test("times are the region's, also across a change to summer time and in a zone of odd minutes", () => {
  const paris = new Clock("Europe/Paris");
  expect(["2026-03-29T00:59:00Z", "2026-03-29T01:00:00Z"].map((at) => paris.time(at))).toEqual(["01:59", "03:00"]);
  expect(new Clock("Asia/Kathmandu").time("2026-03-02T00:00:00Z")).toBe("05:45");
  expect(new Clock("America/St_Johns").dateWithYear("2026-01-01T03:00:00Z")).toBe("Wed 31 Dec 2025");
});

test("a zone that the browser lacks gives UTC, and says so", () => {
  const clock = new Clock("Mars/Olympus");
  expect([clock.zone, clock.time("2026-03-02T08:00:00+01:00")]).toEqual(["UTC", "07:00"]);
});

test("a window names its day only if that is not today", () => {
  const windows = [{ end: "2026-03-02T15:00:00Z" }, { start: "2026-03-03T13:00:00Z", end: "2026-03-03T15:00:00Z" }];
  expect(new Clock("America/Bogota").windows(windows, "2026-03-03T04:00:00Z")).toBe("by 10:00, Tue 3 Mar 08:00–10:00");
});

test("meta of any shape can be listed", () => {
  expect(["ring twice", [1], { door: { floor: 2 } }, null].map(metaEntries)).toEqual([
    [["Note", "ring twice"]],
    [["Note", "[1]"]],
    [["door", '{"floor":2}']],
    [],
  ]);
});

test("a story tells what came of each event, who sent it, and why the plan changed", () => {
  const time = "2026-03-02T08:00:00Z";
  const event = (type: string, data: Arrival["sent"]["data"], rest: Partial<Arrival> = {}): Arrival => ({
    sent: { type, source: "erp", data },
    origin: { via: "http" },
    fate: "applied",
    ...rest,
  });
  const moved = { order: "1", change: "moved", from: "a", to: "b", version: 2, causes: null, cause_count: 0 } as const;
  const chapters: Story["chapters"] = [
    { time, event: event("order.upserted", { quantity: { kg: 5 } }) },
    { time, event: event("order.upserted", {}, { fate: "ignored", detail: "a higher revision stands" }) },
    { time, decision: { ...moved, by: "round", saving: 3.5 } },
    { time, decision: { ...moved, by: "repair", causes: [{ id: "e", type: "vehicle.failed", subject: "a" }], cause_count: 3 } },
    { time, event: event("vehicle.departed", { vehicle: "b" }, { origin: { via: "assumed" } }) },
    { time, event: event("order.cancelled", {}, { handover: { level: "fleet", version: 4, why: ["its day is over"] } }) },
    { time, event: event("of.a.later.release", {}) },
  ];
  expect(
    tell({ chapters, refused: null, findings: null }, new Clock("UTC")).map((told) => [told.headline, told.grounds]),
  ).toEqual([
    ["Placed · 5 kg", "From erp"],
    ["Changed", "From erp · Ignored: a higher revision stands"],
    ["Moved from a to b", "The search saved 3.50"],
    ["Moved from a to b", "After a broke down, and 2 other events"],
    ["Left with b", "Assumed from the plan"],
    ["Cancelled", "From fleet plan 4 · its day is over"],
    ["of.a.later.release", "From erp"],
  ]);
});
