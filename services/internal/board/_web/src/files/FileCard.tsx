import type { VNode } from "preact";
import { useLayoutEffect, useState } from "preact/hooks";
import type { Client } from "../api/client";
import type { ImportReport } from "../api/types";
import { useAnswer } from "../widgets/answer";
import { Badge } from "../widgets/bits";
import { IconButton } from "../widgets/Icon";
import { Question, ReadingForm } from "./ReadingForm";
import { Columns, contentsOf, Remarks } from "./Report";
import { plainReading, type Reading, upload, withColumn } from "./reading";

/** A file whose preview has found something to send. */
export interface Ready {
  reading: Reading;
  preview: ImportReport;
}

interface Props {
  client: Client;
  region: string;
  file: File;
  /** The server's answer, once the file is sent. */
  sent: ImportReport | undefined;
  onReady(ready: Ready | undefined): void;
  onRemove(): void;
}

/** One file with its preview, which is a dry run and so changes nothing. */
export function FileCard({ client, region, file, sent, onReady, onRemove }: Props): VNode {
  const [reading, setReading] = useState(plainReading);
  const ask = async (): Promise<ImportReport | undefined> =>
    region ? upload(client, region, file, reading, "dry_run") : undefined;
  const { value: preview, error, current } = useAnswer(JSON.stringify([region, reading]), ask, 300);
  const usable = current && preview !== undefined && preview.orders + preview.vehicles + preview.depots > 0;
  // An ordinary effect would leave a moment in which the file is sent with the options that it had before.
  useLayoutEffect(() => onReady(usable ? { reading, preview } : undefined), [usable, preview]);

  const report = sent ?? preview;
  return (
    <section class="file" aria-label={file.name} aria-busy={!current}>
      <div class="line">
        <h3 class="clip">{file.name}</h3>
        {sent ? (
          <Badge tone="good">Sent {contentsOf(sent)}</Badge>
        ) : (
          <>
            {!current && <Badge>Reading…</Badge>}
            {current && preview && <Badge tone={usable ? "info" : "bad"}>Holds {contentsOf(preview)}</Badge>}
            <span class="last">
              <IconButton icon="close" label={`Remove ${file.name}`} onClick={onRemove} />
            </span>
          </>
        )}
      </div>
      {report && <Remarks report={report} />}
      {!sent && (
        <>
          {error !== undefined && <Question error={error} reading={reading} onChange={setReading} />}
          {preview && (
            <Columns columns={preview.columns} onMap={(header, field) => setReading(withColumn(reading, header, field))} />
          )}
          {error !== undefined &&
            reading.columns.map(([header, field]) => (
              <button key={header} type="button" class="link" onClick={() => setReading(withColumn(reading, header, ""))}>
                Stop reading {header} as {field}
              </button>
            ))}
          <ReadingForm reading={reading} onChange={setReading} />
        </>
      )}
    </section>
  );
}
