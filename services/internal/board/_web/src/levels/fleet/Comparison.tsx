import type { VNode } from "preact";
import { byName, figure, label, money } from "../../text/words";
import { costParts, type Layout } from "./plan";

/** The vehicles and a year's costs, of the owned fleet and of the recommended one if there is one. */
export function Comparison({ owned, recommended }: { owned: Layout; recommended?: Layout }): VNode {
  const layouts = recommended ? [owned, recommended] : [owned];
  const types = [...new Set(layouts.flatMap(({ vehicles }) => vehicles.map(({ type }) => type)))].sort(byName);
  const row = (name: string, text: (layout: Layout) => string): VNode => (
    <tr key={name}>
      <th scope="row">{name}</th>
      {layouts.map((layout, index) => (
        <td key={index}>{text(layout)}</td>
      ))}
    </tr>
  );
  return (
    <table class="comparison">
      <thead>
        <tr>
          <th scope="col">Vehicles</th>
          <th scope="col">Owned</th>
          {recommended && <th scope="col">Recommended</th>}
        </tr>
      </thead>
      <tbody>
        {types.map((name) => row(name, ({ vehicles }) => figure(vehicles.find(({ type }) => type === name)?.count ?? 0)))}
      </tbody>
      <tbody class="total">{row("Customers served", ({ assignments }) => figure(assignments.length))}</tbody>
      <tbody>
        <tr class="heading">
          <th scope="rowgroup" colSpan={layouts.length + 1}>
            Cost of a year
          </th>
        </tr>
        {costParts.map((part) => row(label(part), ({ cost }) => money(cost[part])))}
      </tbody>
      <tbody class="total">{row("Total", ({ cost }) => money(cost.total))}</tbody>
    </table>
  );
}
