import type { Plan, RouteKey, Update } from "../api/types";

/** By the instant, since a change of the region's zone spells the same shift anew. */
function keyOf(route: RouteKey): string {
  return `${route.vehicle}\n${Date.parse(route.shift_start)}`;
}

/** Returns the next version, which shares all untouched routes with this one. Entries are in no certain order. */
export function applyUpdate(plan: Plan | undefined, update: Update): Plan {
  if (!plan || update.version !== plan.version + 1 || update.previous_hash !== plan.hash) {
    throw new Error(`Version ${update.version} does not follow from the plan at hand.`);
  }
  const routes = new Map(plan.routes.map((route) => [keyOf(route), route]));
  for (const gone of update.removed_routes) routes.delete(keyOf(gone));
  for (const route of update.routes) routes.set(keyOf(route), route);

  const unassigned = new Map(plan.unassigned.map((entry) => [entry.order, entry]));
  for (const order of update.resolved) unassigned.delete(order);
  for (const entry of update.unassigned) unassigned.set(entry.order, entry);

  const { version, hash, now, cost, violations } = update;
  return { version, hash, now, cost, violations, routes: [...routes.values()], unassigned: [...unassigned.values()] };
}
