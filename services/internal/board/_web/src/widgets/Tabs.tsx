import type { Signal } from "@preact/signals";
import type { ComponentChildren, VNode } from "preact";
import { useId } from "preact/hooks";
import { figure } from "../text/words";
import { Badge, type Tone } from "./bits";

export interface Tab {
  name: string;
  count?: number;
  tone?: Tone;
  /** Rendered only while the tab is chosen. */
  content: ComponentChildren;
}

export function Tabs({ tabs, chosen }: { tabs: Tab[]; chosen: Signal<string> }): VNode {
  const id = useId();
  const at = Math.max(
    0,
    tabs.findIndex(({ name }) => name === chosen.value),
  );
  const onKeyDown = (event: KeyboardEvent): void => {
    const step = event.key === "ArrowRight" ? 1 : event.key === "ArrowLeft" ? -1 : 0;
    if (step === 0) return;
    const next = (at + step + tabs.length) % tabs.length;
    chosen.value = tabs[next]?.name ?? "";
    document.getElementById(`${id}-${next}`)?.focus();
  };
  return (
    <>
      <div class="tabs" role="tablist" onKeyDown={onKeyDown}>
        {tabs.map(({ name, count, tone = "warn" }, index) => (
          <button
            key={name}
            id={`${id}-${index}`}
            type="button"
            role="tab"
            aria-selected={index === at}
            tabIndex={index === at ? 0 : -1}
            onClick={() => {
              chosen.value = name;
            }}
          >
            {name}
            {count ? <Badge tone={tone}>{figure(count)}</Badge> : null}
          </button>
        ))}
      </div>
      <div key={at} class="tab-panel" role="tabpanel" aria-labelledby={`${id}-${at}`}>
        {tabs[at]?.content}
      </div>
    </>
  );
}
