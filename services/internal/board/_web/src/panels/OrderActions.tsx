import { useComputed } from "@preact/signals";
import type { VNode } from "preact";
import { useState } from "preact/hooks";
import { explain } from "../api/client";
import type { Desk } from "../state/desk";
import { notify } from "../state/notices";
import { byName } from "../text/words";
import { Trouble } from "../widgets/bits";
import { Dialog } from "../widgets/Dialog";

interface Props {
  desk: Desk;
  id: string;
  pin: string | undefined;
  onBoard: boolean;
}

export function OrderActions({ desk, id, pin, onBoard }: Props): VNode {
  const { feed } = desk;
  const [choice, setChoice] = useState("");
  const [confirming, setConfirming] = useState(false);
  const [busy, setBusy] = useState(false);
  const [fault, setFault] = useState("");
  const vehicles = useComputed(() =>
    feed.fleet.value.vehicles.filter(({ state }) => state !== "removed").sort((a, b) => byName(a.id, b.id)),
  ).value;

  const send = async (type: string, data: object, done: string): Promise<void> => {
    if (busy) return;
    setBusy(true);
    setFault("");
    try {
      const planned = await feed.client.send(feed.region, type, { order: id, ...data });
      notify(planned ? done : "The change is recorded, and the plan will follow.", "good");
      feed.refresh();
    } catch (error) {
      setFault(explain(error));
    }
    setBusy(false);
  };

  return (
    <section class="actions" aria-label="Actions" aria-busy={busy}>
      <form
        class="buttons"
        onSubmit={(event) => {
          event.preventDefault();
          void send("order.pinned", { vehicle: choice }, `${id} is pinned to ${choice}.`);
        }}
      >
        <select aria-label="Vehicle to pin to" required value={choice} onChange={(event) => setChoice(event.currentTarget.value)}>
          <option value="">Pin to…</option>
          {vehicles.map(({ id, state }) => (
            <option key={id} value={id}>
              {state === "failed" ? `${id} (failed)` : id}
            </option>
          ))}
        </select>
        <button type="submit">Pin</button>
        <button type="button" class="danger" onClick={() => setConfirming(true)}>
          Cancel order
        </button>
      </form>
      {pin !== undefined && (
        <p class="line">
          <span class="clip">
            Pinned to <b>{pin}</b>
          </span>
          <button type="button" class="link" onClick={() => send("order.pinned", {}, `${id} may go with any vehicle.`)}>
            Lift the pin
          </button>
        </p>
      )}
      {onBoard && <small>What is on board stays on its vehicle, whatever the pin.</small>}
      {fault && <Trouble>{fault}</Trouble>}
      {confirming && (
        <Dialog title={`Cancel ${id}?`} onClose={() => setConfirming(false)}>
          <p>{onBoard && "Its goods will ride home. "}Only a new revision from its sender can open it again.</p>
          <footer>
            <button type="button" autofocus onClick={() => setConfirming(false)}>
              Keep it
            </button>
            <button
              type="button"
              class="primary danger"
              onClick={() => {
                setConfirming(false);
                void send("order.cancelled", {}, `${id} is cancelled.`);
              }}
            >
              Yes, cancel it
            </button>
          </footer>
        </Dialog>
      )}
    </section>
  );
}
