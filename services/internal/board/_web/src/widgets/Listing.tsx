import type { ComponentChildren, VNode } from "preact";
import { useMemo, useState } from "preact/hooks";
import { figure } from "../text/words";
import { Filter, matches } from "./Filter";
import { LongList } from "./LongList";

export interface Column<Item> {
  name: string;
  /** Of the width; 1 if absent. */
  share?: number;
  numeric?: boolean;
  text(item: Item): string | undefined;
  /** Shown in place of the text, which the filter still reads. */
  cell?(item: Item): ComponentChildren;
}

interface Props<Item> {
  label: string;
  items: Item[];
  columns: Column<Item>[];
  /** What to say if there are no items. */
  nothing: string;
  /** Without it, an item is known by its place. */
  keyOf?(item: Item): string;
  selected?: string;
  onPick?(item: Item): void;
  /** They stand beside the filter. */
  children?: ComponentChildren;
}

/** A table of any length, with a filter on its words. */
export function Listing<Item>({ label, items, columns, nothing, keyOf, selected, onPick, children }: Props<Item>): VNode {
  const [filter, setFilter] = useState("");
  const rows = useMemo(() => {
    const all = items.map((item, index) => ({ item, key: keyOf?.(item) ?? String(index) }));
    const worded = columns.filter(({ numeric }) => !numeric);
    return filter ? all.filter(({ item }) => matches(filter, ...worded.map(({ text }) => text(item)))) : all;
  }, [items, filter]);
  const line = (content: (column: Column<Item>) => ComponentChildren): VNode => (
    <div class="cells">
      {columns.map((column) => {
        const shown = content(column);
        return (
          <span
            key={column.name}
            class={column.numeric ? "clip numeric" : "clip"}
            style={{ flexGrow: column.share ?? 1 }}
            title={typeof shown === "string" ? shown : undefined}
          >
            {shown}
          </span>
        );
      })}
    </div>
  );
  if (items.length === 0 && !children) return <p class="nothing">{nothing}</p>;
  return (
    <section class={onPick ? "listing" : "listing inert"} aria-label={label}>
      <div class="tools">
        <Filter label="Filter the list" value={filter} onChange={setFilter} />
        {filter && <small role="status">{`${figure(rows.length)} of ${figure(items.length)}`}</small>}
        {children}
      </div>
      <header>{line(({ name }) => name)}</header>
      {rows.length === 0 ? (
        <p class="nothing">{items.length === 0 ? nothing : "Nothing matches."}</p>
      ) : (
        <LongList
          label={label}
          items={rows}
          rowHeight={32}
          keyOf={({ key }) => key}
          selected={selected}
          onPick={({ item }) => onPick?.(item)}
          row={({ item }) => line(({ text, cell = text }) => cell(item))}
        />
      )}
    </section>
  );
}
