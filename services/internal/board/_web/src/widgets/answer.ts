import { useEffect, useMemo, useRef, useState } from "preact/hooks";
import { paced } from "../state/pace";

export interface Answer<Value> {
  value?: Value;
  error?: unknown;
  /** False while the answer is to an earlier question. */
  current: boolean;
}

/** Asks whenever the question changes, one request at a time, and keeps the last answer meanwhile. */
export function useAnswer<Value>(question: string, ask: () => Promise<Value>, restMs = 0): Answer<Value> {
  const [answer, setAnswer] = useState<{ to?: string; value?: Value; error?: unknown }>({});
  const latest = useRef({ question, ask, wanted: true });
  Object.assign(latest.current, { question, ask });
  const trigger = useMemo(
    () =>
      paced(async () => {
        const { question: to, ask, wanted } = latest.current;
        if (!wanted) return;
        try {
          setAnswer({ to, value: await ask() });
        } catch (error) {
          setAnswer({ to, error });
        }
      }, restMs),
    [restMs],
  );
  useEffect(trigger, [question]);
  useEffect(
    () => () => {
      latest.current.wanted = false;
    },
    [],
  );
  return { value: answer.value, error: answer.error, current: answer.to === question };
}
