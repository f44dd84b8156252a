import { signal } from "@preact/signals";
import { type Client, regionPath } from "../api/client";
import type { OrderEntry, OrderList } from "../api/types";

/** Even the longest ids, escaped, then fit into the gateway's limit on headers. */
const idsAtOnce = 60;
const finishedKept = 20_000;

/** The orders' windows, places and pins, which a plan does not hold. Their states are as of their last change. */
export class OrderBook {
  readonly entries = signal<ReadonlyMap<string, OrderEntry>>(new Map());
  private offset: number | undefined;
  private limit = 0;
  private readonly asked = new Set<string>();

  constructor(
    private readonly client: Client,
    private readonly region: string,
  ) {}

  /** Fetches what has changed. Finished orders are never reported gone, so now and then it starts afresh. */
  async refresh(afresh: boolean): Promise<void> {
    if (afresh || this.entries.peek().size > this.limit) this.offset = undefined;
    const list = await this.list(this.offset === undefined ? [] : [["changed_after", String(this.offset)]]);
    if (this.offset === undefined) {
      this.limit = 2 * list.orders.length + finishedKept;
      this.asked.clear();
      this.entries.value = new Map(list.orders.map((entry) => [entry.order.id, entry]));
    } else {
      this.add(list.orders);
    }
    this.offset = list.offset;
  }

  /** Fetches orders that are finished by now, as an earlier version has them. */
  async recall(ids: string[]): Promise<void> {
    const missing = [...new Set(ids)].filter((id) => !this.entries.peek().has(id) && !this.asked.has(id));
    this.add(await this.pick(missing));
    for (const id of missing) this.asked.add(id);
  }

  /** Fetches some orders as they are now, finished or not. */
  async pick(ids: string[]): Promise<OrderEntry[]> {
    const entries: OrderEntry[] = [];
    for (let first = 0; first < ids.length; first += idsAtOnce) {
      entries.push(...(await this.list(ids.slice(first, first + idsAtOnce).map((id) => ["id", id]))).orders);
    }
    return entries;
  }

  async search(text: string): Promise<OrderEntry[]> {
    return (await this.list([["q", text]])).orders;
  }

  private list(query: string[][]): Promise<OrderList> {
    return this.client.json(regionPath(this.region, "/orders", query));
  }

  private add(orders: OrderEntry[]): void {
    if (orders.length === 0) return;
    const entries = new Map(this.entries.peek());
    for (const entry of orders) entries.set(entry.order.id, entry);
    this.entries.value = entries;
  }
}
