import type { VNode } from "preact";
import { useLayoutEffect, useMemo, useRef } from "preact/hooks";
import type { LevelStatus } from "../api/levels";
import { Details } from "../panels/Side";
import type { Desk } from "../state/desk";
import { figure, label } from "../text/words";
import { views } from "./views";

/** A level's view, with what all have in common: how its planning stands, and the selection's details. */
export function LevelBoard({ desk, status }: { desk: Desk; status: LevelStatus }): VNode {
  const { kind, pending, fault } = status;
  const latest = desk.feed.levels.versions.value.get(kind);
  const View = views[kind];
  // The same element is not rendered again, which spares a large plan each change of status.
  const view = useMemo(() => latest && View && <View desk={desk} plan={latest.plan as never} />, [latest]);
  const absence = status.version > 0 ? "Loading the plan…" : fault ? "There is no plan yet." : "Making the first plan…";
  return (
    <>
      {fault && (
        <p class="banner" role="alert">
          <b>
            The {kind} level cannot plan{status.version > 0 && ", so its last version stands"}.
          </b>{" "}
          {fault}
        </p>
      )}
      <main class="level-board">
        <section class="level" aria-label={label(kind)}>
          {view ?? (
            <p class="nothing" role="status">
              {absence}
            </p>
          )}
        </section>
        <Selected desk={desk} />
      </main>
      <footer class="versions">
        {latest && (
          <span class="which">
            <b>
              {label(kind)}, version {figure(latest.version)}
            </b>{" "}
            <small>{desk.when(latest.now)}</small>
          </span>
        )}
        <small class="last" role="status">
          {fault ? "" : pending ? "A new version is being planned…" : "Up to date"}
        </small>
      </footer>
    </>
  );
}

/** Takes the focus when it opens, and gives it back when it closes. */
function Selected({ desk }: { desk: Desk }): VNode | null {
  const selection = desk.selection.value;
  const open = selection.order !== undefined || selection.vehicle !== undefined;
  const side = useRef<HTMLElement>(null);
  const opener = useRef<HTMLElement | undefined>(undefined);
  useLayoutEffect(() => {
    const focused = document.activeElement as HTMLElement;
    if (open && focused.closest(".level")) opener.current = focused;
    if (open) side.current?.focus();
    else if (focused === document.body) opener.current?.focus();
  }, [selection]);
  return open ? (
    <aside class="side" id="details" aria-label="Details" ref={side} tabIndex={-1}>
      <Details desk={desk} />
    </aside>
  ) : null;
}
