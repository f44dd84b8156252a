import { expect, test } from "vitest";
import { spanText } from "../text/days";
import { type Assignment, daysOf, nextDay } from "./fleet/plan";
import { type Period, talliesOf } from "./production/plan";

test("a pattern's next day counts weeks as the server does", () => {
  // A Wednesday of an odd week.
  const plan = { today: "2026-03-04", week: 2931 };
  const next = (weekday: string, every_weeks: number, week_offset?: number): string | undefined => {
    const pattern: Assignment = { customer: "inn", vehicle: "van-1", lot: 1, weekdays: [weekday], every_weeks, week_offset };
    return nextDay(plan, pattern);
  };
  expect(next("wed", 1)).toBe("2026-03-04");
  expect(next("wed", 2)).toBe("2026-03-11");
  expect(next("tue", 2, 1)).toBe("2026-03-17");
});

test("the calendar skips a weekend, unless today is in it", () => {
  const visits = ["2026-03-05", "2026-03-09"].map((date) => ({
    date,
    customer: "inn",
    vehicle: "van-1",
    order: date,
    quantity: 1,
  }));
  expect(daysOf({ today: "2026-03-05", visits })).toEqual(["2026-03-05", "2026-03-06", "2026-03-09"]);
  expect(daysOf({ today: "2026-03-08", visits })).toEqual(["2026-03-05", "2026-03-06", "2026-03-08", "2026-03-09"]);
});

test("a period is named by its first and last days", () => {
  expect(spanText("2026-02-28", "2026-03-01")).toBe("Sat 28 Feb");
  expect(spanText("2026-03-02", "2026-03-09")).toBe("Mon 2 Mar – Sun 8 Mar");
});

test("a tally tells a report of nothing from no report", () => {
  const period: Period = {
    start: "2026-03-02",
    end: "2026-03-03",
    state: "past",
    plant_hours: 8,
    hours_used: 1,
    production: [{ product: "milk", quantity: 9, made: 0 }],
    deliveries: [2, 3].map((quantity) => ({ product: "milk", quantity, order: `SO-${quantity}` })),
    unmet: [],
    stock: [{ product: "milk", quantity: 4, depot: "north" }],
  };
  expect(talliesOf([period])).toEqual([["milk", [{ run: 9, made: 0, deliveries: 5, depotStock: 4 }]]]);
});
