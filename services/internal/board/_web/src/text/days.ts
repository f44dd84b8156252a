import type { Day } from "../api/levels";
import { Clock, day } from "./clock";

/** A day has no zone of its own, and JavaScript reads it as midnight in UTC. */
const calendar = new Clock("UTC");

export const dayText = (date: Day): string => calendar.date(date);

export const addDays = (date: Day, days: number): Day => new Date(Date.parse(date) + days * day).toISOString().slice(0, 10);

/** The end is the day after the last. */
export function spanText(start: Day, end: Day): string {
  const last = addDays(end, -1);
  return last === start ? dayText(start) : `${dayText(start)} – ${dayText(last)}`;
}
