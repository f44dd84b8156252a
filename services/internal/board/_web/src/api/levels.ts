// What all levels above dispatch answer. Each level's own plan is typed beside its view.

import type { Stamp } from "./types";

/** A day in the region's zone, such as 2026-03-02. Days sort as text. */
export type Day = string;

export interface LevelStatus {
  kind: string;
  /** 0 before the first. */
  version: number;
  pending: boolean;
  fault?: string;
}

export interface Omission {
  customer?: string;
  product?: string;
  reason: string;
  detail: string;
}

export interface LevelPlan {
  today: Day;
  left_out: Omission[];
}

export interface LevelVersion {
  version: number;
  now: Stamp;
  plan: LevelPlan;
}

/** Goods for a customer that dispatch gets as one order. */
export interface Consignment {
  order: string;
  quantity: number;
  /** Absent while it may still go as planned. */
  delivered?: number;
}
