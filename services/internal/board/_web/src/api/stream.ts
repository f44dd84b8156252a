import { createParser } from "eventsource-parser";

/** Two keep-alives, which come every 15 s, and some grace. */
export const silenceMs = 35_000;
const firstPauseMs = 500;
const longestPauseMs = 8_000;

export interface Listener {
  opened(): void;
  /** If it throws, the stream is opened anew, and so starts again with a whole plan. */
  message(name: string, data: string): void;
  lost(cause: unknown): void;
}

type Opener = (signal: AbortSignal) => Promise<Response>;

/** Follows server-sent events until stopped. EventSource would not do: it sends no token, and overlooks a dead line. */
export async function follow(open: Opener, listener: Listener, stop: AbortSignal): Promise<void> {
  let pauseMs = firstPauseMs;
  while (!stop.aborted) {
    const began = Date.now();
    const cause = await readOnce(open, listener, stop).catch((error: unknown) => error);
    if (stop.aborted) return;
    listener.lost(cause);
    if (Date.now() - began > longestPauseMs) pauseMs = firstPauseMs;
    // At random, or all boards would come back to a restarted server at once.
    await new Promise((resume) => setTimeout(resume, pauseMs * (0.5 + Math.random() / 2)));
    pauseMs = Math.min(2 * pauseMs, longestPauseMs);
  }
}

async function readOnce(open: Opener, listener: Listener, stop: AbortSignal): Promise<never> {
  const line = new AbortController();
  const hangUp = (): void => line.abort(new Error("The server has gone silent."));
  let watchdog = setTimeout(hangUp, silenceMs);
  stop.addEventListener("abort", hangUp);
  try {
    const reader = (await open(line.signal)).body?.getReader();
    const decoder = new TextDecoder();
    const parser = createParser({ onEvent: ({ event, data }) => listener.message(event ?? "", data) });
    listener.opened();
    for (;;) {
      const chunk = await reader?.read();
      if (!chunk?.value) throw new Error("The server closed the connection.");
      clearTimeout(watchdog);
      watchdog = setTimeout(hangUp, silenceMs);
      parser.feed(decoder.decode(chunk.value, { stream: true }));
    }
  } catch (error) {
    throw line.signal.aborted ? line.signal.reason : error;
  } finally {
    clearTimeout(watchdog);
    stop.removeEventListener("abort", hangUp);
    line.abort();
  }
}
