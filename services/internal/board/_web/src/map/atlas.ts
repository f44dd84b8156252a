import { effect, type ReadonlySignal } from "@preact/signals";
import * as L from "leaflet";
import type { Desk, Selection } from "../state/desk";
import { latLngOf, PlanLayer } from "./layer";
import { type Mark, orderOf, type Scene, type Surface, vehicleOf } from "./scene";

export interface Pointing {
  mark: Mark;
  x: number;
  y: number;
}

/** Closer than this a single place would fill the map. */
const closestFit: Record<Surface, number> = { globe: 15, plane: -2 };

/** A Leaflet map that follows a desk. */
export class Atlas {
  readonly map: L.Map;
  private readonly endings: (() => void)[];
  /** Until the dispatcher moves the map, it keeps everything in sight. */
  private steered = false;

  constructor(
    element: HTMLElement,
    private readonly surface: Surface,
    private readonly scene: ReadonlySignal<Scene>,
    desk: Desk,
    tiles: string,
    onPoint: (pointing: Pointing | undefined) => void,
  ) {
    const ground = surface === "globe" ? { minZoom: 1, maxZoom: 19 } : { crs: L.CRS.Simple, minZoom: -22, maxZoom: 2 };
    const map = L.map(element, { ...ground, zoomControl: false, attributionControl: false, zoomSnap: 0.25, trackResize: false });
    this.map = map;
    this.fit();
    if (tiles && surface === "globe") L.tileLayer(tiles, { maxZoom: 19 }).addTo(map);
    L.control.scale({ imperial: false }).addTo(map);

    const layer = new PlanLayer(map);
    map.on("mousemove", ({ latlng, originalEvent }) => {
      const mark = originalEvent.buttons === 0 ? layer.markAt(latlng) : undefined;
      onPoint(mark && { mark, x: originalEvent.clientX, y: originalEvent.clientY });
    });
    map.on("mouseout movestart", () => onPoint(undefined));
    map.on("click", ({ latlng }) => {
      const mark = layer.markAt(latlng);
      desk.select(mark ? { vehicle: vehicleOf(mark), order: orderOf(mark) } : {});
    });
    map.on("dragstart keydown dblclick", () => this.steer());
    element.addEventListener("wheel", () => this.steer(), { passive: true });

    const resizes = new ResizeObserver(() => {
      map.invalidateSize();
      if (!this.steered) this.fit();
    });
    resizes.observe(element);
    this.endings = [
      () => resizes.disconnect(),
      effect(() => {
        const { order } = desk.selection.value;
        layer.show({ scene: scene.value, highlighted: desk.highlighted.value, order, colour: (id) => desk.colour(id) });
        if (!this.steered) this.bringIntoSight(scene.value.marks);
      }),
      desk.fits.subscribe(() => {
        const selected = selectedMarks(scene.peek(), desk.selection.peek());
        this.steered = selected.length > 0;
        this.fit(this.steered ? selected : undefined);
      }),
      desk.selection.subscribe((selection) => this.bringIntoSight(selectedMarks(scene.peek(), selection))),
    ];
  }

  zoom(by: number): void {
    this.steer();
    this.map.setZoom(this.map.getZoom() + by);
  }

  close(): void {
    for (const end of this.endings) end();
    this.map.remove();
  }

  private steer(): void {
    this.steered = true;
  }

  private bringIntoSight(marks: Mark[]): void {
    const bounds = boundsOf(marks);
    if (bounds && !this.map.getBounds().contains(bounds)) {
      // Only as far out as it takes: the dispatcher has chosen how close to look.
      const maxZoom = this.steered ? this.map.getZoom() : closestFit[this.surface];
      this.map.fitBounds(bounds, { padding: [36, 36], maxZoom, animate: false });
    }
  }

  private fit(marks: Mark[] = this.scene.peek().marks): void {
    const bounds = boundsOf(marks) ?? L.latLngBounds([0, 0], [0, 0]);
    this.map.fitBounds(bounds, { padding: [36, 36], maxZoom: closestFit[this.surface], animate: false });
  }
}

function boundsOf(marks: Mark[]): L.LatLngBounds | undefined {
  return marks.length > 0 ? L.latLngBounds(marks.map((mark) => latLngOf(mark.place))) : undefined;
}

function selectedMarks({ marks }: Scene, { vehicle, order }: Selection): Mark[] {
  if (order !== undefined) return marks.filter((mark) => orderOf(mark) === order);
  return vehicle === undefined ? [] : marks.filter((mark) => vehicleOf(mark) === vehicle);
}
