import { signal } from "@preact/signals";
import { type Client, explain, regionPath } from "../api/client";
import type { LevelStatus, LevelVersion } from "../api/levels";
import { paced } from "./pace";

/** A region's levels. A plan can have megabytes, so it is fetched only while it is in view, and once for each version. */
export class Levels {
  readonly statuses = signal<LevelStatus[]>([]);
  readonly versions = signal<ReadonlyMap<string, LevelVersion>>(new Map());
  /** The kind that is asked for in place of dispatch. */
  readonly wanted = signal<string | undefined>(undefined);
  /** Why they may be out of date. */
  readonly fault = signal("");
  readonly refresh = paced(() => this.fetch(), 300);

  constructor(
    private readonly client: Client,
    private readonly region: string,
    private readonly stop: AbortSignal,
  ) {}

  /** For a server that has come back with other data, in which the same numbers mean other versions. */
  forget(): void {
    this.versions.value = new Map();
  }

  private async fetch(): Promise<void> {
    if (this.stop.aborted) return;
    try {
      const { levels } = await this.client.json<{ levels: LevelStatus[] }>(regionPath(this.region, "/levels"));
      if (JSON.stringify(levels) !== JSON.stringify(this.statuses.peek())) this.statuses.value = levels;
      const shown = levels.find(({ kind }) => kind === this.wanted.peek());
      if (shown && shown.version > 0 && shown.version !== this.versions.peek().get(shown.kind)?.version) {
        const version = await this.client.json<LevelVersion>(regionPath(this.region, `/levels/${shown.kind}`));
        this.versions.value = new Map(this.versions.peek()).set(shown.kind, version);
      }
      this.fault.value = "";
      // Someone is watching for the next version.
      if (shown?.pending && !shown.fault && !document.hidden) this.refresh();
    } catch (error) {
      this.fault.value = explain(error);
    }
  }
}
