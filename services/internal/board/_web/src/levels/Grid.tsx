import type { ComponentChildren, VNode } from "preact";
import { useLayoutEffect, useRef } from "preact/hooks";
import { label } from "../text/words";
import { Badge } from "../widgets/bits";

/** Only what is planned can still change. */
export type Phase = "past" | "frozen" | "planned";

export function PhaseHead({ phase, children }: { phase: Phase; children: ComponentChildren }): VNode {
  return (
    <th scope="col" class={phase}>
      <div>{children}</div>
      <Badge tone={phase === "frozen" ? "info" : "plain"}>{label(phase)}</Badge>
    </th>
  );
}

/** The button that an arrow leads to: the next of the column, or the first in the next cell of the row that has any. */
function neighbour(table: HTMLElement, from: HTMLElement, key: string): HTMLElement | undefined {
  const buttons = [...table.querySelectorAll("button")];
  const cellOf = (element: Element): HTMLTableCellElement | null => element.closest("td");
  const cell = cellOf(from);
  if (key === "ArrowUp" || key === "ArrowDown") {
    const column: HTMLElement[] = buttons.filter((button) => cellOf(button)?.cellIndex === cell?.cellIndex);
    return column[column.indexOf(from) + (key === "ArrowUp" ? -1 : 1)];
  }
  // At a row's end they go on to the next row, so that every button is within reach.
  const firsts = buttons.filter((button) => cellOf(button)?.querySelector("button") === button);
  return firsts[firsts.findIndex((button) => cellOf(button) === cell) + (key === "ArrowLeft" ? -1 : 1)];
}

/** A table with time along the top. Its buttons, which must have a tabIndex of -1, are a single stop for the Tab key. */
export function Grid({ label, children }: { label: string; children: ComponentChildren }): VNode {
  const table = useRef<HTMLTableElement>(null);
  const stopAt = (button: Element | null | undefined): void => {
    table.current?.querySelector("[tabindex='0']")?.setAttribute("tabindex", "-1");
    button?.setAttribute("tabindex", "0");
  };
  useLayoutEffect(() => {
    const first = (selector: string): Element | null | undefined => table.current?.querySelector(selector);
    stopAt(first("[tabindex='0']") ?? first("td:not(.past) button") ?? first("button"));
  });
  // It opens on the latest of the past, and the rest of that lies to the left.
  useLayoutEffect(() => {
    const heads = [...(table.current?.rows[0]?.cells ?? [])];
    const latest = heads.findLast((head) => head.matches(".past"));
    if (latest) table.current?.parentElement?.scrollTo(latest.offsetLeft - (heads[0]?.offsetWidth ?? 0), 0);
  }, []);

  const onKeyDown = (event: KeyboardEvent): void => {
    if (!event.key.startsWith("Arrow") || event.altKey || !table.current) return;
    event.preventDefault();
    neighbour(table.current, event.target as HTMLElement, event.key)?.focus();
  };
  return (
    <div class="grid">
      <table ref={table} aria-label={label} onKeyDown={onKeyDown} onFocusIn={({ target }) => stopAt(target as Element)}>
        {children}
      </table>
    </div>
  );
}
