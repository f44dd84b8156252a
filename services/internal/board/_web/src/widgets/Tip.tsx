import type { VNode } from "preact";
import { lateness, type Visit, windowsOf } from "../plan/schedule";
import type { Desk } from "../state/desk";
import { durationText } from "../text/clock";
import { dotted, label, quantityText } from "../text/words";

interface At {
  x: number;
  y: number;
}

/** A note beside the pointer, on the side that has room. */
export function Tip({ x, y, title, lines }: At & { title: string; lines: (string | false | undefined)[] }): VNode {
  const side = x > innerWidth - 340 ? { right: `${innerWidth - x + 14}px` } : { left: `${x + 14}px` };
  const level = y > innerHeight - 180 ? { bottom: `${innerHeight - y + 14}px` } : { top: `${y + 14}px` };
  return (
    <div class="tip" role="tooltip" style={{ ...side, ...level }}>
      <b>{title}</b>
      {lines.map((line) => line && <div key={line}>{line}</div>)}
    </div>
  );
}

export function VisitTip({ desk, visit, x, y }: At & { desk: Desk; visit: Visit }): VNode {
  const { stop, trip, vehicle, number } = visit;
  const order = desk.order(stop.order);
  const windows = desk.clock.value.windows(windowsOf(stop, order), desk.now.value);
  const late = lateness(visit, order);
  const lines = [
    dotted(vehicle, `trip ${trip.number}`, number > 0 && `stop ${number}`),
    `${label(stop.action)} ${quantityText(stop.quantity)} at ${desk.when(visit.start)}–${desk.clock.value.time(visit.leave)}`,
    windows && `Window ${windows}`,
    late > 0 && `${durationText(late)} late`,
  ];
  return <Tip x={x} y={y} title={stop.order ?? stop.break ?? ""} lines={lines} />;
}
