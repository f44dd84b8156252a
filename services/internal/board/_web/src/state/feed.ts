import { batch, signal } from "@preact/signals";
import { type Client, explain, hasStatus, regionPath } from "../api/client";
import { follow } from "../api/stream";
import type { Change, Fleet, Plan, RegionInfo, Stamp, Update } from "../api/types";
import { History, stopsIn } from "../plan/history";
import { applyUpdate } from "../plan/update";
import { Levels } from "./levels";
import { OrderBook } from "./orders";
import { paced } from "./pace";

export interface Link {
  state: "connecting" | "live" | "lost" | "forbidden";
  cause?: string;
}

export interface News extends Change {
  version: number;
  time: Stamp;
}

const pollMs = 3000;

const newsKept = 1000;

/** All that the server says of one region, kept up to date. */
export class Feed {
  readonly link = signal<Link>({ state: "connecting" });
  readonly plan = signal<Plan | undefined>(undefined);
  readonly info = signal<RegionInfo | undefined>(undefined);
  readonly fleet = signal<Fleet>({ depots: [], types: [], vehicles: [] });
  /** The latest first. */
  readonly news = signal<News[]>([]);
  /** Why the fleet and the orders may be out of date. */
  readonly fault = signal("");
  readonly orders: OrderBook;
  readonly levels: Levels;
  history = new History();

  private latest: Plan | undefined;
  private unread: News[] = [];
  private resumed = false;
  private ordersInDoubt = false;
  private fleetText = "";
  private readonly stop = new AbortController();
  private readonly poll = setInterval(() => document.hidden || this.refresh(), pollMs);
  private readonly publish = paced(
    () => this.show(),
    () => this.restMs(200),
  );
  readonly refresh = paced(
    () => this.fetchRest(),
    () => this.restMs(500),
  );

  constructor(
    readonly client: Client,
    readonly region: string,
  ) {
    this.orders = new OrderBook(client, region);
    this.levels = new Levels(client, region, this.stop.signal);
    void follow(
      (signal) => client.request(regionPath(region, "/plan/stream"), { signal }),
      {
        opened: () => {
          this.resumed = true;
          this.link.value = { state: "live" };
        },
        message: (name, data) => this.receive(name, data),
        lost: (cause) => {
          this.link.value = { state: hasStatus(cause, 403) ? "forbidden" : "lost", cause: explain(cause) };
        },
      },
      this.stop.signal,
    );
  }

  close(): void {
    this.stop.abort();
    clearInterval(this.poll);
  }

  /** A busy region has more versions in a second than anybody can read, and the larger its plan, the dearer each drawing. */
  private restMs(least: number): number {
    const stops = this.latest?.routes.reduce((sum, route) => sum + stopsIn(route), 0) ?? 0;
    return Math.min(pollMs, Math.max(least, stops / 5));
  }

  private receive(name: string, data: string): void {
    if (name === "plan") {
      const plan: Plan = JSON.parse(data);
      // The server may have come back with other data, in which the same numbers mean other versions.
      if (this.latest && plan.hash !== this.latest.hash && (this.resumed || plan.version <= this.latest.version)) {
        this.history = new History();
        this.ordersInDoubt = true;
        this.levels.forget();
        this.unread = [];
        this.news.value = [];
      }
      this.resumed = false;
      this.latest = plan;
    } else if (name === "update") {
      const update: Update = JSON.parse(data);
      this.latest = applyUpdate(this.latest, update);
      const news = update.changes.slice(0, newsKept).map((change) => ({ ...change, version: update.version, time: update.now }));
      this.unread = [...news, ...this.unread].slice(0, newsKept);
    } else {
      return;
    }
    this.history.keep(this.latest);
    this.publish();
    this.refresh();
  }

  private show(): void {
    batch(() => {
      this.plan.value = this.latest;
      if (this.unread.length > 0) this.news.value = [...this.unread.splice(0), ...this.news.peek()].slice(0, newsKept);
    });
  }

  /** Positions, the clock and parked events change without a new version. */
  private async fetchRest(): Promise<void> {
    if (!this.latest || this.stop.signal.aborted) return;
    this.levels.refresh();
    const afresh = this.ordersInDoubt;
    this.ordersInDoubt = false;
    try {
      const [info, fleet] = await Promise.all([
        this.client.json<RegionInfo>(regionPath(this.region)),
        this.client.json<Fleet>(regionPath(this.region, "/fleet")),
        this.orders.refresh(afresh),
      ]);
      const fleetText = JSON.stringify([fleet.depots, fleet.types, fleet.vehicles]);
      batch(() => {
        if (fleetText !== this.fleetText) this.fleet.value = fleet;
        this.fleetText = fleetText;
        this.info.value = info;
        this.fault.value = "";
      });
    } catch (error) {
      this.fault.value = explain(error);
    }
  }
}
