import { afterEach, beforeEach, expect, test, vi } from "vitest";
import { follow, silenceMs } from "./stream";

beforeEach(() => void vi.useFakeTimers());
afterEach(() => void vi.useRealTimers());

interface Rig {
  /** One for each attempt to connect. */
  lines: ReadableStreamDefaultController<Uint8Array>[];
  heard: string[];
  stop: AbortController;
}

function rig(server: "answers" | "hangs" | "refuses" = "answers"): Rig {
  const { lines, heard, stop }: Rig = { lines: [], heard: [], stop: new AbortController() };
  const open = (signal: AbortSignal): Promise<Response> =>
    new Promise((resolve, reject) => {
      const body = new ReadableStream<Uint8Array>({ start: (line) => void lines.push(line) });
      const line = lines.at(-1);
      signal.addEventListener("abort", () => {
        line?.error(signal.reason);
        reject(signal.reason);
      });
      if (server === "answers") resolve(new Response(body));
      if (server === "refuses") reject(new Error("refused"));
    });
  const message = (name: string, data: string): void => {
    if (data === "gap") throw new Error("a gap");
    heard.push(`${name} ${data}`);
  };
  void follow(open, { opened: () => {}, message, lost: (cause) => heard.push(String(cause)) }, stop.signal);
  return { lines, heard, stop };
}

const bytes = (text: string): Uint8Array => new TextEncoder().encode(text);

test("an event may be cut anywhere, even within a letter", async () => {
  const { lines, heard } = rig();
  for (const byte of bytes("retry: 1000\n\nevent: plan\nid: 1\ndata: Bogotá\n\n")) lines[0]?.enqueue(Uint8Array.of(byte));
  await vi.advanceTimersByTimeAsync(1);
  expect(heard).toEqual(["plan Bogotá"]);
});

test("keep-alives hold a quiet line, and without them it is given up for a new one", async () => {
  const { lines, heard } = rig();
  for (let count = 0; count < 10; count++) {
    await vi.advanceTimersByTimeAsync(15_000);
    lines[0]?.enqueue(bytes(": keep-alive\n\n"));
  }
  expect([lines.length, heard]).toEqual([1, []]);
  await vi.advanceTimersByTimeAsync(silenceMs + 1000);
  expect([lines.length, heard]).toEqual([2, ["Error: The server has gone silent."]]);
});

test("a server that never answers counts as silent too", async () => {
  const { lines } = rig("hangs");
  await vi.advanceTimersByTimeAsync(silenceMs + 1000);
  expect(lines).toHaveLength(2);
});

test("an event that cannot be used starts the stream anew", async () => {
  const { lines, heard } = rig();
  lines[0]?.enqueue(bytes("event: update\ndata: gap\n\nevent: update\ndata: next\n\n"));
  await vi.advanceTimersByTimeAsync(1000);
  expect([lines.length, heard]).toEqual([2, ["Error: a gap"]]);
});

test("attempts slow down to one in four to eight seconds, and end when it is stopped", async () => {
  const { lines, stop } = rig("refuses");
  await vi.advanceTimersByTimeAsync(20_000);
  lines.length = 0;
  await vi.advanceTimersByTimeAsync(80_000);
  expect(lines.length).toBeGreaterThanOrEqual(10);
  expect(lines.length).toBeLessThanOrEqual(20);
  stop.abort();
  lines.length = 0;
  await vi.advanceTimersByTimeAsync(80_000);
  expect(lines).toEqual([]);
});
