import type { Place } from "../api/types";
import { isTrouble } from "../plan/unassigned";
import { font, ink, type Pen } from "../widgets/canvas";
import { type Mark, orderOf, type Scene, type Track } from "./scene";

export interface Spot {
  x: number;
  y: number;
}

export interface Picture {
  scene: Scene;
  /** If there are any, the other vehicles fade. */
  highlighted: ReadonlySet<string>;
  order: string | undefined;
  colour(vehicle: string): string;
}

export interface Sheet {
  pen: Pen;
  width: number;
  height: number;
  spot(place: Place): Spot;
}

/** Beyond so many stops in sight, their numbers would hide each other; beyond the next, so would round dots. */
const mostNumbered = 160;
const mostRound = 1200;
const mostNamed = 24;
const highestStack = 5;
const faded = 0.18;

export function paint(sheet: Sheet, picture: Picture): void {
  const { pen } = sheet;
  const { scene, highlighted, colour } = picture;
  const inSight = scene.marks.filter(({ place }) => {
    const { x, y } = sheet.spot(place);
    return x > -20 && y > -20 && x < sheet.width + 20 && y < sheet.height + 20;
  });
  // Of two stops at one place, the earlier lies on top.
  const stops = inSight.filter((mark) => mark.kind === "stop").reverse();
  const isLit = (vehicle: string | undefined): boolean => highlighted.size === 0 || highlighted.has(vehicle ?? "");
  pen.lineJoin = "round";
  pen.textAlign = "center";
  pen.textBaseline = "middle";

  for (const lit of [false, true]) {
    const own = stops.filter((mark) => isLit(mark.visit.vehicle) === lit);
    const crowded = own.length > mostRound;
    for (const track of scene.tracks) {
      if (isLit(track.vehicle) === lit) paintTrack(sheet, track, colour(track.vehicle), lit ? 1 : faded, crowded);
    }
    pen.globalAlpha = lit ? 1 : 1.5 * faded;
    pen.font = font(10, 700);
    let inked: string | undefined;
    for (const mark of own) {
      const spot = sheet.spot(mark.place);
      if (crowded && !mark.late) {
        // Setting a colour costs more than the dot, and so do edges between pixels.
        if (mark.visit.vehicle !== inked) pen.fillStyle = colour(mark.visit.vehicle);
        inked = mark.visit.vehicle;
        pen.fillRect(Math.round(spot.x) - 2, Math.round(spot.y) - 2, 4, 4);
      } else {
        paintStop(pen, spot, mark, colour(mark.visit.vehicle), lit && own.length <= mostNumbered);
        inked = undefined;
      }
    }
  }

  const others = inSight.filter((mark) => mark.kind !== "stop");
  const unassigned = others.filter((mark) => mark.kind === "unassigned").length;
  const named = others.length - unassigned <= mostNamed;
  // Vehicles at one place, as after a departure, have their names stacked.
  const stacked = new Map<string, number>();
  for (const mark of others) {
    const spot = sheet.spot(mark.place);
    pen.globalAlpha = mark.kind !== "vehicle" || isLit(mark.id) ? 1 : 2 * faded;
    if (mark.kind === "unassigned") paintUnassigned(pen, spot, isTrouble(mark.entry), unassigned <= mostNumbered);
    else if (mark.kind === "depot") paintDepot(pen, spot, named ? mark.id : "");
    else {
      const name = named || highlighted.has(mark.id) ? `${mark.id}${mark.failed ? " (failed)" : ""}` : "";
      const where = `${Math.round(spot.x)} ${Math.round(spot.y)}`;
      const level = stacked.get(where) ?? 0;
      if (name) stacked.set(where, level + 1);
      paintVehicle(pen, spot, mark.failed ? ink.bad : colour(mark.id), level < highestStack ? name : "", level);
    }
  }

  pen.globalAlpha = 1;
  for (const mark of picture.order === undefined ? [] : inSight) {
    if (orderOf(mark) !== picture.order) continue;
    const { x, y } = sheet.spot(mark.place);
    pen.beginPath();
    pen.arc(x, y, 15, 0, 2 * Math.PI);
    outline(pen, ink.text, 2.5);
  }
}

