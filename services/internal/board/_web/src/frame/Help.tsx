import type { VNode } from "preact";
import { Facts } from "../widgets/bits";
import { Dialog } from "../widgets/Dialog";
import { shortcuts } from "./keys";

export function Help({ onClose }: { onClose(): void }): VNode {
  return (
    <Dialog title="Keys and symbols" wide onClose={onClose}>
      <dl class="keys">
        {shortcuts.map(({ key, does }) => (
          <div key={key}>
            <dt>
              <kbd>{key === "Escape" ? "Esc" : key.toUpperCase()}</kbd>
            </dt>
            <dd>{does}</dd>
          </div>
        ))}
      </dl>
      <Facts
        facts={[
          [
            "In a list",
            "Up and down move, and Enter opens. In the timeline, left and right move in time, and plus and minus zoom.",
          ],
          ["In a level's grid", "The arrows move between visits or deliveries, and Enter opens."],
          [
            "On the map",
            "A circle is a delivery, and a square a pickup or a collection, numbered within its trip. It is hollow if the vehicle has another trip first, and has a red rim if it is late. " +
              "A red triangle is unassigned, and a grey one outsourced, or selected and for later. A ring is a vehicle, and a thick line a trip under way.",
          ],
          [
            "In the timeline",
            "A pale bar is a trip, a solid block a stop, a gap a wait and a grey block a break; red is late. " +
              "The thin lines beneath are the windows; a vehicle with many stops shows only those about to close. Open a vehicle to see each stop within its own.",
          ],
        ]}
      />
      <a href="board/licenses.txt" target="_blank" rel="noreferrer">
        Third-party licences
      </a>
    </Dialog>
  );
}
