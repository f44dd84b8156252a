import type { VNode } from "preact";
import { Downloads } from "../files/Downloads";
import { type Duty, type Run, type Visit, windowsOf } from "../plan/schedule";
import type { Desk } from "../state/desk";
import { durationText } from "../text/clock";
import { counted, dotted, kilometres, label, placeText, quantityText } from "../text/words";
import { Swatch } from "../widgets/bits";
import { Icon, IconButton } from "../widgets/Icon";
import { StateBadge, TripBadge, VisitBadges } from "./badges";
import { LoadList } from "./Load";

export function VehiclePanel({ desk, id }: { desk: Desk; id: string }): VNode {
  const duty = desk.duties.value.find((duty) => duty.id === id) ?? { id, runs: [], stops: 0, metres: 0 };
  const seen = desk.isLive.value && duty.vehicle?.located_at;
  const violations = desk.plan.value.violations.filter(({ vehicle }) => vehicle === id);
  return (
    <>
      <header class="panel-head">
        <IconButton icon="left" label="Back (Esc)" onClick={() => desk.back()} />
        <Swatch desk={desk} vehicle={id} />
        <h2>{id}</h2>
        <StateBadge desk={desk} duty={duty} />
      </header>
      <div class="panel-body">
        <p class="faint">
          {dotted(
            counted(duty.stops, "stop"),
            kilometres(duty.metres),
            duty.type && `based at ${duty.type.depot}`,
            duty.type?.skills?.join(", "),
            seen && `last seen ${desk.when(seen)}`,
          )}
        </p>
        {duty.runs.length > 0 ? (
          <div class="buttons">
            <button type="button" onClick={() => print()}>
              <Icon name="print" /> Print route sheet
            </button>
            <Downloads desk={desk} vehicle={id} />
          </div>
        ) : (
          <p class="nothing">It has no trip in this plan.</p>
        )}
        {violations.map(({ rule, order, detail }) => (
          <p key={`${rule}${order}${detail}`} class="callout bad">
            <b>{dotted(label(rule), order)}</b> {detail}
          </p>
        ))}
        {duty.runs.map((run, index) => (
          <TripSection key={index} desk={desk} duty={duty} run={run} />
        ))}
      </div>
    </>
  );
}

function TripSection({ desk, duty, run }: { desk: Desk; duty: Duty; run: Run }): VNode {
  const { trip } = run;
  const end =
    trip.end === "open" ? "Ends at the last stop" : trip.end ? `Ends at ${placeText(trip.end)}` : `Back at ${trip.depot}`;
  return (
    <section class="trip">
      <div class="line">
        <h3>Trip {trip.number}</h3>
        <TripBadge trip={trip} />
        <small class="last">
          {desk.when(run.depart)}–{desk.clock.value.when(run.back, run.depart)} · {kilometres(trip.distance_m)}
          {trip.state === "departed" && " to go"}
        </small>
      </div>
      <LoadList desk={desk} duty={duty} trip={trip} />
      <ol class="stops">
        {run.visits.map((visit) => (
          <li key={`${visit.stop.action}\n${visit.stop.order ?? visit.stop.break}`}>
            <StopLine desk={desk} visit={visit} />
          </li>
        ))}
      </ol>
      <small>
        {end}, {desk.when(run.back)}
      </small>
    </section>
  );
}

function StopLine({ desk, visit }: { desk: Desk; visit: Visit }): VNode {
  const { stop, vehicle, number } = visit;
  const clock = desk.clock.value;
  const windows = clock.windows(windowsOf(stop, desk.order(stop.order)), visit.start);
  return (
    <button type="button" class="stop" disabled={number === 0} onClick={() => desk.select({ vehicle, order: stop.order })}>
      <span class="pip" style={{ background: number > 0 ? desk.colour(vehicle) : undefined }}>
        {number || "–"}
      </span>
      <time>{clock.time(visit.start)}</time>
      <span class="what">
        <span class="line">
          <b class="clip">{stop.order ?? stop.break}</b>
          <VisitBadges desk={desk} visit={visit} />
        </span>
        <small>{number > 0 ? dotted(quantityText(stop.quantity), windows) : durationText(visit.leave - visit.start)}</small>
      </span>
    </button>
  );
}
