import type { ComponentChildren, VNode } from "preact";
import { dotted, money } from "../text/words";

interface Props {
  name: string;
  note?: string;
  tone?: string | false;
  children: ComponentChildren;
}

/** An entry of a summary. */
export function Figure({ name, note, tone, children }: Props): VNode {
  return (
    <div class={tone || ""}>
      <dt>{name}</dt>
      <dd>
        <b>{children}</b> <small>{note}</small>
      </dd>
    </div>
  );
}

/** A summary's last entry: a total, with the parts that are not zero. */
export function CostFigure({ name, cost }: { name: string; cost: { total: number } & Record<string, number> }): VNode {
  const { total, ...parts } = cost;
  const texts = Object.entries(parts).map(([name, part]) => part > 0 && `${name}_${money(part)}`.replaceAll("_", "\u00a0"));
  return (
    <Figure name={name} note={dotted(...texts)}>
      {money(total)}
    </Figure>
  );
}
