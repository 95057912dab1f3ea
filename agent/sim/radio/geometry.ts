// The world is a plane that touches the Earth at the scenario's origin.
import type { Random } from '../random';
import type { Coordinates, Group, Place } from '../scenario/schema';

export interface Point {
  eastM: number;
  northM: number;
}

const METRES_PER_DEGREE = (6_371_000 * Math.PI) / 180;

function metresPerDegreeEast(origin: Coordinates): number {
  return METRES_PER_DEGREE * Math.cos((origin.latitude * Math.PI) / 180);
}

/** Into -180 to 180, for scenarios that straddle the date line. */
function wrapped(degrees: number): number {
  return degrees - 360 * Math.round(degrees / 360);
}

export function toPoint(place: Place, origin: Coordinates = { latitude: 0, longitude: 0 }): Point {
  if (Array.isArray(place)) return { eastM: place[0], northM: place[1] };
  return {
    eastM: wrapped(place.longitude - origin.longitude) * metresPerDegreeEast(origin),
    northM: (place.latitude - origin.latitude) * METRES_PER_DEGREE,
  };
}

export function toCoordinates(point: Point, origin: Coordinates): Coordinates {
  return {
    latitude: origin.latitude + point.northM / METRES_PER_DEGREE,
    longitude: wrapped(origin.longitude + point.eastM / metresPerDegreeEast(origin)),
  };
}

export function distanceM(a: Point, b: Point): number {
  return Math.sqrt((a.eastM - b.eastM) ** 2 + (a.northM - b.northM) ** 2);
}

type Area = Exclude<Group['placement'], { type: 'sites' }>;

/** Uniform over a disc or a rectangle, or along a circle. */
export function randomPoint(area: Area, origin: Coordinates | undefined, random: Random): Point {
  const { eastM, northM } = toPoint(area.centre, origin);
  if (area.type === 'rectangle') {
    return {
      eastM: eastM + (random.uniform() - 0.5) * area.widthM,
      northM: northM + (random.uniform() - 0.5) * area.heightM,
    };
  }
  const radiusM = area.type === 'disc' ? area.radiusM * Math.sqrt(random.uniform()) : area.radiusM;
  const angle = 2 * Math.PI * random.uniform();
  return { eastM: eastM + radiusM * Math.cos(angle), northM: northM + radiusM * Math.sin(angle) };
}
