import type { VNode } from "preact";
import type { Trip } from "../api/types";
import { capacityOf, type Fill, fillOf, holdsOf, peakLoad } from "../plan/loads";
import type { Duty } from "../plan/schedule";
import type { Desk } from "../state/desk";
import { dotted, figure, quantityText } from "../text/words";

interface Props {
  desk: Desk;
  duty: Duty;
  trip: Trip;
}

export function fillText({ amount, limit, dimension }: Fill): string {
  return `${figure(amount)} of ${figure(limit)} ${dimension}`;
}

function Gauge({ fill, colour, text = "" }: { fill: Fill | undefined; colour: string; text?: string }): VNode {
  const share = fill?.share ?? 0;
  return (
    <div class={share > 1 ? "gauge over" : "gauge"}>
      <i style={{ width: `${Math.min(1, share) * 100}%`, color: share > 1 ? undefined : colour }} />
      {text && <span class="clip">{text}</span>}
    </div>
  );
}

/** A trip's load in one line: the compartments side by side, or else the whole vehicle. */
export function LoadStrip({ desk, duty, trip }: Props): VNode {
  const holds = holdsOf(trip, duty.type);
  const colour = desk.colour(duty.id);
  if (holds.length === 0) return <Gauge fill={fillOf(peakLoad(trip), capacityOf(duty.type))} colour={colour} />;
  return (
    <div class="holds">
      {holds.map(({ id, fill, products, quantity }) => (
        <div key={id} style={{ flexGrow: fill?.limit || 1 }} title={dotted(id, ...products, quantityText(quantity) || "empty")}>
          <Gauge fill={fill} colour={colour} text={products.join(", ") || (fill?.amount ? id : "empty")} />
        </div>
      ))}
    </div>
  );
}

/** A trip's load in full: each dimension at its peak, and each compartment with its orders. */
export function LoadList({ desk, duty, trip }: Props): VNode {
  const colour = desk.colour(duty.id);
  const peak = peakLoad(trip);
  const limits = Object.entries(capacityOf(duty.type));
  return (
    <div class="load-list">
      {limits.map(([dimension, limit]) => {
        const fill = fillOf(peak, { [dimension]: limit });
        return (
          <div key={dimension}>
            <div class="spread">
              <span>Peak load</span>
              <span>{fill && fillText(fill)}</span>
            </div>
            <Gauge fill={fill} colour={colour} />
          </div>
        );
      })}
      {limits.length === 0 && quantityText(peak) && <div>Peak load {quantityText(peak)}</div>}
      {holdsOf(trip, duty.type).map(({ id, products, fill, quantity, orders }) => (
        <div key={id} class="hold">
          <div class="spread">
            <span class="clip">
              <b>{id}</b> {products.join(", ")}
            </span>
            <span>{orders.length === 0 ? "empty" : fill ? fillText(fill) : quantityText(quantity)}</span>
          </div>
          <Gauge fill={fill} colour={colour} />
          <small>{dotted(...orders.map((item) => `${item.order} ${quantityText(item.quantity)}`))}</small>
        </div>
      ))}
    </div>
  );
}
