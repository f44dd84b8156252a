import type { Arrival, Cause, Decision, Order, Stamp, Story } from "../api/types";
import { isForLater } from "../plan/unassigned";
import type { Clock } from "./clock";
import { changeText, counted, dotted, label, money, quantityText } from "./words";

/** A chapter of an order's story, in words. */
export interface Passage {
  time: Stamp;
  headline: string;
  grounds: string;
  /** Of the plan, if this is a decision. */
  version?: number;
}

export function tell(story: Story, clock: Clock): Passage[] {
  let placed = false;
  return (story.chapters ?? []).flatMap(({ time, event, decision }): Passage[] => {
    if (decision)
      return [
        { time, headline: changeText(decision, isForLater(decision)), grounds: groundsOf(decision), version: decision.version },
      ];
    if (!event) return [];
    const { type, data } = event.sent;
    let headline = headlineOf(type, data);
    if (type === "order.upserted") {
      const { quantity, windows = [] } = data as Partial<Order>;
      headline = dotted(placed ? "Changed" : "Placed", quantityText(quantity), clock.windows(windows.filter(isExact), time));
      placed ||= event.fate === "applied" || event.fate === "logged";
    }
    return [{ time, headline, grounds: senderOf(event) }];
  });
}

/** A time that was sent without an offset would be read in the browser's zone. */
function isExact(window: object): boolean {
  return Object.values(window).every((stamp) => /(Z|[+-]\d\d:\d\d)$/.test(String(stamp)));
}

function headlineOf(type: string, { vehicle, action, reason }: Record<string, unknown>): string {
  switch (type) {
    case "order.cancelled":
      return "Cancelled";
    case "orders.listed":
      return "Missing from its source's file";
    case "order.pinned":
      return vehicle ? `Pinned to ${vehicle}` : "Pin lifted";
    case "vehicle.departed":
      return `Left with ${vehicle}`;
    case "vehicle.returned":
      return `Came back with ${vehicle}`;
    case "vehicle.failed":
      return `${vehicle} broke down`;
    case "stop.completed":
      return `${action === "pickup" ? "Picked up" : "Stop completed"} by ${vehicle}`;
    case "stop.failed":
      return `Stop of ${vehicle} failed${reason ? `: ${reason}` : ""}`;
    case "stop.reverted":
      return `Report of ${vehicle} taken back`;
    default:
      return type;
  }
}

function senderOf({ sent, origin, fate, detail, handover }: Arrival): string {
  const sender = origin.via === "assumed" ? "Assumed from the plan" : `From ${sent.source || origin.via}`;
  const outcome = fate === "applied" || fate === "logged" ? detail : `${label(fate)}${detail ? `: ${detail}` : ""}`;
  if (handover) return dotted(`From ${handover.level} plan ${handover.version}`, ...handover.why, outcome);
  return dotted(sender, origin.token && `token ${origin.token}`, outcome);
}

const happenings = new Map([
  ["order.upserted", "was sent"],
  ["order.cancelled", "was cancelled"],
  ["order.pinned", "had its pin changed"],
  ["stop.completed", "was served"],
  ["stop.failed", "could not be served"],
  ["stop.reverted", "had a report taken back"],
  ["vehicle.upserted", "was sent"],
  ["vehicle.removed", "was removed"],
  ["vehicle.departed", "left"],
  ["vehicle.returned", "came back"],
  ["vehicle.located", "gave its position"],
  ["vehicle.failed", "broke down"],
  ["vehicle.recovered", "recovered"],
  ["break.taken", "took a break"],
  ["depot.upserted", "was sent"],
]);

function causeText({ id, type, subject }: Cause): string {
  if (type === "clock.ticked") return "the clock moved";
  return subject && happenings.has(type) ? `${subject} ${happenings.get(type)}` : `the event ${type || id}`;
}

function groundsOf({ by, saving = 0, causes, cause_count, reason, detail, held }: Decision): string {
  const why = reason && `${label(reason)}: ${detail}`;
  if (by === "round") return dotted(why, saving > 0 ? `The search saved ${money(saving)}` : "The search found a better plan");
  const worth = held?.expected_saving !== undefined && `expected to save ${money(held.expected_saving)}`;
  if (by === "hold") return dotted(why, "In view of the forecast", worth);
  const first = causes?.[0];
  if (!first) return dotted(why, "As time passed");
  const others = cause_count > 1 ? `, and ${counted(cause_count - 1, "other event")}` : "";
  return dotted(why, `After ${causeText(first)}${others}`);
}
