import { useSignal } from "@preact/signals";
import type { VNode } from "preact";
import { useId, useState } from "preact/hooks";
import { type Client, explain, hasStatus, regionPath } from "../api/client";
import type { ImportReport } from "../api/types";
import { notify } from "../state/notices";
import type { Session } from "../state/session";
import { counted } from "../text/words";
import { Trouble } from "../widgets/bits";
import { Dialog } from "../widgets/Dialog";
import { FileCard, type Ready } from "./FileCard";
import { contentsOf } from "./Report";
import { upload } from "./reading";

/** Suggestions only: the server knows more, and names what it does not take. */
const fields =
  `id customer lat lon coordinates x y location_id quantity.kg quantity.m3 quantity.l quantity.pallets product date due
window window_start window_end service_min service_s priority skills depots count depot depot_lat depot_lon capacity.kg compartments
shift_start shift_end max_trips meta ignore`.split(/\s/);

const keys = new WeakMap<File, number>();
let lastKey = 0;

/** Two files may have the same name. */
function keyOf(file: File): number {
  if (!keys.has(file)) keys.set(file, ++lastKey);
  return keys.get(file) ?? 0;
}

/** Gives a new region its zone and clock. Settings replace each other, so one that has come into being meanwhile is left alone. */
async function found(client: Client, region: string, timezone: string, standsAt: string): Promise<void> {
  try {
    await client.request(regionPath(region));
  } catch (error) {
    if (!hasStatus(error, 404)) throw error;
    await client.send(region, "region.configured", { timezone, clock: standsAt ? "manual" : "wall" });
    if (standsAt) await client.send(region, "clock.ticked", { now: standsAt });
  }
}

export function ImportDialog({ session, files }: { session: Session; files: File[] }): VNode {
  const { client } = session;
  const id = useId();
  const regions = session.regions.value ?? [];
  const [name, setName] = useState(session.desk.value?.feed.region ?? "");
  const [timezone, setTimezone] = useState(() => Intl.DateTimeFormat().resolvedOptions().timeZone);
  const [standsAt, setStandsAt] = useState("");
  const [busy, setBusy] = useState(false);
  const [fault, setFault] = useState("");
  const ready = useSignal<ReadonlyMap<File, Ready | undefined>>(new Map());
  const sent = useSignal<ReadonlyMap<File, ImportReport>>(new Map());
  const region = name.trim();
  const isNew = region !== "" && !regions.includes(region);
  const unsent = files.filter((file) => !sent.value.has(file));
  const setFiles = (files: File[] | undefined): void => {
    session.files.value = files;
  };

  const send = async (): Promise<void> => {
    setBusy(true);
    setFault("");
    // The fleet goes first, or the orders would be unassigned for a moment.
    const hasOrders = (file: File): number => Math.sign(ready.value.get(file)?.preview.orders ?? 0);
    try {
      if (isNew) await found(client, region, timezone, standsAt);
      for (const file of unsent.toSorted((a, b) => hasOrders(a) - hasOrders(b))) {
        const reading = ready.value.get(file)?.reading;
        if (reading) sent.value = new Map(sent.value).set(file, await upload(client, region, file, reading, "wait"));
      }
      session.open(region);
      const reports = [...sent.value.values()];
      if (reports.every((report) => report.rejected.length + report.warnings.length === 0)) {
        notify(`Sent ${reports.map(contentsOf).join(", ")} to ${region}.`, "good");
        setFiles(undefined);
      }
    } catch (error) {
      setFault(explain(error));
    }
    setBusy(false);
  };

  return (
    <Dialog title="Import files" wide onClose={() => setFiles(undefined)}>
      <div class="fields">
        <label>
          Region
          <input
            name="region"
            list={id}
            autofocus
            value={name}
            placeholder="Name it"
            onInput={(event) => setName(event.currentTarget.value)}
          />
        </label>
        {isNew && (
          <>
            <label>
              Time zone of the new region
              <input name="timezone" list="zones" value={timezone} onInput={(event) => setTimezone(event.currentTarget.value)} />
            </label>
            <label title="Leave it empty for real time. To try a file of another day, stop the clock on that morning.">
              Stop its clock at (optional)
              <input name="clock" type="datetime-local" onInput={(event) => setStandsAt(event.currentTarget.value)} />
            </label>
          </>
        )}
      </div>
      <Suggestions id={id} values={regions} />
      <Suggestions id="fields" values={fields} />
      {isNew && <Suggestions id="zones" values={Intl.supportedValuesOf("timeZone")} />}
      {files.length > 0 && !region && <p class="callout">Name the region that these files are for.</p>}
      {files.map((file) => (
        <FileCard
          key={keyOf(file)}
          client={client}
          region={region}
          file={file}
          sent={sent.value.get(file)}
          onReady={(state) => {
            ready.value = new Map(ready.value).set(file, state);
          }}
          onRemove={() => setFiles(files.filter((other) => other !== file))}
        />
      ))}
      <label class="picker">
        Drop CSV, TSV or XLSX files of orders, vehicles or depots here, or <u>choose them</u>
        <input
          type="file"
          multiple
          accept=".csv,.tsv,.txt,.xlsx"
          onChange={({ currentTarget: input }) => {
            setFiles([...files, ...(input.files ?? [])]);
            input.value = "";
          }}
        />
      </label>
      <footer>
        {fault && <Trouble>{fault}</Trouble>}
        <button type="button" onClick={() => setFiles(undefined)}>
          Close
        </button>
        {unsent.length > 0 && (
          <button type="button" class="primary" disabled={busy || !unsent.every((file) => ready.value.get(file))} onClick={send}>
            {busy ? "Sending…" : `Send ${counted(unsent.length, "file")}`}
          </button>
        )}
      </footer>
    </Dialog>
  );
}

function Suggestions({ id, values }: { id: string; values: string[] }): VNode {
  return (
    <datalist id={id}>
      {values.map((value) => (
        <option key={value} value={value} />
      ))}
    </datalist>
  );
}
