import type { Signal } from "@preact/signals";
import type { VNode } from "preact";
import { useLayoutEffect, useRef } from "preact/hooks";
import { StateBadge } from "../panels/badges";
import type { Duty, Span, Visit } from "../plan/schedule";
import type { Desk } from "../state/desk";
import { counted, label } from "../text/words";
import { Swatch } from "../widgets/bits";
import { blank } from "../widgets/canvas";
import { paintRuns, paintVisit, rowHeight, visitAt } from "./paint";

/** A vehicle or, beneath the one that is open, one of its stops. */
export interface Row {
  key: string;
  duty: Duty;
  visit?: Visit;
}

export interface Hover {
  visit: Visit;
  x: number;
  y: number;
}

export function rowsOf(duties: Duty[], open: string | undefined): Row[] {
  return duties.flatMap((duty): Row[] => {
    const runs = duty.id === open ? duty.runs : [];
    const stops = runs.flatMap((run, index) =>
      run.visits.map((visit): Row => {
        const { action, order = visit.stop.break } = visit.stop;
        return { key: [duty.id, index, action, order].join("\n"), duty, visit };
      }),
    );
    return [{ key: duty.id, duty }, ...stops];
  });
}

interface Props extends Omit<Row, "key"> {
  desk: Desk;
  span: Span;
  width: number;
  hover: Signal<Hover | undefined>;
}

export function TimelineRow({ desk, duty, visit, span, width, hover }: Props): VNode {
  const canvas = useRef<HTMLCanvasElement>(null);
  const orders = desk.feed.orders.entries.value;
  useLayoutEffect(() => {
    const pen = canvas.current && blank(canvas.current, width, rowHeight);
    if (!pen) return;
    const strip = { pen, width, span, colour: desk.colour(duty.id), order: (id?: string) => desk.order(id) };
    if (visit) paintVisit(strip, visit);
    else paintRuns(strip, duty.runs);
  }, [visit, span[0], span[1], width, orders, ...duty.runs]);

  const under = (event: MouseEvent): Visit | undefined => {
    const msPerPixel = (span[1] - span[0]) / width;
    return visitAt(
      visit ? [visit] : duty.runs.flatMap((run) => run.visits),
      span[0] + event.offsetX * msPerPixel,
      4 * msPerPixel,
    );
  };
  return (
    <>
      {visit ? <VisitLabel desk={desk} visit={visit} /> : <DutyLabel desk={desk} duty={duty} />}
      <canvas
        ref={canvas}
        onMouseMove={(event) => {
          const visit = under(event);
          hover.value = visit && { visit, x: event.clientX, y: event.clientY };
        }}
        onMouseLeave={() => {
          hover.value = undefined;
        }}
        onClick={(event) => {
          const order = under(event)?.stop.order;
          if (order === undefined) return;
          event.stopPropagation();
          desk.select({ vehicle: duty.id, order });
        }}
      />
    </>
  );
}

function DutyLabel({ desk, duty }: { desk: Desk; duty: Duty }): VNode {
  return (
    <div class="lane-label">
      <Swatch desk={desk} vehicle={duty.id} />
      <b class="clip">{duty.id}</b>
      <StateBadge desk={desk} duty={duty} />
      <small>{duty.runs.length > 0 ? counted(duty.stops, "stop") : "idle"}</small>
    </div>
  );
}

function VisitLabel({ desk, visit }: { desk: Desk; visit: Visit }): VNode {
  const { order, action } = visit.stop;
  return (
    <div class="lane-label of-stop">
      <span class="ordinal">{visit.number || ""}</span>
      <span class="clip keep-end" title={order}>
        <bdi>{order ?? visit.stop.break}</bdi>
      </span>
      <small>
        {action !== "deliver" && `${label(action)} `}
        {desk.clock.value.time(visit.start)}
      </small>
    </div>
  );
}
