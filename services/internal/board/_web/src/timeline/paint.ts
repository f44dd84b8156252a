import type { Order } from "../api/types";
import { lateness, type Run, type Span, spanOf, type Visit, windowAt, windowsOf } from "../plan/schedule";
import { minute } from "../text/clock";
import { font, ink, type Pen } from "../widgets/canvas";

export const rowHeight = 34;

/** One row of the timeline, to be drawn on. */
export interface Strip {
  pen: Pen;
  width: number;
  span: Span;
  colour: string;
  order(id: string | undefined): Order | undefined;
}

const windowLanes = 4;
/** The windows of more stops would be a blur, so only those are drawn that close soon after their stop. */
const mostWindows = 16;
const soonMs = 15 * minute;

/** Kept near the strip, as an open window has no end. */
function xOf({ span: [from, to], width }: Strip, at: number): number {
  return Math.max(-8, Math.min(width + 8, ((at - from) / (to - from)) * width));
}

function bar(strip: Strip, [from, to]: Span, y: number, height: number, alpha: number, colour = strip.colour, least = 0): void {
  const { pen } = strip;
  const x = xOf(strip, from);
  pen.globalAlpha = alpha;
  pen.fillStyle = colour;
  pen.fillRect(x, y, Math.max(least, xOf(strip, to) - x), height);
}

function colourOf(strip: Strip, visit: Visit): string {
  if (visit.number === 0) return ink.rest;
  return lateness(visit, strip.order(visit.stop.order)) > 0 ? ink.bad : strip.colour;
}

/** A vehicle's trips as bars with their stops, and beneath them each stop's window with a dot where service starts. */
export function paintRuns(strip: Strip, runs: Run[]): void {
  const { pen } = strip;
  pen.font = font(10, 700);
  pen.textAlign = "center";
  pen.textBaseline = "middle";
  const few = runs.reduce((sum, run) => sum + run.visits.length, 0) <= mostWindows;
  let lane = 0;
  for (const { trip, depart, back, visits } of runs) {
    if (back < strip.span[0] || depart > strip.span[1]) continue;
    bar(strip, [depart, back], 4, 16, trip.state === "departed" ? 0.36 : 0.16);
    for (const visit of visits) {
      const colour = colourOf(strip, visit);
      if (visit.start > visit.arrive) {
        bar(strip, [visit.arrive, visit.start], 4, 16, 0.75, ink.paper);
        bar(strip, [visit.arrive, visit.start], 11.5, 1, 0.6);
      }
      bar(strip, [visit.start, visit.leave], 4, 16, 1, colour, 2);
      const [left, right] = [xOf(strip, visit.start), xOf(strip, visit.leave)];
      const text = visit.number > 0 ? String(visit.number) : "break";
      pen.fillStyle = ink.paper;
      if (right - left > 6.5 * text.length + 2) pen.fillText(text, (left + right) / 2, 12.5);

      const window = windowAt(windowsOf(visit.stop, strip.order(visit.stop.order)), visit.start);
      if (!window || (!few && window[1] - visit.start > soonMs)) continue;
      const y = 22 + 3 * (lane++ % windowLanes);
      // What is left of the window matters most.
      bar(strip, window, y, 1, 0.16, colour);
      bar(strip, [Math.min(visit.start, window[1]), window[1]], y, 1, 0.45, colour);
      bar(strip, [window[1], window[1]], y - 1, 3, 1, colour, 1);
      bar(strip, [visit.start, visit.start], y - 1, 3, 1, colour, 3);
    }
  }
}

/** One stop within its windows. */
export function paintVisit(strip: Strip, visit: Visit): void {
  const colour = colourOf(strip, visit);
  for (const [opens, closes] of windowsOf(visit.stop, strip.order(visit.stop.order)).map(spanOf)) {
    bar(strip, [opens, closes], 7, 20, 0.13);
    for (const edge of [opens, closes]) bar(strip, [edge, edge], 7, 20, 0.6, strip.colour, 1);
  }
  const late = lateness(visit, strip.order(visit.stop.order));
  bar(strip, [visit.start - late, visit.start], 16, 2, 1, ink.bad);
  bar(strip, [visit.arrive, visit.start], 16.5, 1, 0.8, colour);
  bar(strip, [visit.start, visit.leave], 10, 14, 1, colour, 3);
}

/** The stop at or just beside a time. */
export function visitAt(visits: Visit[], at: number, reachMs: number): Visit | undefined {
  const gap = (visit: Visit): number => Math.max(0, visit.start - at, at - visit.leave);
  return visits.filter((visit) => gap(visit) <= reachMs).sort((a, b) => gap(a) - gap(b))[0];
}
