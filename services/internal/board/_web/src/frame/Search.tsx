import type { VNode } from "preact";
import { useLayoutEffect, useState } from "preact/hooks";
import { explain } from "../api/client";
import type { OrderEntry } from "../api/types";
import { OrderBadge } from "../panels/badges";
import type { Desk, Selection } from "../state/desk";
import { byName, metaText } from "../text/words";
import { useAnswer } from "../widgets/answer";
import { Badge } from "../widgets/bits";
import { Icon } from "../widgets/Icon";

interface Hit {
  name: string;
  selection: Selection;
  entry?: OrderEntry;
}

const hitsShown = 10;

/** An exact name comes first, then those that begin with the text. */
function hitsOf(text: string, vehicles: string[], orders: OrderEntry[]): Hit[] {
  const wanted = text.toLowerCase();
  const rank = ({ name }: Hit): number => (name.toLowerCase() === wanted ? 0 : name.toLowerCase().startsWith(wanted) ? 1 : 2);
  return [
    ...vehicles.filter((id) => id.toLowerCase().includes(wanted)).map((id): Hit => ({ name: id, selection: { vehicle: id } })),
    ...orders.map((entry): Hit => ({ name: entry.order.id, selection: { order: entry.order.id }, entry })),
  ].sort((a, b) => rank(a) - rank(b) || byName(a.name, b.name));
}

export function Search({ desk }: { desk: Desk }): VNode {
  const [typed, setTyped] = useState("");
  const [cursor, setCursor] = useState(0);
  // An Enter that comes before the answer waits for it.
  const [entered, setEntered] = useState(false);
  const text = typed.trim();
  const { value = [], error, current } = useAnswer(text, async () => (text ? desk.feed.orders.search(text) : []), 120);
  const hits = text
    ? hitsOf(
        text,
        desk.duties.value.map(({ id }) => id),
        value,
      )
    : [];
  const shown = hits.slice(0, hitsShown);

  const type = (text: string): void => {
    setTyped(text);
    setCursor(0);
    setEntered(false);
  };
  const pick = (selection: Selection): void => {
    type("");
    desk.select(selection);
    document.getElementById("details")?.focus();
  };
  useLayoutEffect(() => {
    // An order that the region has forgotten still has a story, under its exact id.
    if (entered && current && text) pick(shown[cursor]?.selection ?? { order: text });
  }, [entered, current]);

  const onKeyDown = (event: KeyboardEvent): void => {
    if (event.key === "ArrowDown") setCursor(Math.max(0, Math.min(shown.length - 1, cursor + 1)));
    else if (event.key === "ArrowUp") setCursor(Math.max(0, cursor - 1));
    else if (event.key === "Enter") setEntered(true);
    else if (event.key === "Escape") (event.target as HTMLElement).blur();
    else return;
    event.preventDefault();
  };

  return (
    <search class="search">
      <Icon name="search" />
      <input
        id="search"
        role="combobox"
        aria-label="Find an order or a vehicle"
        aria-expanded={text !== ""}
        aria-controls="hits"
        aria-activedescendant={shown[cursor] && `hit-${cursor}`}
        placeholder="Find an order or a vehicle"
        autocomplete="off"
        spellcheck={false}
        value={typed}
        onInput={(event) => type(event.currentTarget.value)}
        onBlur={() => type("")}
        onKeyDown={onKeyDown}
      />
      <kbd>/</kbd>
      {text && (
        <div class="hits" id="hits" role="listbox" aria-label="Matches">
          {shown.map(({ name, selection, entry }, index) => (
            <div
              key={`${!entry}${name}`}
              id={`hit-${index}`}
              class="line"
              role="option"
              tabIndex={-1}
              aria-selected={index === cursor}
              onMouseDown={(event) => {
                event.preventDefault();
                pick(selection);
              }}
            >
              <b class="clip">{name}</b>
              <small class="clip">{metaText(entry?.order.meta)}</small>
              <span class="last">
                {entry ? <OrderBadge desk={desk} id={name} state={entry.state} /> : <Badge>Vehicle</Badge>}
              </span>
            </div>
          ))}
          {error !== undefined && <p>{explain(error)}</p>}
          {hits.length > hitsShown && <p>There are more. Type on to narrow them down.</p>}
          {hits.length === 0 && error === undefined && <p>{current ? "Nothing matches." : "Searching…"}</p>}
        </div>
      )}
    </search>
  );
}
