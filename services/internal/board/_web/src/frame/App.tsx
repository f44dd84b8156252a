import { useSignal } from "@preact/signals";
import type { VNode } from "preact";
import { ImportDialog } from "../files/ImportDialog";
import { LevelBoard } from "../levels/LevelBoard";
import { shownLevel } from "../levels/views";
import { MapPane } from "../map/MapPane";
import { Side } from "../panels/Side";
import type { Desk } from "../state/desk";
import { notice } from "../state/notices";
import type { Session } from "../state/session";
import { Timeline } from "../timeline/Timeline";
import { Trouble } from "../widgets/bits";
import { Icon, IconButton } from "../widgets/Icon";
import { Help } from "./Help";
import { SignIn } from "./SignIn";
import { Splitter } from "./Splitter";
import { Summary } from "./Summary";
import { TopBar } from "./TopBar";
import { Versions } from "./Versions";

export function App({ session }: { session: Session }): VNode {
  const desk = session.desk.value;
  if (session.locked.value) return <SignIn session={session} cause={session.locked.value.cause} />;
  return (
    <>
      <TopBar session={session} />
      {desk?.ready.value ? <Board key={desk.feed.region} desk={desk} /> : <Waiting session={session} />}
      {session.files.value && <ImportDialog session={session} files={session.files.value} />}
      {session.helping.value && (
        <Help
          onClose={() => {
            session.helping.value = false;
          }}
        />
      )}
      <Toast />
    </>
  );
}

function Board({ desk }: { desk: Desk }): VNode {
  const share = useSignal(35);
  const level = shownLevel(desk);
  if (level) {
    return (
      <>
        <Staleness desk={desk} />
        <LevelBoard key={level.kind} desk={desk} status={level} />
      </>
    );
  }
  return (
    <>
      <Staleness desk={desk} />
      <Summary desk={desk} />
      <main class="board" style={{ "--timeline": `${share.value}%` }}>
        <MapPane desk={desk} />
        <Splitter share={share} />
        <Timeline desk={desk} />
        <Side desk={desk} />
      </main>
      <Versions desk={desk} />
    </>
  );
}

/** A plan that has stopped changing must not pass for a live one. */
function Staleness({ desk }: { desk: Desk }): VNode | null {
  const { link, fault, levels } = desk.feed;
  const cause = link.value.cause ?? (fault.value || (levels.wanted.value && levels.fault.value));
  return cause ? (
    <p class="banner" role="alert">
      <b>This may be out of date, and the board keeps trying.</b> {cause}
    </p>
  ) : null;
}

/** Stands in for a plan that is not there: still loading, out of reach, or not made yet. */
function Waiting({ session }: { session: Session }): VNode {
  const feed = session.desk.value?.feed;
  const regions = session.regions.value;
  const fault = feed?.link.value.cause || feed?.fault.value || session.fault.value;
  if (fault || !regions || (feed && regions.includes(feed.region))) {
    return <main class="welcome">{fault ? <Trouble>{fault}</Trouble> : <p role="status">Loading the plan…</p>}</main>;
  }
  return (
    <main class="welcome">
      <section>
        <h2>{feed ? `There is no region “${feed.region}” yet` : "Nothing to plan yet"}</h2>
        <p>
          Drop a file of vehicles and a file of orders anywhere on this page, as CSV or XLSX, and name their region. You see how
          they are read before anything is sent.
        </p>
        <button
          type="button"
          class="primary"
          onClick={() => {
            session.files.value = [];
          }}
        >
          <Icon name="upload" /> Choose files
        </button>
        <p class="faint">Or send events, and the plan appears here by itself:</p>
        <pre>waybill send examples/grocer.ndjson --server {new URL(".", location.href).href.slice(0, -1)}</pre>
      </section>
    </main>
  );
}

function Toast(): VNode {
  return (
    <div role="status">
      {notice.value && (
        <div class={`toast ${notice.value.tone}`}>
          {notice.value.text}
          <IconButton
            icon="close"
            label="Dismiss"
            onClick={() => {
              notice.value = undefined;
            }}
          />
        </div>
      )}
    </div>
  );
}
