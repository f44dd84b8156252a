import type { VNode } from "preact";
import type { Desk } from "../state/desk";
import { counted, dotted, figure, kilometres } from "../text/words";
import { CostFigure, Figure } from "../widgets/Figure";

/** The plan in figures. All are of what is still to come. */
export function Summary({ desk }: { desk: Desk }): VNode {
  const { cost, unassigned, violations } = desk.plan.value;
  const duties = desk.duties.value;
  const working = duties.filter((duty) => duty.runs.length > 0);
  const sum = (of: "stops" | "metres"): number => working.reduce((sum, duty) => sum + duty[of], 0);
  const waiting = desk.unserved.value;
  const later = desk.later.value.size;
  const outsourced = unassigned.length - waiting - later;
  const clock = desk.clock.value;
  return (
    <dl class="summary">
      <Figure name={clock.dateWithYear(desk.now.value)} note={clock.zone}>
        {clock.time(desk.now.value)}
      </Figure>
      <Figure name="Stops to make" note={counted(working.flatMap((duty) => duty.runs).length, "trip")}>
        {figure(sum("stops"))}
      </Figure>
      <Figure name="Vehicles in use" note={`of ${figure(duties.length)}`}>
        {figure(working.length)}
      </Figure>
      <Figure name="To drive">{kilometres(sum("metres"))}</Figure>
      <Figure
        name="Unassigned"
        tone={waiting > 0 && "warn"}
        note={dotted(outsourced > 0 && `${figure(outsourced)} outsourced`, later > 0 && `${figure(later)} for later`)}
      >
        {figure(waiting)}
      </Figure>
      <Figure name="Violations" tone={violations.length > 0 && "bad"}>
        {figure(violations.length)}
      </Figure>
      <CostFigure name="Cost to come" cost={cost} />
    </dl>
  );
}
