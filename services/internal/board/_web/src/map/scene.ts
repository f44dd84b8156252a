import type { Fleet, Order, Place, Unassigned } from "../api/types";
import { type Duty, lateness, type Run, type Visit } from "../plan/schedule";

export type Surface = "globe" | "plane";

export type Mark = { place: Place } & (
  | { kind: "stop"; visit: Visit; late: boolean; onLaterTrip: boolean }
  | { kind: "unassigned"; entry: Unassigned }
  | { kind: "depot"; id: string }
  | { kind: "vehicle"; id: string; failed: boolean }
);

/** A trip as a line. The way out and the way home are apart, so that they can be drawn lighter. */
export interface Track {
  vehicle: string;
  underway: boolean;
  from?: Place;
  through: Place[];
  to?: Place;
}

/** What the map shows, with the marks in the order of drawing. */
export interface Scene {
  surface: Surface | undefined;
  tracks: Track[];
  marks: Mark[];
  /** Stops and unassigned orders that have only an id. */
  unplaced: number;
}

export interface Sources {
  duties: Duty[];
  unassigned: Unassigned[];
  depots: Fleet["depots"];
  order(id: string | undefined): Order | undefined;
  /** Positions are known only for now, so an earlier version goes without. */
  live: boolean;
}

function surfaceOf(place: Place | undefined): Surface | undefined {
  return place?.lat !== undefined ? "globe" : place?.x !== undefined ? "plane" : undefined;
}

export function sceneOf({ duties, unassigned, depots, order, live }: Sources): Scene {
  const all: Mark[] = [];
  for (const { runs } of duties) {
    const next = runs.find((run) => run.visits.some((visit) => visit.number > 0));
    for (const run of runs) {
      for (const visit of run.visits) {
        const late = lateness(visit, order(visit.stop.order)) > 0;
        if (visit.number > 0) all.push({ kind: "stop", place: visit.stop.location, visit, late, onLaterTrip: run !== next });
      }
    }
  }
  for (const entry of unassigned) {
    const place = order(entry.order)?.location;
    if (place) all.push({ kind: "unassigned", place, entry });
  }
  for (const { id, location } of depots) all.push({ kind: "depot", place: location, id });
  for (const { id, vehicle } of live ? duties : []) {
    if (vehicle?.location && (vehicle.state === "on_road" || vehicle.state === "failed")) {
      all.push({ kind: "vehicle", place: vehicle.location, id, failed: vehicle.state === "failed" });
    }
  }

  const surface = surfaceOf(all.find((mark) => surfaceOf(mark.place))?.place);
  const shown = (place: Place | undefined): Place | undefined => (surface && surfaceOf(place) === surface ? place : undefined);
  const homes = new Map(depots.map(({ id, location }) => [id, location]));
  const trackOf = ({ id, vehicle }: Duty, { trip, visits }: Run): Track => {
    const underway = trip.state === "departed";
    const home = homes.get(trip.depot);
    return {
      vehicle: id,
      underway,
      from: shown(underway ? (live ? vehicle?.location : undefined) : (trip.start ?? home)),
      through: visits.filter((visit) => visit.number > 0 && shown(visit.stop.location)).map((visit) => visit.stop.location),
      to: shown(trip.end === "open" ? undefined : (trip.end ?? home)),
    };
  };
  return {
    surface,
    tracks: duties.flatMap((duty) => duty.runs.map((run) => trackOf(duty, run))),
    marks: all.filter((mark) => shown(mark.place)),
    unplaced: all.filter((mark) => orderOf(mark) !== undefined && !shown(mark.place)).length,
  };
}

export function orderOf(mark: Mark): string | undefined {
  return mark.kind === "stop" ? mark.visit.stop.order : mark.kind === "unassigned" ? mark.entry.order : undefined;
}

export function vehicleOf(mark: Mark): string | undefined {
  return mark.kind === "stop" ? mark.visit.vehicle : mark.kind === "vehicle" ? mark.id : undefined;
}
