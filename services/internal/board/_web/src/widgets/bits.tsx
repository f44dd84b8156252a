import type { ComponentChildren, VNode } from "preact";
import type { Desk } from "../state/desk";

export type Tone = "plain" | "good" | "warn" | "bad" | "info";

export function Badge({ tone = "plain", children }: { tone?: Tone; children: ComponentChildren }): VNode {
  return <span class={`badge ${tone}`}>{children}</span>;
}

export function Swatch({ desk, vehicle }: { desk: Desk; vehicle: string }): VNode {
  return <i class="swatch" style={{ background: desk.colour(vehicle) }} />;
}

/** Names and values, without those that are empty. */
export function Facts({ facts }: { facts: [string, string | false | undefined][] }): VNode {
  return (
    <dl class="facts">
      {facts.map(
        ([name, value]) =>
          value && (
            <div key={name}>
              <dt>{name}</dt>
              <dd>{value}</dd>
            </div>
          ),
      )}
    </dl>
  );
}

export function Trouble({ children }: { children: ComponentChildren }): VNode {
  return (
    <p class="callout bad" role="alert">
      {children}
    </p>
  );
}
