import { signal } from "@preact/signals";

export interface Notice {
  text: string;
  tone: "good" | "bad";
}

export const notice = signal<Notice | undefined>(undefined);

/** Good news fades, and bad news stays until it is dismissed or replaced. */
export function notify(text: string, tone: Notice["tone"]): void {
  const shown = { text, tone };
  notice.value = shown;
  if (tone === "bad") return;
  setTimeout(() => {
    if (notice.peek() === shown) notice.value = undefined;
  }, 6000);
}
