import type { Fleet, Order, Plan, Route, Stop, TimeWindow, Trip, Vehicle, VehicleType } from "../api/types";
import { byName } from "../text/words";

/** A stop with its times in milliseconds. */
export interface Visit {
  stop: Stop;
  vehicle: string;
  trip: Trip;
  /** Its place in the trip, from 1, as on the exported sheets. A break takes up a place, but has 0. */
  number: number;
  arrive: number;
  start: number;
  leave: number;
}

/** A trip with its times in milliseconds. */
export interface Run {
  trip: Trip;
  vehicle: string;
  depart: number;
  back: number;
  visits: Visit[];
}

/** All that one vehicle is to do, over all its shifts. */
export interface Duty {
  id: string;
  runs: Run[];
  stops: number;
  metres: number;
  vehicle?: Vehicle;
  type?: VehicleType;
}

/** Versions share most routes, so each is read only once. */
const readRoutes = new WeakMap<Route, Run[]>();

function runsOf(route: Route): Run[] {
  const { vehicle } = route;

  const runs =
    readRoutes.get(route) ??
    route.trips.map((trip): Run => {
      const visits = trip.stops.map((stop, index): Visit => {
        const times = { arrive: Date.parse(stop.arrive), start: Date.parse(stop.start), leave: Date.parse(stop.leave) };
        return { stop, vehicle, trip, number: stop.order === undefined ? 0 : index + 1, ...times };
      });
      return { trip, vehicle, depart: Date.parse(trip.depart), back: Date.parse(trip.return), visits };
    });
  readRoutes.set(route, runs);
  return runs;
}

/** Lists the vehicles with work by name, and then the idle ones. */
export function dutiesOf(plan: Plan, fleet: Fleet): Duty[] {
  const duties = new Map<string, Duty>();
  const types = new Map(fleet.types.map((type) => [type.id, type]));
  for (const vehicle of fleet.vehicles) {
    duties.set(vehicle.id, { id: vehicle.id, runs: [], stops: 0, metres: 0, vehicle, type: types.get(vehicle.type) });
  }
  for (const route of plan.routes) {
    const duty = duties.get(route.vehicle) ?? { id: route.vehicle, runs: [], stops: 0, metres: 0 };
    duties.set(duty.id, duty);
    for (const run of runsOf(route)) {
      duty.runs.push(run);
      duty.stops += run.visits.filter((visit) => visit.number > 0).length;
      duty.metres += run.trip.distance_m;
    }
    duty.runs.sort((a, b) => a.depart - b.depart);
  }
  const idle = (duty: Duty): number => Number(duty.runs.length === 0);
  return [...duties.values()]
    .filter((duty) => duty.runs.length > 0 || duty.vehicle?.state !== "removed")
    .sort((a, b) => idle(a) - idle(b) || byName(a.id, b.id));
}

/** An order has several stops if it has a pickup or is split. */
export function visitsOf(duties: Duty[], order: string): Visit[] {
  return duties
    .flatMap((duty) => duty.runs.flatMap((run) => run.visits.filter((visit) => visit.stop.order === order)))
    .sort((a, b) => a.start - b.start);
}

/** The orders that are shared between trips, or between a trip and the unassigned. */
export function splitOrders(plan: Plan): Set<string> {
  const seen = new Set(plan.unassigned.map((entry) => entry.order));
  const split = new Set<string>();
  for (const trip of plan.routes.flatMap((route) => route.trips)) {
    for (const { order, action } of trip.stops) {
      if (order !== undefined && action !== "pickup") (seen.has(order) ? split : seen).add(order);
    }
  }
  return split;
}

export function windowsOf(stop: Stop, order: Order | undefined): TimeWindow[] {
  return (stop.action === "pickup" ? order?.pickup?.windows : order?.windows) ?? [];
}

/** Milliseconds from and to. An open end is infinite. */
export type Span = readonly [number, number];

export function spanOf({ start, end }: TimeWindow): Span {
  return [start ? Date.parse(start) : -Infinity, end ? Date.parse(end) : Infinity];
}

/** The window that a visit is measured against: the last to have opened, or else the first. */
export function windowAt(windows: TimeWindow[], start: number): Span | undefined {
  const spans = windows.map(spanOf).sort((a, b) => a[0] - b[0]);
  return spans.findLast(([opens]) => opens <= start) ?? spans[0];
}

/** Milliseconds from the close of its window to the start of service, or 0. */
export function lateness(visit: Visit, order: Order | undefined): number {
  if (visit.stop.late_s) return visit.stop.late_s * 1000;
  // A planned trip breaks no hard window, so this would only be an order that has changed since.
  if (visit.trip.state === "planned") return 0;
  return Math.max(0, visit.start - (windowAt(windowsOf(visit.stop, order), visit.start)?.[1] ?? Infinity));
}
