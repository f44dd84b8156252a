import type { Consignment, Day, LevelPlan } from "../../api/levels";
import { byName } from "../../text/words";
import type { Phase } from "../Grid";

interface Slot {
  place: string;
  good: string;
}

export interface Store extends Slot {
  role: "site" | "retailer" | "carrier";
  safety_stock?: number;
  max?: number;
}

export interface Shortage extends Slot {
  date: Day;
  quantity: number;
}

export interface Move extends Slot {
  quantity: number;
  delivered?: number;
}

export interface Workday {
  date: Day;
  state: Phase;
  released: boolean;
  deliveries: (Slot & Consignment & { depot: string })[];
  hires: { truck: string; new?: boolean }[];
  bookings: { contract: string; pickups: Move[]; deliveries: Move[] }[];
  stock: (Slot & { stock: number; short?: number })[];
}

export interface InventoryPlan extends LevelPlan {
  dimension: string;
  stores: Store[];
  shortages: Shortage[];
  days: Workday[];
  search?: { profit?: number; cost: { logistics: number }; days: unknown[] };
}

/** A store's closing stock on each of the plan's days, and what it lacks then. */
export interface Projection extends Store {
  key: string;
  points: { stock: number; short: number }[];
  shortage?: Shortage;
}

const keyOf = ({ place, good }: Slot): string => `${place}\t${good}`;

const roles = ["site", "carrier", "retailer"];

/** Those that run short come first, by date. */
export function projectionsOf(plan: Pick<InventoryPlan, "stores" | "shortages" | "days">): Projection[] {
  const all = new Map<string, Projection>();
  for (const store of plan.stores) {
    all.set(keyOf(store), { ...store, key: keyOf(store), points: plan.days.map(() => ({ stock: 0, short: 0 })) });
  }
  plan.days.forEach((day, at) => {
    for (const { stock, short = 0, ...slot } of day.stock) all.get(keyOf(slot))?.points.splice(at, 1, { stock, short });
  });
  for (const shortage of plan.shortages) Object.assign(all.get(keyOf(shortage)) ?? {}, { shortage });
  const urgency = ({ shortage }: Projection): string => shortage?.date ?? "never";
  return [...all.values()].sort(
    (a, b) => byName(urgency(a), urgency(b)) || roles.indexOf(a.role) - roles.indexOf(b.role) || byName(a.key, b.key),
  );
}
