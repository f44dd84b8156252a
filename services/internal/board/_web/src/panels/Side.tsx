import { useSignal } from "@preact/signals";
import type { VNode } from "preact";
import { useLayoutEffect, useRef } from "preact/hooks";
import type { Desk } from "../state/desk";
import { OrderPanel } from "./OrderPanel";
import { Overview } from "./Overview";
import { VehiclePanel } from "./VehiclePanel";

/** The selection's details, or else the overview. */
export function Side({ desk }: { desk: Desk }): VNode {
  const selection = desk.selection.value;
  const { vehicle, order } = selection;
  const tab = useSignal(desk.unserved.peek() > 0 ? "Unassigned" : "Loads");
  const side = useRef<HTMLElement>(null);
  const overview = useRef<HTMLDivElement>(null);
  const first = useRef(selection);
  const detailed = vehicle !== undefined || order !== undefined;

  // What had the focus may be gone or covered now. It goes to what took its place, so that Tab goes on from here.
  useLayoutEffect(() => {
    const focused = document.activeElement;
    if (selection === first.current || (focused !== document.body && !side.current?.contains(focused))) return;
    (detailed ? side.current : overview.current?.querySelector<HTMLElement>("[role=listbox]"))?.focus();
  }, [selection]);

  return (
    <aside class="side" id="details" aria-label="Details" ref={side} tabIndex={-1}>
      {/* Only hidden, so that a long list is where it was left. */}
      <div class={detailed ? "panel covered" : "panel"} ref={overview}>
        <Overview desk={desk} tab={tab} />
      </div>
      {detailed && <Details desk={desk} />}
    </aside>
  );
}

export function Details({ desk }: { desk: Desk }): VNode {
  const { vehicle, order } = desk.selection.value;
  return (
    <div class="panel" key={`${order}\n${order ?? vehicle}`}>
      {order !== undefined ? <OrderPanel desk={desk} id={order} /> : <VehiclePanel desk={desk} id={vehicle ?? ""} />}
    </div>
  );
}
