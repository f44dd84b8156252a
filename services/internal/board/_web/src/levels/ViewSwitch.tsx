import type { VNode } from "preact";
import type { LevelStatus } from "../api/levels";
import type { Desk } from "../state/desk";
import { label } from "../text/words";
import { Badge } from "../widgets/bits";
import { levelsOf, shownLevel } from "./views";

export function ViewSwitch({ desk }: { desk: Desk }): VNode | null {
  const levels = levelsOf(desk);
  const shown = shownLevel(desk);
  if (levels.length === 0) return null;
  return (
    <nav class="views" aria-label="Views">
      {[undefined, ...levels].map((level: LevelStatus | undefined) => (
        <button key={level?.kind ?? ""} type="button" aria-current={level === shown} onClick={() => desk.view(level?.kind)}>
          {label(level?.kind ?? "dispatch")}
          {level?.fault ? <Badge tone="bad">Fault</Badge> : level?.pending && <Badge tone="info">Planning</Badge>}
        </button>
      ))}
    </nav>
  );
}
