import type { VNode } from "preact";
import { useMemo, useState } from "preact/hooks";
import type { Desk } from "../../state/desk";
import { dayText } from "../../text/days";
import { byName, counted, figure } from "../../text/words";
import { Badge } from "../../widgets/bits";
import { Filter, matches } from "../../widgets/Filter";
import { usePage } from "../../widgets/Pager";
import { Grid, PhaseHead } from "../Grid";
import { Outcome, sum, type ViewProps } from "../parts";
import { useProgress } from "../progress";
import { daysOf, type FleetPlan, type FleetVisit, phaseOf, vehiclesOf } from "./plan";

const vehiclesAPage = 10;
const visitsAtFirst = 8;

export function Calendar({ desk, plan }: ViewProps<FleetPlan>): VNode {
  const [filter, setFilter] = useState("");
  const days = useMemo(() => daysOf(plan), [plan]);
  const reported = useProgress(
    desk,
    plan.visits.filter(({ date }) => phaseOf(plan, date) === "frozen"),
  );
  const rows = useMemo(() => {
    const visits = new Map(vehiclesOf(plan).map((vehicle): [string, FleetVisit[]] => [vehicle, []]));
    for (const visit of plan.visits) {
      if (matches(filter, visit.customer, visit.vehicle)) visits.get(visit.vehicle)?.push(reported(visit));
    }
    return [...visits].filter(([vehicle, visits]) => visits.length > 0 || matches(filter, vehicle));
  }, [plan, filter, reported]);
  const { page, pager } = usePage(rows, vehiclesAPage, "vehicles");
  if (plan.visits.length === 0) return <p class="nothing">No visit is released.</p>;
  return (
    <div class="sheet-pane calendar">
      <div class="tools">
        <Filter label="Customer or vehicle" value={filter} onChange={setFilter} />
        {pager}
        <small class="last">Dispatch may give a visit to another vehicle.</small>
      </div>
      <Grid label="Visits by vehicle and day">
        <thead>
          <tr>
            <th scope="col">Vehicle</th>
            {days.map((date) => (
              <PhaseHead key={date} phase={phaseOf(plan, date)}>
                {date === plan.today ? `Today, ${dayText(date)}` : dayText(date)}
              </PhaseHead>
            ))}
          </tr>
        </thead>
        <tbody>
          {page.map(([vehicle, visits]) => (
            <tr key={vehicle}>
              <th scope="row">{vehicle}</th>
              {days.map((date) => (
                <td key={date} class={phaseOf(plan, date)}>
                  <Tour desk={desk} visits={visits.filter((visit) => visit.date === date)} />
                </td>
              ))}
            </tr>
          ))}
        </tbody>
      </Grid>
      {rows.length === 0 && <p class="nothing">Nothing matches.</p>}
    </div>
  );
}

function Tour({ desk, visits }: { desk: Desk; visits: FleetVisit[] }): VNode {
  const [whole, setWhole] = useState(false);
  const { order } = desk.selection.value;
  // What needs a look comes first, so that it is not among those that are folded away.
  const rank = ({ extra, quantity, delivered = quantity }: FleetVisit): number => (delivered < quantity ? 0 : extra ? 1 : 2);
  const sorted = visits.toSorted((a, b) => rank(a) - rank(b) || byName(a.customer, b.customer));
  return (
    <>
      {(whole ? sorted : sorted.slice(0, visitsAtFirst)).map((visit) => (
        <button
          key={visit.order}
          type="button"
          class="call"
          tabIndex={-1}
          aria-current={visit.order === order}
          onClick={() => desk.select({ order: visit.order })}
        >
          <span class="spread">
            <bdi>{visit.customer}</bdi> <span class="numeric">{figure(visit.quantity)}</span>
          </span>
          {visit.extra && <Badge tone="warn">Extra</Badge>} <Outcome of={visit} />
        </button>
      ))}
      {visits.length > visitsAtFirst && (
        <button type="button" class="link" tabIndex={-1} onClick={() => setWhole(!whole)}>
          {whole ? "Fewer" : `${figure(visits.length - visitsAtFirst)} more`}
        </button>
      )}
      {visits.length > 1 && (
        <small class="spread">
          <span>{counted(visits.length, "visit")}</span>{" "}
          <span class="numeric">{figure(sum(visits, ({ quantity }) => quantity))}</span>
        </small>
      )}
    </>
  );
}
