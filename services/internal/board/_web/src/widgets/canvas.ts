// What the map and the timeline share. The colours are those of styles/base.css.

export type Pen = CanvasRenderingContext2D;

export const ink = { text: "#172033", faint: "#5b677d", line: "#e2e6ed", paper: "#ffffff", bad: "#d92d20", rest: "#7b879c" };

export const font = (size: number, weight = 600): string => `${weight} ${size}px Inter, system-ui, sans-serif`;

/** Clears a canvas, and returns a pen that counts in CSS pixels and draws at the screen's resolution. */
export function blank(canvas: HTMLCanvasElement, width: number, height: number): Pen | null {
  const ratio = Math.min(devicePixelRatio, 2);
  const [wide, high] = [Math.round(width * ratio), Math.round(height * ratio)];
  if (canvas.width !== wide || canvas.height !== high) {
    Object.assign(canvas, { width: wide, height: high });
    Object.assign(canvas.style, { width: `${width}px`, height: `${height}px` });
  }
  const pen = canvas.getContext("2d");
  pen?.setTransform(ratio, 0, 0, ratio, 0, 0);
  pen?.clearRect(0, 0, width, height);
  return pen;
}
