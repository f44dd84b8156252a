import type { VNode } from "preact";
import { useMemo } from "preact/hooks";
import { dayText } from "../../text/days";
import { counted, figure, hours, label, someOf } from "../../text/words";
import { Listing } from "../../widgets/Listing";
import { type Period, type ProductionPlan, periodText, talliesOf } from "./plan";

function owedText(period: Period): string {
  const goods = talliesOf([period]).flatMap(([product, [tally]]) => (tally?.unmet ? `${figure(tally.unmet)} ${product}` : []));
  const customers = new Set(period.unmet.map(({ customer }) => customer));
  return `Unmet at the end of ${periodText(period)}: ${someOf(goods)}, for ${counted(customers.size, "customer")}.`;
}

export function Shortage({ plan: { shortage, periods }, onList }: { plan: ProductionPlan; onList(): void }): VNode | null {
  if (!shortage) return null;
  const short = periods.find(({ start }) => start === shortage.period);
  const owing = periods.filter(({ start, unmet }) => start >= shortage.period && unmet.length > 0);
  const [first, last] = [owing[0], owing.at(-1)];
  const recovered = last && periods[periods.indexOf(last) + 1];
  return (
    <div class="callout bad shortage" role="alert">
      <p>
        <b>
          Shortage: the plant lacks {hours(shortage.missing_hours)} by the end of{" "}
          {short ? periodText(short) : dayText(shortage.period)}
        </b>
        {first && `${owedText(first)} `}
        {first &&
          (recovered ? `All is made up by the end of ${periodText(recovered)}.` : "The plan ends with demand still unmet.")}
      </p>
      <button type="button" class="danger" onClick={onList}>
        List the unmet demand
      </button>
    </div>
  );
}

export function Unmet({ plan }: { plan: ProductionPlan }): VNode {
  const owed = useMemo(
    () => plan.periods.flatMap((period) => (period.state === "past" ? [] : period.unmet.map((goods) => ({ ...goods, period })))),
    [plan],
  );
  return (
    <Listing
      label="Unmet demand"
      items={owed}
      nothing="All demand is met in its period."
      columns={[
        { name: "At the end of", text: ({ period }) => `${periodText(period)} · ${label(period.state)}` },
        { name: "Customer", text: ({ customer }) => customer },
        { name: "Product", text: ({ product }) => product },
        { name: "Still owed", numeric: true, text: ({ quantity }) => figure(quantity) },
      ]}
    />
  );
}
