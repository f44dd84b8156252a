import { type Signal, useComputed, useSignal } from "@preact/signals";
import type { VNode } from "preact";
import { useRef } from "preact/hooks";
import type { Span } from "../plan/schedule";
import type { Desk } from "../state/desk";
import { IconButton } from "../widgets/Icon";
import { LongList } from "../widgets/LongList";
import { useSize } from "../widgets/size";
import { VisitTip } from "../widgets/Tip";
import { rowHeight } from "./paint";
import { type Hover, type Row, rowsOf, TimelineRow } from "./rows";
import { fittingSpan, shifted, ticksOf, zoomed } from "./scale";

export function Timeline({ desk }: { desk: Desk }): VNode {
  const axis = useRef<HTMLDivElement>(null);
  const { width } = useSize(axis);
  const chosen = useSignal<Span | undefined>(undefined);
  const hover = useSignal<Hover | undefined>(undefined);
  const fitting = useComputed(() => fittingSpan(desk.duties.value, Date.parse(desk.now.value)));
  const rows = useComputed(() => rowsOf(desk.duties.value, desk.selection.value.vehicle ?? [...desk.highlighted.value][0])).value;
  const span = chosen.value ?? fitting.value;
  const choose = (span: Span | undefined): void => {
    chosen.value = span;
  };

  // A row that is taken from under the pointer never learns that the pointer has left.
  const unhover = (): void => {
    hover.value = undefined;
  };

  const { vehicle, order } = desk.selection.value;
  const selected = order === undefined ? vehicle : rows.find((row) => row.visit?.stop.order === order)?.key;
  const pick = ({ duty, visit }: Row): void => {
    const closing = !visit && duty.id === vehicle && order === undefined;
    desk.select(closing ? {} : { vehicle: duty.id, order: visit?.stop.order });
  };

  const onKeyDown = (event: KeyboardEvent): void => {
    if (event.ctrlKey || event.metaKey || event.altKey) return;
    if (event.key === "ArrowLeft" || event.key === "ArrowRight") choose(shifted(span, event.key === "ArrowLeft" ? -0.2 : 0.2));
    else if (["+", "=", "-"].includes(event.key)) choose(zoomed(span, event.key === "-" ? 2 : 0.5));
  };
  const onWheel = (event: WheelEvent): void => {
    const sideways = event.shiftKey
      ? event.deltaX || event.deltaY
      : Math.abs(event.deltaX) > Math.abs(event.deltaY) && event.deltaX;
    const about = (event.clientX - (axis.current?.getBoundingClientRect().left ?? 0)) / width;
    if (event.ctrlKey) choose(zoomed(span, event.deltaY > 0 ? 1.2 : 1 / 1.2, about));
    else if (sideways) choose(shifted(span, sideways / width));
    else return;
    event.preventDefault();
  };

  return (
    <section
      class="timeline"
      aria-label="Timeline"
      onKeyDown={onKeyDown}
      onWheel={onWheel}
      onMouseLeave={unhover}
      onScrollCapture={unhover}
    >
      <div class="timeline-tools">
        <h2>Timeline</h2>
        <IconButton icon="left" label="Earlier" onClick={() => choose(shifted(span, -0.3))} />
        <IconButton icon="right" label="Later" onClick={() => choose(shifted(span, 0.3))} />
        <IconButton icon="minus" label="Longer span" onClick={() => choose(zoomed(span, 2))} />
        <IconButton icon="plus" label="Shorter span" onClick={() => choose(zoomed(span, 0.5))} />
        <IconButton icon="fit" label="All trips" onClick={() => choose(undefined)} />
      </div>
      <div class="axis" ref={axis} aria-hidden="true">
        <Ticks desk={desk} span={span} width={width} />
      </div>
      {rows.length === 0 ? (
        <p class="nothing">This region has no vehicles yet. Drop a file of them on the page.</p>
      ) : (
        <LongList
          label="Vehicles"
          items={rows}
          rowHeight={rowHeight}
          keyOf={(row) => row.key}
          row={({ duty, visit }) => <TimelineRow desk={desk} duty={duty} visit={visit} span={span} width={width} hover={hover} />}
          onPick={pick}
          selected={selected}
          trailing={order === undefined ? rows.length - desk.duties.value.length : 0}
        />
      )}
      <HoverTip desk={desk} hover={hover} />
    </section>
  );
}

function Ticks({ desk, span, width }: { desk: Desk; span: Span; width: number }): VNode {
  const clock = desk.clock.value;
  const now = Date.parse(desk.now.value);
  const xOf = (at: number): number => Math.round(((at - span[0]) / (span[1] - span[0])) * width);
  const text = (at: number, index: number): string => {
    if (Math.abs(xOf(at) - xOf(now)) < 44) return "";
    return clock.time(at) === "00:00" || (index === 0 && clock.date(at) !== clock.date(now)) ? clock.date(at) : clock.time(at);
  };
  return (
    <>
      {ticksOf(span, width, clock).map((at, index) => (
        <div key={at} class="tick" style={{ left: `${xOf(at)}px` }}>
          <span>{xOf(at) > 16 && xOf(at) < width - 16 && text(at, index)}</span>
        </div>
      ))}
      {now >= span[0] && now <= span[1] && (
        <div class="tick now" style={{ left: `${xOf(now)}px` }}>
          <span>{clock.time(now)}</span>
        </div>
      )}
    </>
  );
}

/** On its own, so that moving the pointer renders nothing else. */
function HoverTip({ desk, hover }: { desk: Desk; hover: Signal<Hover | undefined> }): VNode | null {
  return hover.value ? <VisitTip desk={desk} {...hover.value} /> : null;
}
