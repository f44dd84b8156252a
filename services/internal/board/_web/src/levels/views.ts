import type { FunctionComponent } from "preact";
import type { LevelStatus } from "../api/levels";
import type { Desk } from "../state/desk";
import { FleetView } from "./fleet/FleetView";
import { InventoryView } from "./inventory/InventoryView";
import type { ViewProps } from "./parts";
import { ProductionView } from "./production/ProductionView";

/** By kind. A view gets its level's latest plan; fetching, faults and the selected order are seen to around it. */
export const views: Record<string, FunctionComponent<ViewProps<never>>> = {
  fleet: FleetView,
  production: ProductionView,
  inventory: InventoryView,
};

/** The region's levels that have a view. */
export function levelsOf(desk: Desk): LevelStatus[] {
  return desk.feed.levels.statuses.value.filter(({ kind }) => Object.hasOwn(views, kind));
}

/** The level in view, unless that is dispatch. */
export function shownLevel(desk: Desk): LevelStatus | undefined {
  return levelsOf(desk).find(({ kind }) => kind === desk.feed.levels.wanted.value);
}

/** After the last level comes dispatch again. */
export function turnView(desk: Desk): void {
  const kinds = levelsOf(desk).map(({ kind }) => kind);
  if (kinds.length === 0) return;
  const next = kinds.indexOf(shownLevel(desk)?.kind ?? "") + 1;
  // What has the focus is about to go, so Tab goes on from the view's button.
  document.querySelectorAll<HTMLElement>(".views button")[(next + 1) % (kinds.length + 1)]?.focus();
  desk.view(kinds[next]);
}
