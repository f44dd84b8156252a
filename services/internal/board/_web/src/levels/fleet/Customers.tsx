import type { VNode } from "preact";
import { useMemo } from "preact/hooks";
import { dayText } from "../../text/days";
import { byName, figure, label } from "../../text/words";
import { Badge } from "../../widgets/bits";
import { Listing } from "../../widgets/Listing";
import { type FleetPlan, nextDay, patternText, servedOnlyBy } from "./plan";

/** The server keeps no stock for a customer until its first visit is frozen. */
function stockText(quantity: number | undefined): string {
  return quantity === undefined ? "–" : quantity < 0 ? `${figure(-quantity)} owed` : figure(quantity);
}

export function Customers({ plan }: { plan: FleetPlan }): VNode {
  const customers = useMemo(() => {
    const stocks = new Map(plan.stocks.map(({ customer, quantity, owed = 0 }) => [customer, quantity - owed]));
    return plan.assignments
      .map((pattern) => ({ ...pattern, next: nextDay(plan, pattern), stock: stocks.get(pattern.customer) }))
      .sort((a, b) => byName(a.customer, b.customer));
  }, [plan]);
  return (
    <Listing
      label="Customers"
      items={customers}
      nothing="No customer is served."
      keyOf={({ customer }) => customer}
      columns={[
        { name: "Customer", share: 1.5, text: ({ customer }) => customer },
        { name: "Vehicle", text: ({ vehicle }) => vehicle },
        { name: "Pattern", share: 1.5, text: (pattern) => patternText(pattern) },
        { name: "Next by pattern", text: ({ next }) => next && dayText(next) },
        { name: "Lot", share: 0.6, numeric: true, text: ({ lot }) => figure(lot) },
        {
          name: "Stock this morning",
          numeric: true,
          text: ({ stock }) => stockText(stock),
          cell: ({ stock }) =>
            stock !== undefined && stock < 0 ? <Badge tone="warn">{stockText(stock)}</Badge> : stockText(stock),
        },
      ]}
    />
  );
}

const reasons = new Map([
  ["too_large", "Even a daily lot fits no owned vehicle"],
  ["no_room", "No owned vehicle has room"],
]);

export function Unserved({ plan }: { plan: FleetPlan }): VNode {
  const customers = useMemo(() => plan.unserved.toSorted((a, b) => byName(a.customer, b.customer)), [plan]);
  const added = useMemo(() => new Set(servedOnlyBy(plan.recommendation ?? plan, plan)), [plan]);
  const why = (reason: string): string =>
    plan.vehicles.length === 0 ? "No vehicle is owned" : (reasons.get(reason) ?? label(reason));
  return (
    <Listing
      label="Unserved customers"
      items={customers}
      nothing="Every customer is served."
      columns={[
        { name: "Customer", text: ({ customer }) => customer },
        { name: "Reason", share: 1.5, text: ({ reason }) => why(reason) },
        {
          name: "With the recommendation",
          text: ({ customer }) => (added.has(customer) ? "Served" : plan.recommendation ? "Still unserved" : "–"),
        },
      ]}
    />
  );
}
