import type { Held, Plan, Stamp } from "../api/types";
import { dotted, money } from "../text/words";

export interface Waiting {
  order: string;
  vehicle: string;
  held: Held;
}

/** The orders whose hold has not ended, the most pressing first. */
export function waitingIn({ routes, now }: Plan): Waiting[] {
  const all = routes.flatMap(({ vehicle, trips }) =>
    trips
      .flatMap(({ stops }) => stops)
      .flatMap(({ order, held }) => (order !== undefined && held && isOn(held, now) ? [{ order, vehicle, held }] : [])),
  );
  const limit = ({ held }: Waiting): number => (held.can_wait_until ? Date.parse(held.can_wait_until) : Number.MAX_SAFE_INTEGER);
  return [...new Map(all.map((entry) => [entry.order, entry])).values()].sort((a, b) => limit(a) - limit(b));
}

export const isOn = ({ until }: Held, now: Stamp): boolean => Date.parse(until) > Date.parse(now);

/** Why an order waits, with its times as `when` writes them. */
export function heldText({ until, can_wait_until, expected_saving }: Held, when: (at: Stamp) => string): string {
  return dotted(
    `Waits until ${when(until)} for orders to come`,
    expected_saving !== undefined && `expected to save ${money(expected_saving)}`,
    can_wait_until && `can wait until ${when(can_wait_until)}`,
  );
}
