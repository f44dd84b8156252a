import type { Consignment, Day, LevelPlan } from "../../api/levels";
import { addDays } from "../../text/days";
import { byName, label } from "../../text/words";
import type { Phase } from "../Grid";

export const costParts = ["ownership", "tours", "stops", "deliveries", "holding"] as const;

export interface Assignment {
  customer: string;
  vehicle: string;
  every_weeks: number;
  week_offset?: number;
  weekdays: string[];
  lot: number;
}

/** A fleet, and how it serves the customers. */
export interface Layout {
  vehicles: { type: string; count: number }[];
  cost: Record<"total" | (typeof costParts)[number], number>;
  assignments: Assignment[];
  unserved: { customer: string; reason: string }[];
}

export interface FleetVisit extends Consignment {
  date: Day;
  customer: string;
  vehicle: string;
  extra?: boolean;
}

export interface FleetPlan extends LevelPlan, Layout {
  week: number;
  free_from: Day;
  recommendation?: Layout;
  visits: FleetVisit[];
  stocks: { customer: string; demand_per_year: number; quantity: number; owed?: number }[];
}

export function phaseOf({ today, free_from }: FleetPlan, date: Day): Phase {
  return date < today ? "past" : date < free_from ? "frozen" : "planned";
}

/** Today, and the working days from the first visit to the last. */
export function daysOf({ today, visits }: Pick<FleetPlan, "today" | "visits">): Day[] {
  const marked = new Set([today, ...visits.map(({ date }) => date)]);
  const [first = today, ...rest] = [...marked].sort();
  const days: Day[] = [];
  for (let date = first; date <= (rest.at(-1) ?? first); date = addDays(date, 1)) {
    if (marked.has(date) || new Date(date).getUTCDay() % 6 !== 0) days.push(date);
  }
  return days;
}

/** Those that are owned, idle or not, and those that were when they had a visit. */
export function vehiclesOf({ vehicles, visits }: FleetPlan): string[] {
  const owned = vehicles.flatMap(({ type, count }) => Array.from({ length: count }, (_, index) => `${type}-${index + 1}`));
  return [...new Set([...owned, ...visits.map(({ vehicle }) => vehicle)])].sort(byName);
}

export function patternText({ every_weeks, weekdays }: Assignment): string {
  if (weekdays.length === 5) return "Every weekday";
  const days = weekdays.map(label).join(", ");
  return every_weeks === 1 ? `Every ${days}` : `${days}, every ${every_weeks} weeks`;
}

/** The pattern's first day from today on, which tells its week better than an offset would. */
export function nextDay({ today, week }: Pick<FleetPlan, "today" | "week">, pattern: Assignment): Day | undefined {
  const names = ["mon", "tue", "wed", "thu", "fri"];
  const sinceMonday = (new Date(today).getUTCDay() + 6) % 7;
  for (let at = sinceMonday; at < sinceMonday + 7 * pattern.every_weeks; at++) {
    const due = (week + Math.floor(at / 7)) % pattern.every_weeks === (pattern.week_offset ?? 0);
    if (due && pattern.weekdays.includes(names[at % 7] ?? "")) return addDays(today, at - sinceMonday);
  }
  return undefined;
}

/** The customers that one layout serves and the other does not. */
export function servedOnlyBy(one: Layout, other: Layout): string[] {
  const served = new Set(other.assignments.map(({ customer }) => customer));
  return one.assignments
    .map(({ customer }) => customer)
    .filter((customer) => !served.has(customer))
    .sort(byName);
}
