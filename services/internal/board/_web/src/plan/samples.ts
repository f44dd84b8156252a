// Small plans for the tests.
import type { Plan, Quantity, Route, Stop, Trip } from "../api/types";

export const at = (time: string): string => `2026-03-02T${time}:00Z`;

export function stop(order: string, action = "deliver", quantity: Quantity = {}, time = "08:00"): Stop {
  return { order, action, quantity, location: { x: 1, y: 2 }, arrive: at(time), start: at(time), leave: at(time) };
}

export function trip(stops: Stop[], rest: Partial<Trip> = {}): Trip {
  return {
    number: 1,
    depot: "hub",
    state: "planned",
    depart: at("07:00"),
    return: at("09:00"),
    distance_m: 1000,
    stops,
    ...rest,
  };
}

export function route(vehicle: string, ...trips: Trip[]): Route {
  return { vehicle, shift_start: at("07:00"), trips };
}

export function plan(version: number, routes: Route[], unassigned: string[] = []): Plan {
  const entries = unassigned.map((order) => ({ order, quantity: {}, reason: "skills", detail: "" }));
  return {
    version,
    hash: `hash-${version}`,
    now: at("06:00"),
    cost: { total: version },
    routes,
    unassigned: entries,
    violations: [],
  };
}
