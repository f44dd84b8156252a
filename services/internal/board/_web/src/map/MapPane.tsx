import { useComputed, useSignal } from "@preact/signals";
import type { VNode } from "preact";
import { useLayoutEffect, useRef } from "preact/hooks";
import { isForLater } from "../plan/unassigned";
import type { Desk } from "../state/desk";
import { counted, label } from "../text/words";
import { IconButton } from "../widgets/Icon";
import { Tip, VisitTip } from "../widgets/Tip";
import { Atlas, type Pointing } from "./atlas";
import { sceneOf } from "./scene";

export function MapPane({ desk }: { desk: Desk }): VNode {
  const { tiles = "", credit = "" } = document.body.dataset;
  // Orders for later would hide today's stops at the same customers, so only a selected one is drawn.
  const preview = useComputed(() => {
    const { order = "" } = desk.selection.value;
    return desk.later.value.has(order) ? order : undefined;
  });
  const scene = useComputed(() =>
    sceneOf({
      duties: desk.duties.value,
      unassigned: desk.plan.value.unassigned.filter((entry) => !isForLater(entry) || entry.order === preview.value),
      depots: desk.feed.fleet.value.depots,
      order: (id) => desk.order(id),
      live: desk.isLive.value,
    }),
  );
  const surface = useComputed(() => scene.value.surface).value;
  const unplaced = useComputed(() => scene.value.unplaced).value;
  const pointing = useSignal<Pointing | undefined>(undefined);
  const element = useRef<HTMLDivElement>(null);
  const atlas = useRef<Atlas | undefined>(undefined);

  useLayoutEffect(() => {
    if (!surface || !element.current) return;
    const opened = new Atlas(element.current, surface, scene, desk, tiles, (at) => {
      pointing.value = at;
    });
    atlas.current = opened;
    return () => opened.close();
  }, [surface, desk]);

  if (!surface) {
    return (
      <section class="map-pane unmapped" aria-label="Map">
        {unplaced > 0 ? "There is no map, since these places have ids but no coordinates." : "There is nothing to map yet."}
      </section>
    );
  }
  return (
    <section class={pointing.value ? "map-pane pointing" : "map-pane"} aria-label="Map">
      <div class="map" key={surface} ref={element} role="application" aria-label="Map. Arrows move it, plus and minus zoom." />
      <div class="map-tools">
        <IconButton icon="plus" label="Zoom in" onClick={() => atlas.current?.zoom(1)} />
        <IconButton icon="minus" label="Zoom out" onClick={() => atlas.current?.zoom(-1)} />
        <IconButton icon="fit" label="Fit the selection, or everything (F)" onClick={() => desk.fits.value++} />
      </div>
      <div class="map-notes">
        {unplaced > 0 && <span>Not shown: {counted(unplaced, "place")} without coordinates</span>}
        {surface === "globe" && credit && <span>{credit}</span>}
      </div>
      {pointing.value && <MarkTip desk={desk} {...pointing.value} />}
    </section>
  );
}

function MarkTip({ desk, mark, x, y }: Pointing & { desk: Desk }): VNode {
  switch (mark.kind) {
    case "stop":
      return <VisitTip desk={desk} visit={mark.visit} x={x} y={y} />;
    case "unassigned":
      return <Tip x={x} y={y} title={mark.entry.order} lines={[label(mark.entry.reason), mark.entry.detail]} />;
    case "depot":
      return <Tip x={x} y={y} title={mark.id} lines={["Depot"]} />;
    default: {
      const seen = desk.duties.value.find((duty) => duty.id === mark.id)?.vehicle?.located_at;
      const lines = [mark.failed ? "Failed" : "On the road", seen && `Last seen here ${desk.when(seen)}`];
      return <Tip x={x} y={y} title={mark.id} lines={lines} />;
    }
  }
}
