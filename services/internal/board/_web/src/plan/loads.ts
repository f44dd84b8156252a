import type { Loading, Quantity, Trip, VehicleType } from "../api/types";

/** The most that is on board at any point of a trip, in each dimension. */
export function peakLoad(trip: Trip): Quantity {
  const fetched = new Set(trip.stops.filter((stop) => stop.action === "pickup").map((stop) => stop.order));
  // Maps, since a dimension may be called "constructor".
  const load = new Map<string, number>();
  const peak = new Map<string, number>();
  const add = (quantity: Quantity, sign: number): void => {
    for (const [dimension, amount] of Object.entries(quantity)) {
      const sum = (load.get(dimension) ?? 0) + sign * amount;
      load.set(dimension, sum);
      peak.set(dimension, Math.max(sum, peak.get(dimension) ?? 0));
    }
  };
  for (const stop of trip.stops) if (stop.action === "deliver" && !fetched.has(stop.order)) add(stop.quantity, 1);
  for (const stop of trip.stops) add(stop.quantity, stop.action === "deliver" ? -1 : 1);
  return Object.fromEntries([...peak].map(([dimension, amount]) => [dimension, Math.round(amount * 1000) / 1000]));
}

/** How full something is, in the dimension in which it is fullest. */
export interface Fill {
  share: number;
  dimension: string;
  amount: number;
  limit: number;
}

export function fillOf(load: Quantity, capacity: Quantity = {}): Fill | undefined {
  const amounts = new Map(Object.entries(load));
  const fills = Object.entries(capacity).map(([dimension, limit]): Fill => {
    const amount = amounts.get(dimension) ?? 0;
    return { share: amount > 0 ? amount / limit : 0, dimension, amount, limit };
  });
  return fills.sort((a, b) => b.share - a.share)[0];
}

function sum(quantities: Quantity[]): Quantity {
  const total = new Map<string, number>();
  for (const [dimension, amount] of quantities.flatMap((quantity) => Object.entries(quantity))) {
    total.set(dimension, (total.get(dimension) ?? 0) + amount);
  }
  return Object.fromEntries(total);
}

/** A dimension that only the compartments name is their sum. */
export function capacityOf(type: VehicleType | undefined): Quantity {
  return { ...sum((type?.compartments ?? []).map((compartment) => compartment.capacity)), ...type?.capacity };
}

export interface Hold {
  id: string;
  products: string[];
  quantity: Quantity;
  fill?: Fill;
  orders: Loading["orders"];
}

/** Lists all of a vehicle's compartments, the empty ones too, and those that only the trip knows. */
export function holdsOf(trip: Trip, type: VehicleType | undefined): Hold[] {
  const capacities = new Map(type?.compartments?.map(({ id, capacity }) => [id, capacity]));
  const loadings = trip.compartments ?? [];
  return [...new Set([...capacities.keys(), ...loadings.map(({ id }) => id)])].map((id) => {
    const own = loadings.filter((loading) => loading.id === id);
    const quantity = sum(own.map((loading) => loading.quantity));
    return {
      id,
      products: own.flatMap((loading) => loading.product ?? []),
      quantity,
      fill: fillOf(quantity, capacities.get(id)),
      orders: own.flatMap((loading) => loading.orders),
    };
  });
}
