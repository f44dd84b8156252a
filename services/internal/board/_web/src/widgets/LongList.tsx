import type { ComponentChildren, VNode } from "preact";
import { useId, useLayoutEffect, useRef, useState } from "preact/hooks";
import { useSize } from "./size";

interface Props<Item> {
  label: string;
  items: Item[];
  rowHeight: number;
  keyOf(item: Item): string;
  row(item: Item): ComponentChildren;
  onPick(item: Item): void;
  /** The key of the selected item, which is scrolled to when it changes. */
  selected?: string;
  /** How many rows after the selected one belong to it, and should come into sight too. */
  trailing?: number;
}

const spareRows = 3;

/** A list box that renders only the rows in sight, and is a single stop for the Tab key. */
export function LongList<Item>({ label, items, rowHeight, keyOf, row, onPick, selected, trailing = 0 }: Props<Item>): VNode {
  const id = useId();
  const box = useRef<HTMLDivElement>(null);
  const { height } = useSize(box);
  const [top, setTop] = useState(0);
  // A key and not an index, since rows come and go under the cursor.
  const [cursorKey, setCursorKey] = useState<string | undefined>(undefined);
  const indexOf = (key: string | undefined): number => (key === undefined ? -1 : items.findIndex((item) => keyOf(item) === key));
  const cursor = Math.max(0, indexOf(cursorKey));
  const page = Math.ceil(height / rowHeight);

  const moveTo = (index: number, following = 0): void => {
    const item = items[index];
    if (item === undefined || !box.current) return;
    setCursorKey(keyOf(item));
    const least = (index + following + 1) * rowHeight - box.current.clientHeight;
    box.current.scrollTop = Math.min(index * rowHeight, Math.max(least, box.current.scrollTop));
  };
  useLayoutEffect(() => moveTo(indexOf(selected), trailing), [selected]);

  const onKeyDown = (event: KeyboardEvent): void => {
    const steps = { ArrowDown: 1, ArrowUp: -1, PageDown: page - 1, PageUp: 1 - page, End: Infinity, Home: -Infinity };
    const step = (steps as Record<string, number>)[event.key];
    const item = items[cursor];
    if (step !== undefined) moveTo(Math.max(0, Math.min(items.length - 1, cursor + step)));
    else if ((event.key === "Enter" || event.key === " ") && item !== undefined) onPick(item);
    else return;
    event.preventDefault();
  };

  const first = Math.max(0, Math.min(top, items.length - page) - spareRows);
  return (
    <div
      class="long-list"
      ref={box}
      role="listbox"
      tabIndex={0}
      aria-label={label}
      aria-activedescendant={`${id}-${cursor}`}
      onKeyDown={onKeyDown}
      onScroll={(event) => setTop(Math.floor(event.currentTarget.scrollTop / rowHeight))}
    >
      <div style={{ height: `${items.length * rowHeight}px` }}>
        {items.slice(first, first + page + 2 * spareRows).map((item, offset) => (
          // biome-ignore lint/a11y/useKeyWithClickEvents lint/a11y/useFocusableInteractive: the list has the focus and the keys
          <div
            key={keyOf(item)}
            id={`${id}-${first + offset}`}
            role="option"
            aria-selected={keyOf(item) === selected}
            aria-posinset={first + offset + 1}
            aria-setsize={items.length}
            class={first + offset === cursor ? "row cursor" : "row"}
            style={{ top: `${(first + offset) * rowHeight}px`, height: `${rowHeight}px` }}
            onClick={() => {
              setCursorKey(keyOf(item));
              onPick(item);
            }}
          >
            {row(item)}
          </div>
        ))}
      </div>
    </div>
  );
}
