import type { VNode } from "preact";
import { useState } from "preact/hooks";
import { figure } from "../text/words";
import { IconButton } from "./Icon";

/** One page of the items, and the buttons that turn it if there are more. */
export function usePage<Item>(items: Item[], size: number, noun: string): { page: Item[]; pager: VNode | false } {
  const [wanted, setWanted] = useState(0);
  const last = Math.max(0, Math.ceil(items.length / size) - 1);
  const at = Math.min(wanted, last);
  const page = items.slice(at * size, (at + 1) * size);
  const pager = last > 0 && (
    <span class="line pager">
      <IconButton icon="left" label={`Previous ${noun}`} onClick={() => setWanted(Math.max(0, at - 1))} />
      <small role="status">{`${figure(at * size + 1)}–${figure(at * size + page.length)} of ${figure(items.length)} ${noun}`}</small>
      <IconButton icon="right" label={`Next ${noun}`} onClick={() => setWanted(Math.min(last, at + 1))} />
    </span>
  );
  return { page, pager };
}
