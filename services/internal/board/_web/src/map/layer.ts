import * as L from "leaflet";
import type { Place } from "../api/types";
import { blank } from "../widgets/canvas";
import { type Picture, paint, type Spot } from "./paint";
import type { Mark } from "./scene";

/** A plane's kilometres become metres, in which Leaflet draws its scale. */
export function latLngOf({ lat, lon = 0, x = 0, y = 0 }: Place): L.LatLng {
  return lat === undefined ? L.latLng(y * 1000, x * 1000) : L.latLng(lat, lon);
}

const projected = new WeakMap<Place, Spot>();

/** In pixels at zoom 0. Each further zoom doubles them, so a place is projected only once. */
function project(place: Place): Spot {
  let spot = projected.get(place);
  if (!spot) {
    spot = (place.lat === undefined ? L.CRS.Simple : L.CRS.EPSG3857).latLngToPoint(latLngOf(place), 0);
    projected.set(place, spot);
  }
  return spot;
}

/** Drawn beyond each edge, so that a drag does not at once run into nothing. */
const marginPx = 160;
const reachPx = 13;

/** The whole plan on one canvas, which Leaflet moves. Thousands of its own markers would each be made anew for each version. */
export class PlanLayer {
  private readonly canvas = L.DomUtil.create("canvas", "leaflet-zoom-animated");
  private picture: Picture | undefined;
  /** Of the canvas as it was last drawn. */
  private drawn: { corner: L.LatLng; zoom: number } | undefined;
  private moving = false;

  constructor(private readonly map: L.Map) {
    map.getPanes().overlayPane.append(this.canvas);
    map.on("zoomanim", ({ center, zoom }) => this.stretch(center, zoom));
    map.on("zoom", () => this.stretch(map.getCenter(), map.getZoom()));
    map.on("movestart", () => {
      this.moving = true;
    });
    map.on("moveend", () => {
      this.moving = false;
      this.draw();
    });
  }

  /** While the map moves the drawing waits, since it would cost a frame or two. */
  show(picture: Picture): void {
    this.picture = picture;
    if (!this.moving) this.draw();
  }

  /** The mark nearest to a point, if it is within reach. */
  markAt(at: L.LatLng): Mark | undefined {
    const { x, y } = this.map.project(at, 0);
    let reach = reachPx / 2 ** this.map.getZoom();
    let nearest: Mark | undefined;
    for (const mark of this.picture?.scene.marks ?? []) {
      const spot = project(mark.place);
      const distance = Math.hypot(spot.x - x, spot.y - y);
      // The one on top wins a tie: the last of the marks, but the first of the stops.
      if (distance < reach || (distance === reach && mark.kind !== "stop")) [reach, nearest] = [distance, mark];
    }
    return nearest;
  }

  private draw(): void {
    const { map, picture } = this;
    const { x: width, y: height } = map.getSize().add([2 * marginPx, 2 * marginPx]);
    const pen = blank(this.canvas, width, height);
    if (!picture || !pen) return;
    const corner = map.containerPointToLayerPoint([-marginPx, -marginPx]).round();
    const origin = corner.add(map.getPixelOrigin());
    const scale = 2 ** map.getZoom();
    L.DomUtil.setTransform(this.canvas, corner, 1);
    this.drawn = { corner: map.layerPointToLatLng(corner), zoom: map.getZoom() };
    const spot = (place: Place): Spot => {
      const { x, y } = project(place);
      return { x: x * scale - origin.x, y: y * scale - origin.y };
    };
    paint({ pen, width, height, spot }, picture);
  }

  /** Scales the last drawing while a zoom is under way. */
  private stretch(centre: L.LatLng, zoom: number): void {
    const { map, drawn } = this;
    if (!drawn) return;
    const middle = map.containerPointToLayerPoint(map.getSize().divideBy(2));
    const corner = map.project(drawn.corner, zoom).subtract(map.project(centre, zoom)).add(middle);
    L.DomUtil.setTransform(this.canvas, corner, 2 ** (zoom - drawn.zoom));
  }
}
