import type { Receipt } from "./types";

/** An answer with an error status. A file that cannot be read comes with the option that would settle it. */
export class Refusal extends Error {
  constructor(
    readonly status: number,
    message: string,
    readonly option?: string,
    readonly choices: string[] = [],
  ) {
    super(message);
  }
}

export function hasStatus(error: unknown, status: number): error is Refusal {
  return error instanceof Refusal && error.status === status;
}

/** Says what went wrong in a dispatcher's words. */
export function explain(error: unknown): string {
  if (hasStatus(error, 403)) return `Not allowed: ${error.message}`;
  if (error instanceof TypeError) return "The server cannot be reached.";
  if (error instanceof DOMException && error.name === "TimeoutError") return "The server did not answer in time.";
  return error instanceof Error ? error.message : String(error);
}

/** Paths are relative, so that the board also works below a proxy's prefix. */
export function regionPath(region: string, rest = "", query: string[][] = []): string {
  const search = new URLSearchParams(query).toString();
  return `v1/regions/${encodeURIComponent(region)}${rest}${search && `?${search}`}`;
}

export function orderPath(region: string, id: string, rest = ""): string {
  // However they are escaped, a browser takes these for folders.
  if (id === "." || id === "..") throw new Error(`A browser cannot ask for an order whose id is "${id}".`);
  return regionPath(region, `/orders/${encodeURIComponent(id)}${rest}`);
}

/** Longer than the gateway waits for a plan or a story. */
const patienceMs = 90_000;

/** The gateway, as one token sees it. */
export class Client {
  constructor(
    private readonly token: string,
    private readonly onUnknownToken: () => void,
  ) {}

  /** Throws a Refusal for an error status, unless it is one whose body is a receipt. */
  async request(path: string, init: RequestInit = {}): Promise<Response> {
    const headers: Record<string, string> = this.token ? { Authorization: `Bearer ${this.token}` } : {};
    const response = await fetch(path, { signal: AbortSignal.timeout(patienceMs), ...init, headers, cache: "no-store" });
    if (response.ok || response.status === 422) return response;
    if (response.status === 401) this.onUnknownToken();
    // A proxy's error page is no JSON.
    const body: { error?: string; option?: string; choices?: string[] } = await response.json().catch(() => ({}));
    throw new Refusal(response.status, body.error ?? `The server answered ${response.status}.`, body.option, body.choices);
  }

  async json<T>(path: string, init?: RequestInit): Promise<T> {
    return (await this.request(path, init)).json();
  }

  /** Sends an event, and tells whether the plan already takes account of it. */
  async send(region: string, type: string, data: object): Promise<boolean> {
    const body = JSON.stringify({ id: eventId(), source: "board", type, region, data });
    const receipt = await this.json<Receipt>("v1/events?wait=true", { method: "POST", body });
    if (receipt.rejected[0]) throw new Refusal(422, receipt.rejected[0].reason);
    return receipt.versions !== undefined;
  }
}

/** A page served over plain HTTP has no crypto.randomUUID. */
function eventId(): string {
  return Array.from(crypto.getRandomValues(new Uint8Array(12)), (byte) => byte.toString(16).padStart(2, "0")).join("");
}
