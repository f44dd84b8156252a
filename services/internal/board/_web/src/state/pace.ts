/** Returns a trigger for work that never overlaps itself and rests between runs. A trigger meanwhile gives one more run. */
export function paced(work: () => Promise<void> | void, restMs: number | (() => number)): () => void {
  let running = false;
  let wanted = false;
  const run = async (): Promise<void> => {
    running = true;
    try {
      while (wanted) {
        wanted = false;
        await work();
        await new Promise((resume) => setTimeout(resume, typeof restMs === "number" ? restMs : restMs()));
      }
    } finally {
      running = false;
    }
  };
  return () => {
    wanted = true;
    if (!running) void run();
  };
}
