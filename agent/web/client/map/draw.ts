// What is drawn on the map. Rings round the gateway give it a scale, so it reads with no tiles.
import * as L from 'leaflet';
import type { Position } from '../../../domain/uplink';
import { distance } from '../format';
import type { Tone } from '../parts/sign';
import { type Point, spread } from './spread';

export interface Place {
  kind: Tone | 'gateway' | 'planned';
  position: Position;
  /** A few characters, inside the pin. */
  mark: string;
  description: string;
  link?: string;
  /** To the gateway. Written under the pin where no gateway is on the map to measure from. */
  distanceM?: number | null;
}

const PIN_PX = 24;
const LABEL_PX: [number, number] = [56, 16];
const METRES_PER_DEGREE = 111_195;

export const latLngOf = ({ position }: Place): L.LatLng => L.latLng(position.latitude, position.longitude);

/** Leaflet takes strings as HTML, so users' text goes in as elements. */
function element(tag: string, className: string, text: string): HTMLElement {
  return Object.assign(document.createElement(tag), { className, textContent: text });
}

function label(at: L.LatLng, content: HTMLElement, sizePx: [number, number]): L.Marker {
  const icon = L.divIcon({ html: content, className: '', iconSize: sizePx });
  return L.marker(at, { icon, keyboard: false, interactive: false });
}

/** Round distances that suit what is in view, each named where no pin stands. */
function rings(map: L.Map, centre: L.LatLng, pins: Point[]): L.Layer[] {
  const view = map.getBounds();
  const wanted = map.distance(view.getNorthWest(), view.getSouthWest()) / 9;
  const decade = 10 ** Math.floor(Math.log10(wanted));
  const step = decade * ([1, 2, 5].find((factor) => factor * decade >= wanted) ?? 10);
  const isClear = (at: L.LatLng): boolean => {
    const { x, y } = map.latLngToLayerPoint(at);
    return view.contains(at) && pins.every((spot) => Math.abs(spot.x - x) > 32 || Math.abs(spot.y - y) > 19);
  };
  return [1, 2, 3, 4, 5].flatMap((multiple) => {
    const radius = multiple * step;
    const spot = [1, -1]
      .map((north) => L.latLng(centre.lat + (north * radius) / METRES_PER_DEGREE, centre.lng))
      .find(isClear);
    const name = element('span', 'ring-label', distance(radius).replace('.0', ''));
    return [
      L.circle(centre, { radius, className: 'ring', fill: false, weight: 1, interactive: false }),
      ...(spot ? [label(spot, name, LABEL_PX).setZIndexOffset(-1000)] : []),
    ];
  });
}

function pin({ kind, mark, description, link, distanceM }: Place, captioned: boolean): HTMLElement {
  const drawn = element(link ? 'a' : 'span', `pin ${kind}`, mark);
  if (captioned && distanceM) drawn.append(element('small', '', distance(distanceM)));
  drawn.title = description;
  drawn.setAttribute('aria-label', description);
  drawn.setAttribute(...((link ? ['href', link] : ['role', 'img']) as [string, string]));
  return drawn;
}

export function layersFor(map: L.Map, places: Place[]): L.Layer[] {
  const gateways = places.filter(({ kind }) => kind === 'gateway').map(latLngOf);
  const captioned = gateways.length === 0 && places.some(({ distanceM }) => distanceM);
  const spots = spread(
    places.map((place) => map.latLngToLayerPoint(latLngOf(place))),
    captioned ? 2 * PIN_PX : PIN_PX + 3,
  );
  const pins = places.flatMap((place, index) => {
    const at = latLngOf(place);
    const spot = map.layerPointToLatLng(L.point(spots[index] ?? [0, 0]));
    const [nearest] = gateways.toSorted((a, b) => a.distanceTo(at) - b.distanceTo(at));
    const thin = { weight: 1, interactive: false };
    return [
      L.polyline([nearest ?? at, at], { ...thin, className: 'ray' }),
      L.polyline([at, spot], { ...thin, className: 'leader' }),
      L.circleMarker(at, { ...thin, radius: 1.5, className: 'leader' }),
      label(spot, pin(place, captioned), [PIN_PX, PIN_PX]),
    ];
  });
  return [...(gateways[0] ? rings(map, gateways[0], spots) : []), ...pins];
}
