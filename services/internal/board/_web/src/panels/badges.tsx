import type { VNode } from "preact";
import type { OrderState, Trip } from "../api/types";
import { isOn } from "../plan/held";
import { type Duty, lateness, type Visit } from "../plan/schedule";
import type { Desk } from "../state/desk";
import { durationText } from "../text/clock";
import { label } from "../text/words";
import { Badge, type Tone } from "../widgets/bits";

/** The one thing most worth knowing of a vehicle. */
export function StateBadge({ desk, duty }: { desk: Desk; duty: Duty }): VNode | null {
  if (desk.isLive.value && duty.vehicle?.state === "failed") return <Badge tone="bad">Failed</Badge>;
  if (desk.plan.value.violations.some(({ vehicle }) => vehicle === duty.id)) return <Badge tone="bad">Violation</Badge>;
  return duty.runs.some((run) => run.trip.state === "departed") ? <Badge tone="good">On road</Badge> : null;
}

export function TripBadge({ trip }: { trip: Trip }): VNode {
  return <Badge tone={({ planned: "plain", frozen: "info", departed: "good" } as const)[trip.state]}>{label(trip.state)}</Badge>;
}

const orderTones: Record<OrderState, Tone> = {
  unassigned: "warn",
  planned: "info",
  on_board: "good",
  delivered: "good",
  failed: "bad",
  cancelled: "plain",
};

export function OrderBadge({ desk, id, state }: { desk: Desk; id: string; state: OrderState }): VNode {
  if (state === "unassigned" && desk.later.value.has(id)) return <Badge>For later</Badge>;
  return <Badge tone={orderTones[state]}>{label(state)}</Badge>;
}

/** All that sets a stop apart from a plain delivery in time. */
export function VisitBadges({ desk, visit }: { desk: Desk; visit: Visit }): VNode {
  const { action, held, order = "" } = visit.stop;
  const entry = desk.feed.orders.entries.value.get(order);
  const late = lateness(visit, entry?.order);
  return (
    <>
      {action !== "deliver" && <Badge tone={action === "break" ? "plain" : "info"}>{label(action)}</Badge>}
      {desk.split.value.has(order) && <Badge tone="info">Part</Badge>}
      {desk.isLive.value && entry?.pin && <Badge>Pinned</Badge>}
      {held && isOn(held, desk.plan.value.now) && <Badge tone="info">Held</Badge>}
      {late > 0 && <Badge tone="bad">{durationText(late)} late</Badge>}
    </>
  );
}
