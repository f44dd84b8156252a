import type { VNode } from "preact";
import { useMemo, useState } from "preact/hooks";
import { dayText } from "../../text/days";
import { dotted, figure, label } from "../../text/words";
import { Badge } from "../../widgets/bits";
import { Filter, matches } from "../../widgets/Filter";
import { usePage } from "../../widgets/Pager";
import { type InventoryPlan, type Projection, projectionsOf, type Workday } from "./plan";

export function Stocks({ plan }: { plan: InventoryPlan }): VNode {
  const [filter, setFilter] = useState("");
  const all = useMemo(() => projectionsOf(plan), [plan]);
  const found = all.filter(({ place, good, role }) => matches(filter, place, good, role));
  const { page, pager } = usePage(found, 48, "stores");
  if (all.length === 0) return <p class="nothing">There is no store yet.</p>;
  return (
    <section class="sheet-pane" aria-label="Projected stock">
      <div class="tools">
        <Filter label="Filter the stores" value={filter} onChange={setFilter} />
        {pager}
        <small class="last">Stock at the end of each day. Grey days are past, blue ones frozen.</small>
      </div>
      {/* biome-ignore lint/a11y/noNoninteractiveTabindex: the keys must be able to scroll it */}
      <div class="plots" tabIndex={0}>
        {page.map((store) => (
          <Plot key={store.key} store={store} days={plan.days} />
        ))}
      </div>
    </section>
  );
}

const [left, right, top, bottom] = [40, 316, 8, 108];

function Plot({ store, days }: { store: Projection; days: Workday[] }): VNode {
  const { place, good, role, points, shortage, safety_stock: safety, max } = store;
  const most = Math.max(max ?? 0, safety ?? 0, ...points.map(({ stock }) => stock)) || 1;
  const lacking = Math.max(...points.map(({ short }) => short));
  const width = (right - left) / days.length;
  const x = (at: number): number => left + (at + 0.5) * width;
  const y = (amount: number): number => top + ((most - amount) / (most + lacking)) * (bottom - top);
  const level = (amount: number | undefined, name: string): VNode | false =>
    amount !== undefined && <line class={name} x1={left} x2={right} y1={y(amount)} y2={y(amount)} />;
  const texts = days.map(({ date }, at) => {
    const { stock = 0, short = 0 } = points[at] ?? {};
    return `${dayText(date)}: ${figure(stock)}${short > 0 ? `, ${figure(short)} short` : ""}`;
  });
  return (
    <figure class={shortage ? "plot short" : "plot"}>
      <figcaption>
        <b class="clip">{dotted(place, good)}</b>
        {shortage && <Badge tone="bad">Short on {dayText(shortage.date)}</Badge>}
        <small>
          {dotted(label(role), max !== undefined && `room for ${figure(max)}`, !!safety && `safety stock ${figure(safety)}`)}
        </small>
      </figcaption>
      <svg viewBox="0 0 320 126" role="img" aria-label={texts.join("; ")}>
        {days.map(({ date, state }, at) => (
          <rect key={date} class={state} x={left + at * width} width={width} y={top} height={bottom - top}>
            <title>{texts[at]}</title>
          </rect>
        ))}
        {level(0, "zero")}
        {level(max, "room")}
        {level(safety, "safety")}
        {points.map(
          ({ short }, at) =>
            short > 0 && (
              <rect key={texts[at]} class="lack" x={x(at) - width / 3} width={width / 1.5} y={y(0)} height={y(-short) - y(0)} />
            ),
        )}
        <polyline points={points.map(({ stock }, at) => `${x(at)},${y(stock)}`).join(" ")} />
        {points.map(({ stock }, at) => (
          <circle key={texts[at]} cx={x(at)} cy={y(stock)} r={2.5} />
        ))}
        {(y(0) - top > 12 ? [most, 0] : [0]).map((amount) => (
          <text key={amount} x={left - 5} y={y(amount) + 3} text-anchor="end">
            {brief.format(amount)}
          </text>
        ))}
        {days.map(
          ({ date }, at) =>
            at % Math.ceil(days.length / 16) === 0 && (
              <text key={date} x={x(at)} y={bottom + 13} text-anchor="middle">
                {Number(date.slice(-2))}
              </text>
            ),
        )}
      </svg>
    </figure>
  );
}

const brief = new Intl.NumberFormat("en", { notation: "compact", maximumSignificantDigits: 3 });
