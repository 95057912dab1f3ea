export interface Point {
  x: number;
  y: number;
}

const RINGS = 3;

/** For each point, the nearest spot that is `gap` clear of the others; its own where there is none near. */
export function spread(points: Point[], gap: number): Point[] {
  const placed: Point[] = [];
  const isFree = ({ x, y }: Point): boolean =>
    placed.every((other) => Math.hypot(other.x - x, other.y - y) >= gap);
  function spotFor(point: Point): Point {
    for (let ring = 1; ring <= RINGS; ring++) {
      for (let step = 0; step < 8 * ring; step++) {
        const angle = (2 * Math.PI * step) / (8 * ring);
        const spot = { x: point.x + ring * gap * Math.cos(angle), y: point.y - ring * gap * Math.sin(angle) };
        if (isFree(spot)) return spot;
      }
    }
    return point;
  }
  function take(spot: Point): Point {
    placed.push(spot);
    return spot;
  }
  // Those that can stay go first, so that no moved pin takes their place.
  const staying = points.map((point) => (isFree(point) ? take(point) : null));
  return points.map((point, index) => staying[index] ?? take(spotFor(point)));
}
