import type { Signal } from "@preact/signals";
import type { VNode } from "preact";

/** The edge between the map and the timeline. `share` is the timeline's, in per cent of their height. */
export function Splitter({ share }: { share: Signal<number> }): VNode {
  const set = (wanted: number): void => {
    share.value = Math.round(Math.max(15, Math.min(85, wanted)));
  };
  return (
    <hr
      class="splitter"
      tabIndex={0}
      aria-label="Height of the timeline"
      aria-valuenow={share.value}
      onPointerDown={(event) => {
        event.preventDefault();
        event.currentTarget.setPointerCapture(event.pointerId);
      }}
      onPointerMove={({ currentTarget: edge, pointerId, clientY }) => {
        const box = edge.parentElement?.getBoundingClientRect();
        if (box && edge.hasPointerCapture(pointerId)) set((100 * (box.bottom - clientY)) / box.height);
      }}
      onKeyDown={({ key }) => set(share.value + (key === "ArrowUp" ? 5 : key === "ArrowDown" ? -5 : 0))}
    />
  );
}
