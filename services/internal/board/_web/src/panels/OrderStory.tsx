import type { VNode } from "preact";
import { useState } from "preact/hooks";
import { explain, orderPath } from "../api/client";
import type { Story } from "../api/types";
import type { Desk } from "../state/desk";
import { tell } from "../text/story";
import { useAnswer } from "../widgets/answer";
import { Trouble } from "../widgets/bits";

/** The server reads a story from Kafka, so it is fetched on request, and again only if the order's standing changes. */
export function OrderStory({ desk, id, standing }: { desk: Desk; id: string; standing: string }): VNode {
  const [reads, setReads] = useState(0);
  return (
    <section class="story" aria-label="Story">
      <div class="line">
        <h3>Story</h3>
        <button type="button" class="link last" onClick={() => setReads(reads + 1)}>
          {reads === 0 ? "Read its story" : "Read it again"}
        </button>
      </div>
      {reads > 0 && <Chapters desk={desk} id={id} occasion={`${reads} ${standing}`} />}
    </section>
  );
}

function Chapters({ desk, id, occasion }: { desk: Desk; id: string; occasion: string }): VNode {
  const { client, region } = desk.feed;

  const { value: story, error, current } = useAnswer(occasion, () => client.json<Story>(orderPath(region, id, "/story")), 1000);
  return (
    <>
      {error !== undefined && <Trouble>{explain(error)}</Trouble>}
      {story?.findings?.[0] && <Trouble>The history does not replay, so this may be false: {story.findings[0].detail}</Trouble>}
      <ol>
        {(story ? tell(story, desk.clock.value) : []).map(({ time, headline, grounds, version }, index) => (
          <li key={index} class={version === undefined ? "" : "decision"}>
            <div class="spread">
              <b>{headline}</b>
              <small>{desk.when(time)}</small>
            </div>
            <small>{grounds} </small>
            {version !== undefined && (
              <button type="button" class="link" title="Show the plan as it was" onClick={() => desk.show(version)}>
                version {version}
              </button>
            )}
          </li>
        ))}
      </ol>
      {story?.refused?.map(({ reason }, index) => (
        <p key={index} class="callout warn">
          <b>An event was refused</b> {reason}
        </p>
      ))}
      {!current && <small role="status">Reading the region's history…</small>}
    </>
  );
}
