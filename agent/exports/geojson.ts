// The report as GeoJSON (RFC 7946): a point for each gateway, site and device whose position is known.
// Properties are flat, since GIS programs style by plain columns.
import type { DeviceReport, GatewayReport, Overview, Report, SurveyReport } from '../analysis/report';
import { SPREADING_FACTORS } from '../domain/region';
import type { Position } from '../domain/uplink';

type Properties = Record<string, string | number | null>;

function linkProperties(link: SurveyReport | DeviceReport): Properties {
  const { sent, received, verdict } = link;
  const properties: Properties = {
    name: link.name,
    verdict: verdict.status,
    sf: verdict.sf,
    headline: verdict.headline,
    sent,
    received,
    delivery: sent ? received / sent : null,
  };
  for (const sf of SPREADING_FACTORS) {
    const at = link.sf[sf];
    properties[`sf${sf}Loss`] = at.sent ? (at.sent - at.received) / at.sent : null;
    properties[`sf${sf}Predicted`] = at.predicted?.delivery ?? null;
    properties[`sf${sf}SnrMean`] = at.snrMean;
    properties[`sf${sf}RssiMean`] = at.rssiMean;
  }
  return properties;
}

function gatewayProperties({ gatewayId, received, snrMean, rssiMean }: GatewayReport): Properties {
  return { kind: 'gateway', gatewayId, received, snrMean, rssiMean };
}

function siteProperties(survey: SurveyReport): Properties {
  const { device, site, run, distanceM } = survey;
  return { kind: 'site', device, site, run, distanceM, ...linkProperties(survey) };
}

function* placesOf(
  overview: Overview,
  devices: Iterable<DeviceReport>,
): Iterable<[Position | null, Properties]> {
  for (const gateway of overview.gateways) yield [gateway.position, gatewayProperties(gateway)];
  for (const survey of overview.surveys) yield [survey.position, siteProperties(survey)];
  for (const device of devices)
    yield [device.position, { kind: 'device', device: device.id, ...linkProperties(device) }];
}

/** A piece for each place, so that a live agent can do other work in between. */
export function* reportGeoJsonPieces(overview: Overview, devices: Iterable<DeviceReport>): Iterable<string> {
  yield '{"type":"FeatureCollection","features":[';
  let separator = '\n';
  for (const [position, properties] of placesOf(overview, devices)) {
    if (position === null) {
      yield '';
      continue;
    }
    const { longitude, latitude, altitudeM } = position;
    const coordinates = altitudeM === null ? [longitude, latitude] : [longitude, latitude, altitudeM];
    yield (
      separator + JSON.stringify({ type: 'Feature', geometry: { type: 'Point', coordinates }, properties })
    );
    separator = ',\n';
  }
  yield '\n]}\n';
}

export function reportGeoJson(report: Report): string {
  return [...reportGeoJsonPieces(report, report.devices)].join('');
}
