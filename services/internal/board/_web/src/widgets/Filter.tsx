import type { VNode } from "preact";

/** Whether each word of a filter is in one of the texts. */
export function matches(filter: string, ...texts: (string | undefined)[]): boolean {
  if (filter === "") return true;
  const all = texts.join("\n").toLowerCase();
  return filter
    .toLowerCase()
    .split(/\s+/)
    .every((word) => all.includes(word));
}

export function Filter({ label, value, onChange }: { label: string; value: string; onChange(value: string): void }): VNode {
  return (
    <input
      class="filter"
      aria-label={label}
      placeholder={label}
      autocomplete="off"
      spellcheck={false}
      value={value}
      onInput={(event) => onChange(event.currentTarget.value)}
    />
  );
}
