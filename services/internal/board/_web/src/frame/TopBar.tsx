import type { VNode } from "preact";
import { Downloads } from "../files/Downloads";
import { ViewSwitch } from "../levels/ViewSwitch";
import type { Desk } from "../state/desk";
import type { Session } from "../state/session";
import { Icon, IconButton } from "../widgets/Icon";
import { Search } from "./Search";

export function Brand(): VNode {
  return (
    <h1 class="brand">
      <img src="board/icon.svg" alt="" /> Waybill
    </h1>
  );
}

export function TopBar({ session }: { session: Session }): VNode {
  const desk = session.desk.value;
  const ready = desk?.ready.value ? desk : undefined;
  const region = desk?.feed.region;
  const regions = new Set([...(session.regions.value ?? []), ...(region ? [region] : [])]);
  return (
    <header class="top">
      <Brand />
      {desk && (
        <>
          <select aria-label="Region" value={region} onChange={(event) => session.open(event.currentTarget.value)}>
            {[...regions].map((name) => (
              <option key={name} value={name}>
                {name}
              </option>
            ))}
          </select>
          <LinkState desk={desk} />
        </>
      )}
      {ready && <ViewSwitch desk={ready} />}
      {ready && <Search key={region} desk={ready} />}
      <nav class="buttons" aria-label="Tools">
        <button
          type="button"
          onClick={() => {
            session.files.value = [];
          }}
        >
          <Icon name="upload" /> Import
        </button>
        {ready && <Downloads desk={ready} />}
        {ready && (
          <button type="button" title="The route sheets of the selection, or of all vehicles" onClick={() => print()}>
            <Icon name="print" /> Print
          </button>
        )}
        <IconButton
          icon="keys"
          label="Keys and symbols (?)"
          onClick={() => {
            session.helping.value = true;
          }}
        />
        {session.token.value && (
          <button type="button" onClick={() => session.signOut()}>
            Sign out
          </button>
        )}
      </nav>
    </header>
  );
}

function LinkState({ desk }: { desk: Desk }): VNode {
  const { state } = desk.feed.link.value;
  const past = state === "live" && !desk.isLive.value;
  const words = { connecting: "Connecting", live: "Live", lost: "Reconnecting", forbidden: "No access" };
  return (
    <span class={`link-state ${past ? "past" : state}`} role="status">
      {past ? "Earlier version" : words[state]}
    </span>
  );
}
