import { useMemo, useRef } from "preact/hooks";
import type { Consignment } from "../api/levels";
import type { Desk } from "../state/desk";
import { useAnswer } from "../widgets/answer";

/**
 * A delivery that goes as planned is no news to a level, so its plan lacks it until the next version. This asks after the
 * frozen consignments that have left dispatch's plan, and returns a function that fills in those that were delivered.
 */
export function useProgress(desk: Desk, frozen: Consignment[]): <Item extends Consignment>(item: Item) => Item {
  const { routes, unassigned } = desk.plan.value;
  const stops = routes.flatMap((route) => route.trips.flatMap((trip) => trip.stops));
  const toCome = new Set([...unassigned, ...stops].map(({ order }) => order));
  const gone = frozen.filter(({ order, delivered }) => delivered === undefined && !toCome.has(order)).map(({ order }) => order);
  const known = useRef(new Set<string>());
  const { value: done = known.current } = useAnswer(
    gone.join("\n"),
    async () => {
      const entries = await desk.feed.orders.pick(gone.filter((order) => !known.current.has(order)));
      const news = entries.filter(({ state }) => state === "delivered").map(({ order }) => order.id);
      // One whose report is taken back is in dispatch's plan again, and so drops out here.
      known.current = new Set([...gone.filter((order) => known.current.has(order)), ...news]);
      return known.current;
    },
    300,
  );
  return useMemo(() => (item) => (done.has(item.order) ? { ...item, delivered: item.delivered ?? item.quantity } : item), [done]);
}
