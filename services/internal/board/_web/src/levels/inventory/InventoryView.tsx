import { useSignal } from "@preact/signals";
import type { VNode } from "preact";
import { addDays, dayText, spanText } from "../../text/days";
import { counted, figure, money, someOf } from "../../text/words";
import { Figure } from "../../widgets/Figure";
import { Tabs } from "../../widgets/Tabs";
import { leftOutTab, type ViewProps } from "../parts";
import type { InventoryPlan } from "./plan";
import { Stocks } from "./Stocks";
import { workTabs } from "./Work";

export function InventoryView({ desk, plan }: ViewProps<InventoryPlan>): VNode {
  const tab = useSignal("Stock");
  const { search, shortages } = plan;
  const ahead = plan.days.filter(({ state }) => state !== "past");
  const planned = ahead.filter(({ state }) => state === "planned");
  const searched = search && `over the ${counted(search.days.length, "day")} searched`;
  return (
    <>
      <dl class="summary">
        <Figure name="Planned days" note={planned[0] && spanText(planned[0].date, addDays(planned[0].date, planned.length))}>
          {figure(planned.length)}
        </Figure>
        <Figure name="Stores that run short" note={`of ${figure(plan.stores.length)}`} tone={shortages.length > 0 && "bad"}>
          {figure(shortages.length)}
        </Figure>
        {search?.profit !== undefined && <Figure name="Profit">{money(search.profit)}</Figure>}
        <Figure name="Logistics cost" note={searched}>
          {money(search?.cost.logistics ?? 0)}
        </Figure>
      </dl>
      <Warning plan={plan} />
      <Tabs
        chosen={tab}
        tabs={[{ name: "Stock", content: <Stocks plan={plan} /> }, ...workTabs(desk, ahead), leftOutTab(plan)]}
      />
    </>
  );
}

function Warning({ plan: { shortages, dimension } }: { plan: InventoryPlan }): VNode | null {
  const [first, ...others] = shortages;
  if (!first) return null;
  return (
    <div class="callout bad shortage" role="alert">
      <p>
        <b>
          Shortage: {first.place} lacks {figure(first.quantity)} {dimension} of {first.good} on {dayText(first.date)}
        </b>
        {others.length > 0 &&
          `Also short: ${someOf(others.map(({ place, good, date }) => `${place} of ${good} on ${dayText(date)}`))}.`}
      </p>
    </div>
  );
}
