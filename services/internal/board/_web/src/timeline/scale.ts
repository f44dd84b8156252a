import type { Duty, Span } from "../plan/schedule";
import { type Clock, day, hour, minute } from "../text/clock";

const shortest = 20 * minute;

/** The span that holds all trips, and the present unless they are far from it. It moves only by the half hour. */
export function fittingSpan(duties: Duty[], now: number): Span {
  let [first, last] = [Infinity, -Infinity];
  for (const run of duties.flatMap((duty) => duty.runs)) {
    // What a departed trip has behind it is no longer in the plan.
    first = Math.min(first, Math.max(run.depart, now));
    last = Math.max(last, run.back);
  }
  if (first === Infinity) [first, last] = [now, now + 4 * hour];
  if (first - now < 3 * hour) first = now;
  const step = 30 * minute;
  const margin = Math.max(10 * minute, (last - first) / 50);
  return [Math.floor((first - margin) / step) * step, Math.ceil((Math.max(last, first + hour) + margin) / step) * step];
}

/** Stretches a span about a point, which is given as a share of its length. */
export function zoomed([from, to]: Span, factor: number, about = 0.5): Span {
  const length = Math.min(60 * day, Math.max(shortest, (to - from) * factor));
  const start = from + (to - from - length) * about;
  return [start, start + length];
}

export function shifted([from, to]: Span, share: number): Span {
  return [from + (to - from) * share, to + (to - from) * share];
}

const steps = [...[5, 10, 15, 30].map((n) => n * minute), ...[1, 2, 3, 6, 12].map((n) => n * hour), day, 2 * day, 7 * day];

/** Round times on the region's clocks, far enough apart for their labels. */
export function ticksOf([from, to]: Span, width: number, clock: Clock): number[] {
  const step = steps.find((step) => (step / (to - from)) * width >= 72) ?? 14 * day;
  // By the hour at most, since a change to summer time moves the round times.
  const stride = Math.min(step, hour);
  const ticks: number[] = [];
  for (let at = Math.ceil((from + clock.offset(from)) / stride) * stride - clock.offset(from); at <= to; at += stride) {
    if ((at + clock.offset(at)) % step === 0) ticks.push(at);
  }
  return ticks;
}
