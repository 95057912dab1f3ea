import type { GatewayReport } from '../../../analysis/report';
import { distance, joined, prose } from '../format';
import type { Site } from '../names';
import { linkTo } from '../route';
import type { Place } from './draw';

export function gatewayPlaces(gateways: GatewayReport[]): Place[] {
  return gateways.flatMap(({ gatewayId, position }): Place[] =>
    position ? [{ kind: 'gateway', position, mark: 'GW', description: `Gateway ${gatewayId}` }] : [],
  );
}

export function sitePlaces(sites: Site[]): Place[] {
  return sites.flatMap(({ key, site, title, position, distanceM, verdict }): Place[] => {
    if (position === null) return [];
    const description = joined(
      String(site),
      title,
      distanceM !== null && distance(distanceM),
      prose(verdict.headline),
    );
    return [
      {
        kind: verdict.status,
        position,
        mark: String(site),
        description,
        distanceM,
        link: linkTo('site', { key }),
      },
    ];
  });
}

/** For the map in a form, where a link on a pin would lead away from what was typed. */
export function landmarks(gateways: GatewayReport[], sites: Site[]): Place[] {
  return [...gatewayPlaces(gateways), ...sitePlaces(sites)].map((place) => ({ ...place, link: undefined }));
}
