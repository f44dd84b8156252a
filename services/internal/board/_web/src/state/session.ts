import { batch, effect, signal } from "@preact/signals";
import { Client, explain, hasStatus } from "../api/client";
import { byName } from "../text/words";
import { Desk } from "./desk";
import { Feed } from "./feed";
import { paced } from "./pace";

const tokenKey = "waybill-token";
const pollMs = 3000;

/** A browser that blocks storage throws. The token then lasts until the page is left. */
function stored<T>(use: (storage: Storage) => T): T | undefined {
  try {
    return use(sessionStorage);
  } catch {
    return undefined;
  }
}

const inAddress = (name: string): string | undefined => new URLSearchParams(location.search).get(name) || undefined;

/** The token, the regions that it may read, and the one that is open. */
export class Session {
  readonly token = signal(stored((storage) => storage.getItem(tokenKey)) ?? "");
  /** Set while a token is needed, with what was wrong with the last one. */
  readonly locked = signal<{ cause: string } | undefined>(undefined);
  readonly regions = signal<string[] | undefined>(undefined);
  readonly fault = signal("");
  readonly desk = signal<Desk | undefined>(undefined);
  /** Set while the dialog for files is open. */
  readonly files = signal<File[] | undefined>(undefined);
  readonly helping = signal(false);
  client = this.connect();

  private readonly refresh = paced(() => this.fetchRegions(), 100);

  constructor() {
    this.refresh();
    setInterval(() => this.locked.peek() || document.hidden || this.refresh(), pollMs);
    effect(() => {
      const feed = this.desk.value?.feed;
      const view = feed?.levels.wanted.value;
      if (feed) history.replaceState(null, "", `?${new URLSearchParams({ region: feed.region, ...(view && { view }) })}`);
    });
    addEventListener("popstate", () => this.enter());
    // A page that is kept for the Back button would keep its stream, and a browser has only six connections to a host.
    addEventListener("pagehide", () => this.leave());
    addEventListener("pageshow", ({ persisted }) => persisted && this.enter());
  }

  signIn(token: string): void {
    this.setToken(token);
    this.refresh();
  }

  signOut(cause = ""): void {
    batch(() => {
      this.setToken("");
      this.locked.value = { cause };
      this.regions.value = undefined;
      this.files.value = undefined;
      this.leave();
    });
  }

  open(region: string): void {
    if (region !== inAddress("region")) history.pushState(null, "", `?${new URLSearchParams({ region })}`);
    this.enter();
    this.refresh();
  }

  private leave(): void {
    this.desk.peek()?.close();
    this.desk.value = undefined;
  }

  private setToken(token: string): void {
    stored((storage) => (token ? storage.setItem(tokenKey, token) : storage.removeItem(tokenKey)));
    this.token.value = token;
    this.client = this.connect();
  }

  private connect(): Client {
    const token = this.token.peek();
    const client: Client = new Client(token, () => {
      if (client === this.client) this.signOut(token && "The server does not know this token.");
    });
    return client;
  }

  /** Opens the region that the address names, or else the first. */
  private enter(): void {
    const region = inAddress("region") ?? this.regions.peek()?.[0];
    if (region === undefined || this.locked.peek() || region === this.desk.peek()?.feed.region) return;
    document.title = `${region} · Waybill`;
    this.desk.peek()?.close();
    const desk = new Desk(new Feed(this.client, region));
    desk.view(inAddress("view"));
    this.desk.value = desk;
  }

  private async fetchRegions(): Promise<void> {
    const { client } = this;
    try {
      const { regions } = await client.json<{ regions: { region: string }[] }>("v1/regions");
      if (client !== this.client) return;
      const names = regions.map(({ region }) => region).sort(byName);
      batch(() => {
        if (names.join("\n") !== this.regions.peek()?.join("\n")) this.regions.value = names;
        this.locked.value = undefined;
        this.fault.value = "";
        this.enter();
      });
    } catch (error) {
      if (client !== this.client) return;
      if (hasStatus(error, 403) && this.token.peek()) this.signOut(explain(error));
      else if (this.locked.peek()) this.locked.value = { cause: explain(error) };
      else this.fault.value = explain(error);
    }
  }
}
