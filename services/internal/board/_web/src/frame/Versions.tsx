import type { VNode } from "preact";
import type { Desk } from "../state/desk";
import { figure } from "../text/words";
import { IconButton } from "../widgets/Icon";

export function Versions({ desk }: { desk: Desk }): VNode {
  const latest = desk.feed.plan.value?.version ?? 1;
  const wanted = desk.wanted.value;
  const { version, now } = desk.plan.value;
  return (
    <footer class={wanted === undefined ? "versions" : "versions past"}>
      <span class="which">
        <b>Version {figure(version)}</b>
        {wanted !== undefined && ` of ${figure(latest)}`}{" "}
        <small>{desk.clock.value.when(now, desk.feed.plan.value?.now ?? now)}</small>
        {wanted !== undefined && wanted !== version && <small> · fetching {figure(wanted)}…</small>}
      </span>
      <IconButton icon="left" label="Previous version ([)" onClick={() => desk.step(-1)} />
      <input
        type="range"
        aria-label="Version of the plan"
        min={Math.min(1, latest - 1)}
        max={latest}
        value={wanted ?? latest}
        onInput={(event) => desk.show(event.currentTarget.valueAsNumber)}
      />
      <IconButton icon="right" label="Next version (])" onClick={() => desk.step(1)} />
      <button
        type="button"
        class={wanted === undefined ? "" : "primary"}
        disabled={wanted === undefined}
        onClick={() => desk.show()}
      >
        Back to live
      </button>
    </footer>
  );
}
