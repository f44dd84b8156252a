import type { Session } from "../state/session";

/** Makes the whole page a place to drop files. Otherwise the browser would leave it to show them. */
export function acceptDrops(session: Session): void {
  const mark = (dragging: boolean): boolean => document.body.classList.toggle("dragging", dragging);
  addEventListener("dragover", (event) => {
    if (!event.dataTransfer?.types.includes("Files")) return;
    event.preventDefault();
    mark(!session.locked.value);
  });
  addEventListener("dragleave", (event) => event.relatedTarget ?? mark(false));
  addEventListener("drop", (event) => {
    mark(false);
    const files = [...(event.dataTransfer?.files ?? [])];
    if (files.length === 0) return;
    event.preventDefault();
    if (!session.locked.value) session.files.value = [...(session.files.value ?? []), ...files];
  });
}
