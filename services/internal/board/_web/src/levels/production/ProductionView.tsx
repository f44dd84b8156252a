import { useSignal } from "@preact/signals";
import type { VNode } from "preact";
import { spanText } from "../../text/days";
import { figure, hours, money, percent } from "../../text/words";
import { CostFigure, Figure } from "../../widgets/Figure";
import { Tabs } from "../../widgets/Tabs";
import { leftOutTab, sum, type ViewProps } from "../parts";
import type { ProductionPlan } from "./plan";
import { Schedule } from "./Schedule";
import { Shortage, Unmet } from "./Shortage";

export function ProductionView({ desk, plan }: ViewProps<ProductionPlan>): VNode {
  const tab = useSignal("Schedule");
  const planned = plan.periods.filter(({ state }) => state === "planned");
  const [first, last] = [planned[0], planned.at(-1)];
  // The past's arrears are carried into the later periods, if they still stand.
  const owed = plan.periods.flatMap(({ state, unmet }) => (state === "past" ? [] : unmet));
  return (
    <>
      <dl class="summary">
        <Figure name="Planned periods" note={first && last && spanText(first.start, last.end)}>
          {figure(planned.length)}
        </Figure>
        <Figure name="Plant hours" note={`of ${hours(sum(planned, (period) => period.plant_hours))}`}>
          {hours(sum(planned, (period) => period.hours_used))}
        </Figure>
        <Figure name="Gap" note={`to the bound of ${money(plan.bound)}`}>
          {percent(plan.gap_pct)}
        </Figure>
        <CostFigure name="Cost" cost={plan.cost} />
      </dl>
      <Shortage
        plan={plan}
        onList={() => {
          tab.value = "Unmet demand";
        }}
      />
      <Tabs
        chosen={tab}
        tabs={[
          { name: "Schedule", content: <Schedule desk={desk} plan={plan} /> },
          { name: "Unmet demand", count: owed.length, tone: plan.shortage ? "bad" : "warn", content: <Unmet plan={plan} /> },
          leftOutTab(plan),
        ]}
      />
    </>
  );
}
