import type { Consignment, Day, LevelPlan } from "../../api/levels";
import { spanText } from "../../text/days";
import { byName } from "../../text/words";
import type { Phase } from "../Grid";

export interface Holding {
  /** The plant, if absent. */
  depot?: string;
  customer?: string;
  product: string;
  quantity: number;
}

export type Delivery = Holding & Consignment;

export interface Period {
  start: Day;
  end: Day;
  state: Phase;
  plant_hours: number;
  hours_used: number;
  production: { product: string; quantity: number; made?: number }[];
  deliveries: Delivery[];
  /** Still owed at its end, so the same goods may be listed in several periods. */
  unmet: Holding[];
  stock: Holding[];
}

export interface ProductionPlan extends LevelPlan {
  cost: { total: number } & Record<string, number>;
  bound: number;
  gap_pct: number;
  shortage?: { period: Day; missing_hours: number };
  periods: Period[];
}

export const periodText = ({ start, end }: Period): string => spanText(start, end);

export type Measure = "run" | "made" | "deliveries" | "delivered" | "unmet" | "plantStock" | "depotStock";

/** A product's sums in a period. One that has nothing to add up is absent, which is not a report of 0. */
export type Tally = Partial<Record<Measure, number>>;

/** The products by name, each with a tally for each period. */
export function talliesOf(periods: Period[]): [string, Tally[]][] {
  const products = new Map<string, Tally[]>();
  for (const [index, { production, deliveries, unmet, stock }] of periods.entries()) {
    const add = (product: string, measure: Measure, amount: number | undefined): void => {
      const tallies = products.get(product) ?? periods.map((): Tally => ({}));
      products.set(product, tallies);
      const tally = tallies[index];
      if (tally && amount !== undefined) tally[measure] = (tally[measure] ?? 0) + amount;
    };
    for (const { product, quantity, made } of production) {
      add(product, "run", quantity || undefined);
      add(product, "made", made);
    }
    for (const { product, quantity, delivered } of deliveries) {
      add(product, "deliveries", quantity);
      add(product, "delivered", delivered);
    }
    for (const { product, quantity } of unmet) add(product, "unmet", quantity);
    for (const { product, quantity, depot } of stock) add(product, depot === undefined ? "plantStock" : "depotStock", quantity);
  }
  return [...products].sort(([a], [b]) => byName(a, b));
}
