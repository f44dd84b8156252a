import type { VNode } from "preact";
import { useState } from "preact/hooks";
import { explain } from "../../api/client";
import { notify } from "../../state/notices";
import { counted, figure, money, percent, someOf } from "../../text/words";
import { Facts, Trouble } from "../../widgets/bits";
import { Dialog } from "../../widgets/Dialog";
import type { ViewProps } from "../parts";
import { type FleetPlan, type Layout, servedOnlyBy } from "./plan";

const fleetText = ({ vehicles }: Layout): string =>
  vehicles.map(({ type, count }) => `${figure(count)} × ${type}`).join(", ") || "no vehicles";

function Gain({ owned, offer }: { owned: Layout; offer: Layout }): VNode {
  const saving = owned.cost.total - offer.cost.total;
  const more = offer.assignments.length - owned.assignments.length;
  const added = servedOnlyBy(offer, owned);
  const dropped = servedOnlyBy(owned, offer);
  const price =
    saving > 0
      ? `saves ${money(saving)} a year (${percent((100 * saving) / owned.cost.total)})`
      : `costs ${money(Math.abs(saving))} a year more`;
  return (
    <p class="callout info">
      <b>
        The recommended fleet {more > 0 && `serves ${counted(more, "more customer")}, and `}
        {price}.
      </b>
      {added.length > 0 && `It adds ${someOf(added)}. `}
      {dropped.length > 0 && `It drops ${someOf(dropped)}.`}
    </p>
  );
}

export function Recommendation({ desk: { feed }, plan }: ViewProps<FleetPlan>): VNode {
  // What is confirmed is what was read, even if a new version comes meanwhile.
  const [offer, setOffer] = useState<Layout | undefined>(undefined);
  const [busy, setBusy] = useState(false);
  const [fault, setFault] = useState("");
  const { recommendation } = plan;

  const accept = async ({ vehicles }: Layout): Promise<void> => {
    setOffer(undefined);
    setBusy(true);
    setFault("");
    try {
      await feed.client.send(feed.region, "fleet.accepted", { vehicles });
      notify("The fleet is accepted, and its plan will follow.", "good");
      feed.levels.refresh();
    } catch (error) {
      setFault(explain(error));
    }
    setBusy(false);
  };

  return (
    <>
      {recommendation ? (
        <>
          <Gain owned={plan} offer={recommendation} />
          <button type="button" class="primary" aria-busy={busy} onClick={() => busy || setOffer(recommendation)}>
            Accept the recommendation…
          </button>
        </>
      ) : (
        <p class="faint">No fleet was found that serves more customers or saves half a percent.</p>
      )}
      {fault && <Trouble>{fault}</Trouble>}
      {offer && (
        <Dialog title="Change the fleet?" onClose={() => setOffer(undefined)}>
          <Facts
            facts={[
              ["Until now", fleetText(plan)],
              ["From now on", fleetText(offer)],
            ]}
          />
          <Gain owned={plan} offer={offer} />
          <p>Dispatch gets these vehicles at once, and the visits of days that are not frozen are planned again.</p>
          {(!recommendation || fleetText(recommendation) !== fleetText(offer)) && (
            <Trouble>A new version has come, which no longer recommends this fleet.</Trouble>
          )}
          <footer>
            <button type="button" autofocus onClick={() => setOffer(undefined)}>
              Keep the fleet
            </button>
            <button type="button" class="primary" onClick={() => accept(offer)}>
              Yes, change it
            </button>
          </footer>
        </Dialog>
      )}
    </>
  );
}
