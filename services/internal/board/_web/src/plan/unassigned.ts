/** It can be served, and is planned once the horizon reaches it. A level releases days of such orders. */
export const isForLater = ({ reason }: { reason?: string }): boolean => reason === "beyond_horizon";

/** It needs a dispatcher. An order that is left to a carrier counts as served. */
export const isTrouble = (entry: { reason: string }): boolean => entry.reason !== "outsourced" && !isForLater(entry);
