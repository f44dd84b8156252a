import { batch, computed, effect, signal } from "@preact/signals";
import { explain, regionPath } from "../api/client";
import type { Order, Plan, Stamp, Unassigned } from "../api/types";
import { type Duty, dutiesOf, splitOrders, type Visit, visitsOf } from "../plan/schedule";
import { isForLater, isTrouble } from "../plan/unassigned";
import { Clock } from "../text/clock";
import { byName } from "../text/words";
import type { Feed } from "./feed";
import { notify } from "./notices";
import { paced } from "./pace";

/** An order may be chosen on a vehicle, which then stays open. */
export interface Selection {
  vehicle?: string;
  order?: string;
}

const noPlan: Plan = { version: 0, hash: "", now: "", cost: { total: 0 }, routes: [], unassigned: [], violations: [] };

/** Red is kept for trouble. All are dark enough for white figures. */
const palette = "#2563eb #0f8a6c #9333ea #c26a05 #c0268f #0e86a8 #5c8a12 #4b4fb5 #8a5a33 #55657a #14713d #86298f".split(" ");

/** What a dispatcher has in view of a region: which version, and what is selected. */
export class Desk {
  readonly selection = signal<Selection>({});
  /** The version that the slider is on, unless it follows the live one. */
  readonly wanted = signal<number | undefined>(undefined);
  private readonly earlier = signal<Plan | undefined>(undefined);
  /** Counts the requests to fit the map to the selection, or else to everything. */
  readonly fits = signal(0);

  readonly plan = computed<Plan>(() => this.earlier.value ?? this.feed.plan.value ?? noPlan);
  readonly isLive = computed<boolean>(() => this.earlier.value === undefined);
  readonly ready = computed<boolean>(() => this.feed.plan.value !== undefined && this.feed.info.value !== undefined);
  readonly duties = computed<Duty[]>(() => dutiesOf(this.plan.value, this.feed.fleet.value));
  readonly split = computed<Set<string>>(() => splitOrders(this.plan.value));
  /** Those that need a dispatcher come first. */
  readonly unassigned = computed<Unassigned[]>(() =>
    this.plan.value.unassigned.toSorted((a, b) => Number(isTrouble(b)) - Number(isTrouble(a)) || byName(a.order, b.order)),
  );
  readonly unserved = computed<number>(() => this.plan.value.unassigned.filter(isTrouble).length);
  readonly later = computed<Set<string>>(() => new Set(this.plan.value.unassigned.filter(isForLater).map(({ order }) => order)));
  private readonly zone = computed<string>(() => this.feed.info.value?.settings.timezone || "UTC");
  readonly clock = computed<Clock>(() => new Clock(this.zone.value));

  /** The region's clock moves on between versions. */
  readonly now = computed<Stamp>(() => {
    const { now } = this.plan.value;
    const clock = this.isLive.value ? this.feed.info.value?.now : undefined;
    return clock && Date.parse(clock) > Date.parse(now) ? clock : now;
  });

  readonly selectedVisits = computed<Visit[]>(() => {
    const { order } = this.selection.value;
    return order === undefined ? [] : visitsOf(this.duties.value, order);
  });

  /** The selected vehicle, or all that serve the selected order. */
  readonly highlighted = computed<Set<string>>(() => {
    const { vehicle, order } = this.selection.value;
    if (order !== undefined) return new Set(this.selectedVisits.value.map((visit) => visit.vehicle));
    return new Set(vehicle === undefined ? [] : [vehicle]);
  });

  private readonly colours = new Map<string, string>();
  private readonly fetchWanted = paced(() => this.fetchVersion(), 50);
  private readonly recallOrders = paced(() => this.recall(), 300);
  private readonly stopRecalling: () => void;

  constructor(readonly feed: Feed) {
    this.stopRecalling = effect(() => {
      if (this.earlier.value || this.selection.value.order !== undefined) this.recallOrders();
    });
  }

  close(): void {
    this.stopRecalling();
    this.feed.close();
  }

  order(id: string | undefined): Order | undefined {
    return id === undefined ? undefined : this.feed.orders.entries.value.get(id)?.order;
  }

  /** A time in the region's zone, with its date unless that is today's. */
  when(at: number | Stamp): string {
    return this.clock.value.when(at, this.now.value);
  }

  /** A vehicle keeps its colour while the page is open. */
  colour(vehicle: string): string {
    if (!this.colours.has(vehicle)) {
      for (const id of [...this.duties.peek().map((duty) => duty.id), vehicle]) {
        if (!this.colours.has(id)) this.colours.set(id, palette[this.colours.size % palette.length] ?? "");
      }
    }
    return this.colours.get(vehicle) ?? "";
  }

  select(selection: Selection): void {
    this.selection.value = selection;
  }

  /** Shows a level, or else dispatch. A level has only its latest version, beside which an earlier plan would mislead. */
  view(kind?: string): void {
    const { levels } = this.feed;
    if (kind === levels.wanted.peek()) return;
    batch(() => {
      levels.wanted.value = kind;
      if (kind === undefined) return;
      this.select({});
      this.show();
    });
    levels.refresh();
  }

  /** From an order to its vehicle, and from there to the overview. */
  back(): void {
    const { vehicle, order } = this.selection.value;
    this.select(order === undefined ? {} : { vehicle });
  }

  /** Shows a version. The latest, or none, means to follow the live plan. */
  show(version?: number): void {
    const live = version === undefined || version >= (this.feed.plan.value?.version ?? 0);
    const wanted = live ? undefined : Math.max(1, version);
    const held = wanted === undefined ? undefined : this.feed.history.get(wanted);
    batch(() => {
      this.wanted.value = wanted;
      if (!live) this.view();
      if (live || held) this.earlier.value = held;
      else this.fetchWanted();
    });
  }

  step(by: number): void {
    this.show((this.wanted.value ?? this.plan.value.version) + by);
  }

  private async fetchVersion(): Promise<void> {
    const version = this.wanted.peek();
    const { client, region, history } = this.feed;
    if (version === undefined || history.get(version)) return;
    try {
      const plan = await client.json<Plan>(regionPath(region, "/plan", [["version", String(version)]]));
      history.keep(plan);
      if (this.wanted.peek() === version) this.earlier.value = plan;
    } catch (error) {
      if (this.wanted.peek() !== version) return;
      this.wanted.value = this.earlier.peek()?.version;
      notify(`Version ${version} cannot be shown. ${explain(error)}`, "bad");
    }
  }

  private async recall(): Promise<void> {
    const { routes, unassigned } = this.earlier.peek() ?? noPlan;
    const named = [this.selection.peek(), ...unassigned, ...routes.flatMap((route) => route.trips.flatMap((trip) => trip.stops))];
    try {
      await this.feed.orders.recall(named.flatMap(({ order }) => order ?? []));
    } catch (error) {
      this.feed.fault.value = explain(error);
    }
  }
}
