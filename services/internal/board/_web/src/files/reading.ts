import { type Client, regionPath } from "../api/client";
import type { ImportReport } from "../api/types";

/** How a file is to be read: the parameters of the imports route. What is empty is left to the server. */
export interface Reading {
  options: Record<string, string>;
  /** Headers and their fields. */
  columns: [string, string][];
  serviceMinutes: string;
}

export const plainReading: Reading = { options: {}, columns: [], serviceMinutes: "" };

export function withOption(reading: Reading, name: string, value: string): Reading {
  return { ...reading, options: { ...reading.options, [name]: value } };
}

export function withColumn(reading: Reading, header: string, field: string): Reading {
  const others = reading.columns.filter(([name]) => name !== header);
  return { ...reading, columns: field ? [...others, [header, field]] : others };
}

/** Takes a choice that the server offered. That of a column has the form HEADER=FIELD. */
export function withChoice(reading: Reading, option: string, choice: string): Reading {
  const at = choice.lastIndexOf("=");
  if (option !== "column") return withOption(reading, option, choice);
  return at > 0 ? withColumn(reading, choice.slice(0, at), choice.slice(at + 1)) : reading;
}

export function queryOf({ options, columns, serviceMinutes }: Reading): string[][] {
  return [
    ...Object.entries(options).filter(([, value]) => value !== ""),
    ...columns.map(([header, field]) => ["column", `${header}=${field}`]),
    ...(serviceMinutes ? [["default", `service=${serviceMinutes}min`]] : []),
  ];
}

export function upload(
  client: Client,
  region: string,
  file: File,
  reading: Reading,
  mode: "dry_run" | "wait",
): Promise<ImportReport> {
  const path = regionPath(region, "/imports", [[mode, "true"], ...queryOf(reading)]);
  // A large file on a slow line takes as long as it takes.
  return client.json(path, { method: "POST", body: file, signal: null });
}