function outline(pen: Pen, colour: string, width: number): void {
  pen.strokeStyle = colour;
  pen.lineWidth = width;
  pen.stroke();
}

function paintTrack({ pen, spot }: Sheet, track: Track, colour: string, alpha: number, crowded: boolean): void {
  const line = (places: (Place | undefined)[], strength: number, width: number): void => {
    pen.beginPath();
    for (const place of places) if (place) pen.lineTo(spot(place).x, spot(place).y);
    pen.globalAlpha = alpha * strength;
    // A hairline takes a far quicker path through the browser than any wider stroke.
    outline(pen, colour, crowded || alpha < 1 ? 1 / pen.getTransform().a : width);
  };
  const { from, through, to, underway } = track;
  const depotLeg = crowded ? 0.12 : 0.35;
  line([through.at(-1) ?? from, to], depotLeg, 1.5);
  if (underway) {
    line([from, ...through], 0.95, 3.25);
  } else {
    line([from, through[0]], depotLeg, 1.5);
    line(through, 0.8, 1.75);
  }
}

/** A delivery is round, and a stop that loads goods is square. Those of a vehicle's later trips are hollow. */
function paintStop(pen: Pen, { x, y }: Spot, mark: Mark & { kind: "stop" }, colour: string, numbered: boolean): void {
  const { visit, late } = mark;
  const hollow = numbered && mark.onLaterTrip;
  const radius = hollow ? 8 : numbered ? 9.5 : 4;
  pen.beginPath();
  if (visit.stop.action === "deliver") pen.arc(x, y, radius, 0, 2 * Math.PI);
  else pen.rect(x - radius + 1, y - radius + 1, 2 * radius - 2, 2 * radius - 2);
  pen.fillStyle = hollow ? ink.paper : colour;
  pen.fill();
  if (late) outline(pen, ink.bad, 3);
  else if (numbered) outline(pen, hollow ? colour : ink.paper, 1.5);
  if (!numbered) return;
  pen.fillStyle = hollow ? colour : ink.paper;
  pen.fillText(String(visit.number), x, y + 0.5);
}

function paintUnassigned(pen: Pen, { x, y }: Spot, trouble: boolean, large: boolean): void {
  const size = large ? 11 : 4;
  pen.beginPath();
  pen.moveTo(x, y - size);
  pen.lineTo(x + size, y + 0.75 * size);
  pen.lineTo(x - size, y + 0.75 * size);
  pen.closePath();
  pen.fillStyle = trouble ? ink.bad : ink.rest;
  pen.fill();
  if (!large) return;
  outline(pen, ink.paper, 1.5);
  pen.fillStyle = ink.paper;
  pen.font = font(11, 800);
  if (trouble) pen.fillText("!", x, y + 2);
}

function paintDepot(pen: Pen, { x, y }: Spot, name: string): void {
  pen.beginPath();
  pen.moveTo(x, y - 12);
  pen.lineTo(x + 11, y - 3);
  pen.lineTo(x + 11, y + 10);
  pen.lineTo(x - 11, y + 10);
  pen.lineTo(x - 11, y - 3);
  pen.closePath();
  pen.fillStyle = ink.text;
  pen.fill();
  outline(pen, ink.paper, 2);
  pen.fillStyle = ink.paper;
  pen.fillRect(x - 4, y + 1, 8, 9);
  paintName(pen, x, y + 22, name, ink.text);
}

function paintVehicle(pen: Pen, { x, y }: Spot, colour: string, name: string, level: number): void {
  pen.beginPath();
  pen.arc(x, y, 6, 0, 2 * Math.PI);
  pen.fillStyle = ink.paper;
  pen.fill();
  outline(pen, colour, 4);
  paintName(pen, x, y - 19 * (level + 1), name, colour);
}

function paintName(pen: Pen, x: number, y: number, name: string, colour: string): void {
  if (!name) return;
  const text = name.length > 28 ? `${name.slice(0, 27)}…` : name;
  pen.font = font(11);
  const width = pen.measureText(text).width + 12;
  pen.beginPath();
  pen.roundRect(x - width / 2, y - 9, width, 18, 5);
  pen.fillStyle = colour;
  pen.fill();
  outline(pen, ink.paper, 1);
  pen.fillStyle = ink.paper;
  pen.fillText(text, x, y + 0.5);
}
