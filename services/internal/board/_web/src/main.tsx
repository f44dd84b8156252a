import "./trust";
import { render } from "preact";
import { acceptDrops } from "./files/drop";
import { RouteSheets } from "./files/RouteSheets";
import { App } from "./frame/App";
import { acceptKeys } from "./frame/keys";
import { Session } from "./state/session";
import { font } from "./widgets/canvas";

const session = new Session();
acceptDrops(session);
acceptKeys(session);

// The sheets exist only while the browser prints, whether the board or the browser's own menu asked for it.
const sheets = document.getElementById("sheets") as HTMLElement;
addEventListener("beforeprint", () =>
  render(session.desk.value?.ready.value && <RouteSheets desk={session.desk.value} />, sheets),
);
addEventListener("afterprint", () => render(null, sheets));

// Text on a canvas is not drawn again when its font arrives.
await document.fonts.load(font(11)).catch(() => undefined);
render(<App session={session} />, document.getElementById("board") as HTMLElement);
