import type { VNode } from "preact";
import type { Consignment, LevelPlan } from "../api/levels";
import type { Desk } from "../state/desk";
import { figure, label } from "../text/words";
import { Badge } from "../widgets/bits";
import { Listing } from "../widgets/Listing";
import type { Tab } from "../widgets/Tabs";

export interface ViewProps<Plan extends LevelPlan> {
  desk: Desk;
  plan: Plan;
}

export function sum<Item>(items: Item[], of: (item: Item) => number): number {
  return items.reduce((total, item) => total + of(item), 0);
}

/** What came of a consignment, once that is known. */
export function Outcome({ of: { quantity, delivered } }: { of: Omit<Consignment, "order"> }): VNode | null {
  if (delivered === undefined) return null;
  if (delivered === 0) return <Badge tone="bad">Not delivered</Badge>;
  return <Badge tone={delivered < quantity ? "warn" : "good"}>{figure(delivered)} delivered</Badge>;
}

export function leftOutTab({ left_out }: LevelPlan): Tab {
  return {
    name: "Left out",
    count: left_out.length,
    content: (
      <Listing
        label="Left out"
        items={left_out}
        nothing="The plan takes account of all that was sent."
        columns={[
          { name: "Customer", text: ({ customer }) => customer },
          { name: "Product", text: ({ product }) => product },
          { name: "Reason", share: 1.3, text: ({ reason }) => label(reason) },
          { name: "Detail", share: 4, text: ({ detail }) => detail },
        ]}
      />
    ),
  };
}
