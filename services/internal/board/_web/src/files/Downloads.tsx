import type { VNode } from "preact";
import { useState } from "preact/hooks";
import { explain, regionPath } from "../api/client";
import type { Desk } from "../state/desk";
import { notify } from "../state/notices";
import { Dialog } from "../widgets/Dialog";
import { Icon } from "../widgets/Icon";

const offers = [
  { title: "Routes and loading lists, for Excel", format: "xlsx", list: undefined },
  { title: "Routes, as CSV", format: "csv", list: "routes" },
  { title: "Loading lists, as CSV", format: "csv", list: "loading" },
];

/** By fetch, since a plain link could not carry the token. */
async function download(desk: Desk, vehicle: string | undefined, format: string, list: string | undefined): Promise<void> {
  const { client, region } = desk.feed;
  const version = desk.wanted.value === undefined ? undefined : String(desk.plan.value.version);
  const query = Object.entries({ format, list, vehicle, version }).flatMap(([name, value]) => (value ? [[name, value]] : []));
  try {
    const response = await client.request(regionPath(region, "/sheets", query));
    const link = document.createElement("a");
    link.href = URL.createObjectURL(await response.blob());
    link.download = `${[region, vehicle, list ?? "sheets", version].filter(Boolean).join("-")}.${format}`;
    link.click();
    setTimeout(() => URL.revokeObjectURL(link.href), 60_000);
  } catch (error) {
    notify(explain(error), "bad");
  }
}

/** Offers the sheets of the version in view, for one vehicle or for all. */
export function Downloads({ desk, vehicle }: { desk: Desk; vehicle?: string }): VNode {
  const [open, setOpen] = useState(false);
  return (
    <>
      <button type="button" onClick={() => setOpen(true)}>
        <Icon name="download" /> Export
      </button>
      {open && (
        <Dialog title={`Export the sheets of ${vehicle ?? "all vehicles"}`} onClose={() => setOpen(false)}>
          {offers.map(({ title, format, list }, index) => (
            <button
              key={title}
              type="button"
              autofocus={index === 0}
              onClick={() => {
                setOpen(false);
                void download(desk, vehicle, format, list);
              }}
            >
              <Icon name="download" /> {title}
            </button>
          ))}
        </Dialog>
      )}
    </>
  );
}
