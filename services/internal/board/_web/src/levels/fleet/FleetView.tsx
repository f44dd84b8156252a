import { useSignal } from "@preact/signals";
import type { VNode } from "preact";
import { figure } from "../../text/words";
import { Tabs } from "../../widgets/Tabs";
import { leftOutTab, type ViewProps } from "../parts";
import { Calendar } from "./Calendar";
import { Comparison } from "./Comparison";
import { Customers, Unserved } from "./Customers";
import type { FleetPlan } from "./plan";
import { Recommendation } from "./Recommendation";

export function FleetView({ desk, plan }: ViewProps<FleetPlan>): VNode {
  const tab = useSignal("Calendar");
  const { assignments, unserved, recommendation } = plan;
  return (
    <div class="fleet">
      <section class="panel-body" aria-label="Vehicles and costs">
        <h2>{recommendation ? "Owned and recommended" : "The fleet"}</h2>
        {unserved.length > 0 && (
          <p class="callout warn">
            {plan.vehicles.length === 0
              ? "No vehicle is owned yet, so nobody is visited."
              : `The owned fleet leaves ${figure(unserved.length)} of ${figure(assignments.length + unserved.length)} customers unserved.`}
          </p>
        )}
        <Comparison owned={plan} recommended={recommendation} />
        <Recommendation desk={desk} plan={plan} />
      </section>
      <div class="panel">
        <Tabs
          chosen={tab}
          tabs={[
            { name: "Calendar", content: <Calendar desk={desk} plan={plan} /> },
            { name: "Customers", count: assignments.length, tone: "plain", content: <Customers plan={plan} /> },
            { name: "Unserved", count: unserved.length, content: <Unserved plan={plan} /> },
            leftOutTab(plan),
          ]}
        />
      </div>
    </div>
  );
}
