import type { VNode } from "preact";
import { useLayoutEffect, useMemo, useRef } from "preact/hooks";
import type { Day } from "../../api/levels";
import type { Desk } from "../../state/desk";
import { byName, dotted, figure } from "../../text/words";
import { Badge } from "../../widgets/bits";
import { IconButton } from "../../widgets/Icon";
import { Listing } from "../../widgets/Listing";
import { Outcome } from "../parts";
import { type Period, periodText } from "./plan";

/** A period's deliveries, of one product or of all. */
export interface Choice {
  start: Day;
  product?: string;
}

interface Props {
  desk: Desk;
  period: Period;
  product?: string;
  onClose(): void;
}

export function Deliveries({ desk, period, product, onClose }: Props): VNode {
  const box = useRef<HTMLDivElement>(null);
  useLayoutEffect(() => box.current?.querySelector<HTMLElement>("[role=listbox]")?.focus(), []);
  const deliveries = useMemo(
    () =>
      period.deliveries
        .filter((delivery) => product === undefined || delivery.product === product)
        .sort((a, b) => byName(a.customer ?? "", b.customer ?? "") || byName(a.product, b.product)),
    [period, product],
  );
  // Every delivery has an id, released or not. A period is released whole, which shows in the orders that dispatch has.
  const released = period.state !== "planned" || period.deliveries.some(({ order }) => desk.order(order));
  return (
    <div class="drawer" ref={box}>
      <Listing
        label="Deliveries"
        items={deliveries}
        nothing="Nothing is delivered."
        keyOf={({ order }) => order}
        selected={desk.selection.value.order}
        onPick={released ? ({ order }) => desk.select({ order }) : undefined}
        columns={[
          { name: "Customer", text: ({ customer }) => customer },
          { name: "Product", text: ({ product }) => product },
          { name: "From depot", text: ({ depot }) => depot },
          { name: "Quantity", share: 0.5, numeric: true, text: ({ quantity }) => figure(quantity) },
          { name: "Outcome", numeric: true, text: () => undefined, cell: (delivery) => <Outcome of={delivery} /> },
        ]}
      >
        <h3 class="clip">{dotted(`Deliveries of ${periodText(period)}`, product)}</h3>
        <Badge tone={released ? "good" : "plain"}>{released ? "Released to dispatch" : "Not released yet"}</Badge>
        <span class="last">
          <IconButton icon="close" label="Close the deliveries" onClick={onClose} />
        </span>
      </Listing>
    </div>
  );
}
