// What the gateway answers, as far as the board reads it. The folder schemas/ has the full forms.

/** RFC 3339. */
export type Stamp = string;
export type Quantity = Record<string, number>;

export interface Place {
  id?: string;
  lat?: number;
  lon?: number;
  x?: number;
  y?: number;
}

export interface Stop {
  order?: string;
  break?: string;
  action: string;
  quantity: Quantity;
  location: Place;
  arrive: Stamp;
  start: Stamp;
  leave: Stamp;
  late_s?: number;
  held?: Held;
  meta?: unknown;
}

/** An order waits at the depot for a fuller trip. */
export interface Held {
  since: Stamp;
  until: Stamp;
  can_wait_until?: Stamp;
  expected_saving?: number;
}

export interface Loading {
  id: string;
  product?: string;
  quantity: Quantity;
  orders: { order: string; quantity: Quantity }[];
}

export interface Trip {
  number: number;
  depot: string;
  state: "planned" | "frozen" | "departed";
  depart: Stamp;
  return: Stamp;
  distance_m: number;
  start?: Place;
  end?: Place | "open";
  compartments?: Loading[];
  stops: Stop[];
}

export interface RouteKey {
  vehicle: string;
  shift_start: Stamp;
}

export interface Route extends RouteKey {
  trips: Trip[];
}

export interface Unassigned {
  order: string;
  quantity: Quantity;
  reason: string;
  detail: string;
}

export interface Violation {
  rule: string;
  vehicle: string;
  order?: string;
  detail: string;
}

export interface Plan {
  version: number;
  hash: string;
  now: Stamp;
  cost: { total: number } & Record<string, number>;
  routes: Route[];
  unassigned: Unassigned[];
  violations: Violation[];
}

export interface Change {
  order: string;
  change: "assigned" | "moved" | "unassigned" | "removed" | "held" | "released";
  from?: string;
  to?: string;
}

/** Its routes and unassigned orders are only those that are new or replaced. */
export interface Update extends Plan {
  previous_hash: string;
  removed_routes: RouteKey[];
  resolved: string[];
  changes: Change[];
}

export interface RegionInfo {
  settings: { timezone?: string; clock?: string };
  now: Stamp;
  parked: { source: string; id: string; type: string; waits_for: string }[];
  parked_count: number;
}

export interface VehicleType {
  id: string;
  depot: string;
  capacity?: Quantity;
  compartments?: { id: string; capacity: Quantity }[];
  skills?: string[];
}

export interface Vehicle {
  id: string;
  type: string;
  state: "at_depot" | "on_road" | "failed" | "removed";
  location?: Place;
  located_at?: Stamp;
}

export interface Fleet {
  depots: { id: string; location: Place }[];
  types: VehicleType[];
  vehicles: Vehicle[];
}

export interface TimeWindow {
  start?: Stamp;
  end?: Stamp;
}

export interface Order {
  id: string;
  location: Place;
  quantity?: Quantity;
  product?: string;
  kind?: string;
  service_s?: number;
  windows?: TimeWindow[];
  priority?: number;
  skills?: string[];
  pickup?: { location: Place; windows?: TimeWindow[] };
  meta?: unknown;
}

export type OrderState = "unassigned" | "planned" | "on_board" | "delivered" | "failed" | "cancelled";

export interface OrderEntry {
  order: Order;
  state: OrderState;
  pin?: string;
}

export interface OrderList {
  offset: number;
  orders: OrderEntry[];
}

export interface OrderStatus {
  state: OrderState;
  delivered: Quantity;
  returning?: Quantity;
  vehicles: string[];
  reason?: string;
  detail?: string;
  assumed?: boolean;
}

export interface Arrival {
  sent: { type: string; source?: string; data: Record<string, unknown> };
  origin: { via: string; token?: string };
  handover?: { level: string; version: number; why: string[] };
  fate: string;
  detail?: string;
}

export interface Cause {
  id: string;
  type: string;
  /** The order, vehicle or depot that the event is about. */
  subject?: string;
}

export interface Decision extends Change {
  version: number;
  reason?: string;
  detail?: string;
  held?: Held;
  by: "repair" | "round" | "hold";
  causes: Cause[] | null;
  cause_count: number;
  saving?: number;
}

export interface Story {
  chapters: { time: Stamp; event?: Arrival; decision?: Decision }[] | null;
  refused: { reason: string }[] | null;
  findings: { detail: string }[] | null;
}

export interface Receipt {
  rejected: { reason: string }[];
  versions?: Record<string, number>;
}

/** What is to be said of a place in a file. Line 0 stands for the whole file. */
export interface Remark {
  sheet?: string;
  line: number;
  column?: string;
  header?: string;
  reason: string;
}

export interface ColumnReading {
  sheet?: string;
  column: string;
  header: string;
  field: string;
  note?: string;
}

export interface ImportReport {
  accepted: number;
  orders: number;
  vehicles: number;
  depots: number;
  columns: ColumnReading[];
  rejected: Remark[];
  warnings: Remark[];
}
