import type { Plan, Route } from "../api/types";

export function stopsIn(route: Route): number {
  return route.trips.reduce((sum, trip) => sum + trip.stops.length, 0);
}

/** The versions that the page has seen. Its size is counted in stops and entries, and a shared route counts once. */
export class History {
  private readonly plans = new Map<number, Plan>();
  private readonly holders = new Map<object, number>();
  private size = 0;

  constructor(private readonly room = 200_000) {}

  get(version: number): Plan | undefined {
    return this.plans.get(version);
  }

  /** Forgets those that came first, if room is short, but never the one just given. */
  keep(plan: Plan): void {
    if (this.plans.has(plan.version)) return;
    this.plans.set(plan.version, plan);
    this.count(plan, 1);
    for (const oldest of this.plans.values()) {
      if (this.size <= this.room || oldest === plan) break;
      this.plans.delete(oldest.version);
      this.count(oldest, -1);
    }
  }

  private count(plan: Plan, step: 1 | -1): void {
    this.size += step * (1 + plan.routes.length + plan.unassigned.length);
    for (const route of plan.routes) {
      const before = this.holders.get(route) ?? 0;
      const after = before + step;
      if (after > 0) this.holders.set(route, after);
      else this.holders.delete(route);
      if (before === 0 || after === 0) this.size += step * stopsIn(route);
    }
  }
}
