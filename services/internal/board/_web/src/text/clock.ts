import type { Stamp, TimeWindow } from "../api/types";

export const minute = 60_000;
export const hour = 60 * minute;
export const day = 24 * hour;

type Instant = number | Stamp;

const weekdays = ["Sun", "Mon", "Tue", "Wed", "Thu", "Fri", "Sat"];
const months = ["Jan", "Feb", "Mar", "Apr", "May", "Jun", "Jul", "Aug", "Sep", "Oct", "Nov", "Dec"];

function offsetFormat(timeZone: string): Intl.DateTimeFormat | undefined {
  try {
    return new Intl.DateTimeFormat("en", { timeZone, timeZoneName: "longOffset" });
  } catch {
    return undefined;
  }
}

/** Tells the time in a region's zone, wherever the browser is. */
export class Clock {
  /** UTC if the browser does not know the region's. */
  readonly zone: string;
  private readonly format: Intl.DateTimeFormat | undefined;
  private readonly offsets = new Map<number, number>();

  constructor(zone: string) {
    this.format = offsetFormat(zone);
    this.zone = this.format ? zone : "UTC";
  }

  /** Milliseconds ahead of UTC. Intl is slow, and zones change only on the quarter hour. */
  offset(at: number): number {
    const quarter = Math.floor(at / (15 * minute));
    let offset = this.offsets.get(quarter);
    if (offset === undefined) {
      const [, sign, hours = 0, minutes = 0] = this.format?.format(at).match(/GMT([+-])(\d+):(\d+)/) ?? [];
      offset = (sign === "-" ? -1 : 1) * (Number(hours) * hour + Number(minutes) * minute);
      this.offsets.set(quarter, offset);
    }
    return offset;
  }

  /** A date whose UTC fields are what the region's clocks show. */
  private face(at: Instant): Date {
    const ms = typeof at === "number" ? at : Date.parse(at);
    return new Date(ms + this.offset(ms));
  }

  time(at: Instant): string {
    return this.face(at).toISOString().slice(11, 16);
  }

  date(at: Instant): string {
    const face = this.face(at);
    return `${weekdays[face.getUTCDay()]} ${face.getUTCDate()} ${months[face.getUTCMonth()]}`;
  }

  dateWithYear(at: Instant): string {
    return `${this.date(at)} ${this.face(at).getUTCFullYear()}`;
  }

  /** The time, with its date unless that is today's. */
  when(at: Instant, today: Instant): string {
    return this.dateWithYear(at) === this.dateWithYear(today) ? this.time(at) : `${this.date(at)} ${this.time(at)}`;
  }

  windows(windows: TimeWindow[], today: Instant): string {
    const text = ({ start, end }: TimeWindow): string => {
      if (start && end) return `${this.when(start, today)}–${this.when(end, start)}`;
      if (start) return `from ${this.when(start, today)}`;
      return end ? `by ${this.when(end, today)}` : "any time";
    };
    return windows.map(text).join(", ");
  }
}

export function durationText(ms: number): string {
  const minutes = Math.round(ms / minute);
  if (minutes < 1) return `${Math.round(ms / 1000)} s`;
  if (minutes < 60) return `${minutes} min`;
  return `${Math.floor(minutes / 60)} h${minutes % 60 ? ` ${minutes % 60} min` : ""}`;
}
