import type { VNode } from "preact";
import { holdsOf, peakLoad } from "../plan/loads";
import { type Duty, type Run, windowsOf } from "../plan/schedule";
import type { Desk } from "../state/desk";
import { durationText } from "../text/clock";
import { counted, dotted, kilometres, label, metaEntries, placeText, quantityText } from "../text/words";

/** What is printed: a sheet for each selected vehicle, or for all that have work. */
export function RouteSheets({ desk }: { desk: Desk }): VNode {
  const chosen = desk.highlighted.value;
  const clock = desk.clock.value;
  const duties = desk.duties.value.filter((duty) => duty.runs.length > 0 && (chosen.size === 0 || chosen.has(duty.id)));
  const { version, now } = desk.plan.value;
  if (duties.length === 0) return <p>No trip is planned.</p>;
  return (
    <>
      {duties.map((duty) => (
        <article key={duty.id} class="sheet">
          <header>
            <h1>Route sheet: {duty.id}</h1>
            <p>
              {dotted(desk.feed.region, counted(duty.stops, "stop"), kilometres(duty.metres))}
              <br />
              Version {version} of {clock.dateWithYear(now)} {clock.time(now)}, {clock.zone}
            </p>
          </header>
          {duty.runs.map((run, index) => (
            <TripSheet key={index} desk={desk} duty={duty} run={run} />
          ))}
        </article>
      ))}
    </>
  );
}

function TripSheet({ desk, duty, run }: { desk: Desk; duty: Duty; run: Run }): VNode {
  const { trip, depart, back, visits } = run;
  const clock = desk.clock.value;
  const load = quantityText(peakLoad(trip));
  const origin = trip.start ? placeText(trip.start) : trip.depot;
  return (
    <section>
      <h2>
        {dotted(
          `Trip ${trip.number}`,
          `${trip.state === "departed" ? "left" : "leaves"} ${origin} ${clock.date(depart)} ${clock.time(depart)}`,
          `${trip.end ? "ends" : "back"} ${clock.when(back, depart)}`,
          load && `up to ${load}`,
        )}
      </h2>
      {holdsOf(trip, duty.type).map(({ id, products, orders }) => (
        <p key={id}>
          <b>{dotted(id, ...products)}:</b>{" "}
          {orders.map((item) => `${item.order} ${quantityText(item.quantity)}`).join("; ") || "empty"}
        </p>
      ))}
      <table>
        <thead>
          <tr>
            {["No.", "Time", "Window", "Order", "Task", "Place and notes", "Signature"].map((name) => (
              <th key={name}>{name}</th>
            ))}
          </tr>
        </thead>
        <tbody>
          {visits.map(({ stop, number, start, leave }, index) => (
            <tr key={index}>
              <td>{number || ""}</td>
              <th>{clock.when(start, depart)}</th>
              <td>{clock.windows(windowsOf(stop, desk.order(stop.order)), depart)}</td>
              <th>{stop.order ?? stop.break}</th>
              <td>
                {label(stop.action)} {number > 0 ? quantityText(stop.quantity) : durationText(leave - start)}
                {desk.split.value.has(stop.order ?? "") && " (part)"}
              </td>
              <td>
                {number > 0 && placeText(stop.location)}
                {metaEntries(stop.meta).map(([name, text]) => (
                  <div key={name}>
                    {name}: {text}
                  </div>
                ))}
              </td>
              <td />
            </tr>
          ))}
        </tbody>
      </table>
    </section>
  );
}
