import { turnView } from "../levels/views";
import type { Session } from "../state/session";

interface Shortcut {
  /** As KeyboardEvent has it, with letters in lower case. */
  key: string;
  does: string;
  act(session: Session): void;
}

const focus = (selector: string) => (): void => document.querySelector<HTMLElement>(selector)?.focus();

export const shortcuts: Shortcut[] = [
  { key: "/", does: "Find an order or a vehicle", act: focus("#search") },
  { key: "t", does: "Go to the timeline", act: focus(".timeline [role=listbox]") },
  { key: "m", does: "Go to the map", act: focus(".map") },
  { key: "d", does: "Go to the details", act: focus("#details") },
  { key: "v", does: "Next view, in a region with levels", act: ({ desk }) => desk.value && turnView(desk.value) },
  { key: "Escape", does: "Back to the vehicle or the overview", act: ({ desk }) => desk.value?.back() },
  { key: "f", does: "Fit the map to the selection, or to everything", act: ({ desk }) => desk.value && desk.value.fits.value++ },
  { key: "[", does: "Previous version", act: ({ desk }) => desk.value?.step(-1) },
  { key: "]", does: "Next version", act: ({ desk }) => desk.value?.step(1) },
  { key: "l", does: "Back to live", act: ({ desk }) => desk.value?.show() },
  { key: "p", does: "Print route sheets", act: () => print() },
  {
    key: "i",
    does: "Import files",
    act: ({ files }) => {
      files.value = [];
    },
  },
  {
    key: "?",
    does: "This list",
    act: ({ helping }) => {
      helping.value = true;
    },
  },
];

export function acceptKeys(session: Session): void {
  // While capturing, since the map keeps Escape to itself.
  addEventListener(
    "keydown",
    (event) => {
      // Many layouts need AltGr, which Windows reports as Control and Alt, or Option for a bracket.
      const modified = event.metaKey || (event.ctrlKey && !event.altKey) || (event.altKey && /^[a-z]$/i.test(event.key));
      const field = event.key === "Escape" ? "#search" : "input:not([type=range]), select";
      const typing = event.target instanceof Element && event.target.matches(field);
      if (modified || typing || session.locked.value || document.querySelector("dialog[open]")) return;
      const shortcut = shortcuts.find(({ key }) => key.toLowerCase() === event.key.toLowerCase());
      if (!shortcut) return;
      event.preventDefault();
      shortcut.act(session);
    },
    { capture: true },
  );
}
