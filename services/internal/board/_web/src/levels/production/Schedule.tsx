import type { VNode } from "preact";
import { useMemo, useRef, useState } from "preact/hooks";
import { counted, figure, hours } from "../../text/words";
import { Filter, matches } from "../../widgets/Filter";
import { usePage } from "../../widgets/Pager";
import { Grid, PhaseHead } from "../Grid";
import type { ViewProps } from "../parts";
import { useProgress } from "../progress";
import { type Choice, Deliveries } from "./Deliveries";
import { type Measure, type Period, type ProductionPlan, periodText, type Tally, talliesOf } from "./plan";

const productsAPage = 10;

interface Row {
  measure: Measure;
  name: string;
  /** Else it appears only if it has a figure. */
  always?: boolean;
  /** What it is a report of, and is marked for falling short of. */
  reports?: Measure;
}

const rows: Row[] = [
  { measure: "run", name: "To make", always: true },
  { measure: "made", name: "Made", reports: "run" },
  { measure: "deliveries", name: "To deliver", always: true },
  { measure: "delivered", name: "Delivered", reports: "deliveries" },
  { measure: "unmet", name: "Unmet" },
  { measure: "plantStock", name: "Stock at the plant", always: true },
  { measure: "depotStock", name: "Stock at depots", always: true },
];

export function Schedule({ desk, plan }: ViewProps<ProductionPlan>): VNode {
  const [filter, setFilter] = useState("");
  const [choice, setChoice] = useState<Choice | undefined>(undefined);
  const opener = useRef<HTMLElement | undefined>(undefined);
  const reported = useProgress(
    desk,
    plan.periods.flatMap(({ state, deliveries }) => (state === "frozen" ? deliveries : [])),
  );
  const periods = useMemo(
    () => plan.periods.map((period) => ({ ...period, deliveries: period.deliveries.map(reported) })),
    [plan, reported],
  );
  const products = useMemo(() => talliesOf(periods), [periods]);
  const { page, pager } = usePage(
    products.filter(([product]) => matches(filter, product)),
    productsAPage,
    "products",
  );
  const chosen = periods.find(({ start }) => start === choice?.start);

  const opening = (text: string, { start }: Period, product?: string): VNode => (
    <button
      type="button"
      class="link"
      tabIndex={-1}
      title="List the deliveries"
      aria-current={choice?.start === start && choice.product === product}
      onClick={({ currentTarget }) => {
        opener.current = currentTarget;
        setChoice({ start, product });
      }}
    >
      {text}
    </button>
  );
  const row = (name: string, kind: string, cell: (period: Period, index: number) => VNode | string | false): VNode => (
    <tr key={kind} class={kind}>
      <th scope="row">{name}</th>
      {periods.map((period, index) => (
        <td key={period.start} class={period.state}>
          {cell(period, index)}
        </td>
      ))}
    </tr>
  );
  const rowsOf = (product: string, tallies: Tally[]): VNode[] =>
    rows
      .filter(({ measure, always }) => always || tallies.some((tally) => tally[measure] !== undefined))
      .map(({ measure, name, reports }) =>
        row(name, measure, (period, index) => {
          const amount = tallies[index]?.[measure];
          if (amount === undefined) return false;
          if (measure === "deliveries") return opening(figure(amount), period, product);
          // Until a period is over, more reports may come.
          const behind = period.state === "past" && reports && amount < (tallies[index]?.[reports] ?? 0);
          return behind ? <span class="behind">{figure(amount)}</span> : figure(amount);
        }),
      );

  return (
    <div class="sheet-pane schedule">
      <div class="tools">
        <Filter label="Product" value={filter} onChange={setFilter} />
        {pager}
        <small class="last">Stock and unmet demand are at a period's end.</small>
      </div>
      <Grid label="Products by period">
        <thead>
          <tr>
            <th scope="col">Period</th>
            {periods.map((period) => (
              <PhaseHead key={period.start} phase={period.state}>
                {periodText(period)}
              </PhaseHead>
            ))}
          </tr>
        </thead>
        <tbody>
          {row("Plant hours", "plant", (period) => (
            <Hours period={period} short={period.start === plan.shortage?.period} />
          ))}
          {row(
            "Deliveries",
            "orders",
            (period) => period.deliveries.length > 0 && opening(counted(period.deliveries.length, "order"), period),
          )}
        </tbody>
        {page.map(([product, tallies]) => (
          <tbody key={product}>
            {row(product, "heading", () => false)}
            {rowsOf(product, tallies)}
          </tbody>
        ))}
      </Grid>
      {chosen && (
        <Deliveries
          key={JSON.stringify(choice)}
          desk={desk}
          period={chosen}
          product={choice?.product}
          onClose={() => {
            setChoice(undefined);
            opener.current?.focus();
          }}
        />
      )}
    </div>
  );
}

function Hours({ period: { hours_used, plant_hours }, short }: { period: Period; short: boolean }): VNode {
  const share = hours_used > 0 ? Math.min(1, hours_used / plant_hours) : 0;
  return (
    <div class={short ? "hours short" : "hours"}>
      {hours(hours_used)} of {hours(plant_hours)}
      <div class="gauge">
        <i style={{ width: `${100 * share}%` }} />
      </div>
    </div>
  );
}
