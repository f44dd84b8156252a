import type { VNode } from "preact";
import type { Desk } from "../../state/desk";
import { dayText } from "../../text/days";
import { dotted, figure, label } from "../../text/words";
import { type Column, Listing } from "../../widgets/Listing";
import type { Tab } from "../../widgets/Tabs";
import { Outcome } from "../parts";
import type { Move, Workday } from "./plan";

const when: Column<{ day: Workday }> = {
  name: "Day",
  share: 1.3,
  text: ({ day }) => dotted(dayText(day.date), label(day.state === "planned" && day.released ? "released" : day.state)),
};

const goods: Column<Move>[] = [
  { name: "Good", text: ({ good }) => good },
  { name: "Quantity", share: 0.5, numeric: true, text: ({ quantity }) => figure(quantity) },
  { name: "Outcome", numeric: true, text: () => undefined, cell: (move) => <Outcome of={move} /> },
];

const tab = (name: string, items: unknown[], content: VNode): Tab => ({ name, count: items.length, content });

/** The deliveries, bookings and hires of some days. */
export function workTabs(desk: Desk, days: Workday[]): Tab[] {
  const deliveries = days.flatMap((day) => day.deliveries.map((delivery) => ({ ...delivery, day })));
  const hires = days.flatMap((day) => day.hires.map((hire) => ({ ...hire, day })));
  const moves = days.flatMap((day) =>
    day.bookings.flatMap(({ contract, pickups, deliveries }) => [
      ...pickups.map((move) => ({ ...move, day, contract, work: "Collect at" })),
      ...deliveries.map((move) => ({ ...move, day, contract, work: "Deliver to" })),
    ]),
  );
  return [
    tab(
      "Deliveries",
      deliveries,
      <Listing<(typeof deliveries)[number]>
        key="deliveries"
        label="Deliveries"
        items={deliveries}
        nothing="No truck delivers anything."
        keyOf={({ order }) => order}
        selected={desk.selection.value.order}
        onPick={({ order, day }) => day.released && desk.select({ order })}
        columns={[when, { name: "From", text: ({ depot }) => depot }, { name: "To", text: ({ place }) => place }, ...goods]}
      />,
    ),
    tab(
      "Bookings",
      moves,
      <Listing<(typeof moves)[number]>
        key="bookings"
        label="Bookings"
        items={moves}
        nothing="No carrier is booked."
        columns={[
          when,
          { name: "Contract", text: ({ contract }) => contract },
          { name: "Work", text: ({ work, place }) => `${work} ${place}` },
          ...goods,
        ]}
      />,
    ),
    tab(
      "Hires",
      hires,
      <Listing<(typeof hires)[number]>
        key="hires"
        label="Hires"
        items={hires}
        nothing="No truck is rented."
        columns={[
          when,
          { name: "Truck", text: ({ truck }) => truck },
          { name: "Hire", text: (hire) => (hire.new ? "New" : "Running") },
        ]}
      />,
    ),
  ];
}
