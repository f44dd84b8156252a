import type { Change, Place, Quantity } from "../api/types";

const amounts = new Intl.NumberFormat("en", { maximumFractionDigits: 3 });
const tenths = new Intl.NumberFormat("en", { maximumFractionDigits: 1 });
const hundredths = new Intl.NumberFormat("en", { maximumFractionDigits: 2 });
const cents = new Intl.NumberFormat("en", { minimumFractionDigits: 2, maximumFractionDigits: 2 });

/** Puts van-2 before van-10. */
export const byName: (a: string, b: string) => number = new Intl.Collator("en", { numeric: true }).compare;

export const figure = (value: number): string => amounts.format(value);
export const money = (value: number): string => cents.format(value);
export const kilometres = (metres: number): string => `${tenths.format(metres / 1000)} km`;
export const hours = (value: number): string => `${hundredths.format(value)} h`;
export const percent = (value: number): string => `${hundredths.format(value)}%`;
export const counted = (count: number, noun: string): string => `${figure(count)} ${noun}${count === 1 ? "" : "s"}`;

/** Joins the parts that there are. */
export function dotted(...parts: (string | false | undefined)[]): string {
  return parts.filter(Boolean).join(" · ");
}

/** The first few, and a count of the rest. */
export function someOf(names: string[], most = 6): string {
  return names.slice(0, most).join(", ") + (names.length > most ? ` and ${figure(names.length - most)} more` : "");
}

export function quantityText(quantity: Quantity = {}): string {
  return Object.entries(quantity)
    .map(([dimension, amount]) => `${figure(amount)} ${dimension}`)
    .join(", ");
}

export function placeText({ id, lat, lon, x, y }: Place): string {
  return dotted(id, lat !== undefined && `${lat}, ${lon}`, x !== undefined && `x ${x}, y ${y}`);
}

/** Spells out a code of the server's, whose lists may grow: window_unreachable is "Window unreachable". */
export function label(code: string): string {
  return code.charAt(0).toUpperCase() + code.slice(1).replaceAll("_", " ");
}

/** Lists any JSON as names and texts. */
export function metaEntries(meta: unknown): [string, string][] {
  const text = (value: unknown): string => (typeof value === "string" ? value : JSON.stringify(value));
  if (meta === undefined || meta === null) return [];
  if (typeof meta !== "object" || Array.isArray(meta)) return [["Note", text(meta)]];
  return Object.entries(meta).map(([name, value]) => [name, text(value)]);
}

export function metaText(meta: unknown): string {
  return dotted(...metaEntries(meta).map(([, text]) => text));
}

/** An order is for later if it only waits for the horizon to reach it. */
export function changeText({ change, from, to }: Change, forLater = false): string {
  switch (change) {
    case "assigned":
      return `Assigned to ${to}`;
    case "moved":
      return from && to ? `Moved from ${from} to ${to}` : to ? `Also on ${to}` : `Taken off ${from}`;
    case "unassigned":
      return from ? `Taken off ${from}, now unassigned` : forLater ? "Kept for later" : "Left unassigned";
    case "held":
      return "Held for a fuller trip";
    case "released":
      return "No longer held";
    default:
      return from ? `Off the plan of ${from}` : "Off the plan";
  }
}
