// Places the nodes of a scenario and gives each its SF.
import { SPREADING_FACTORS } from '../../domain/region';
import { snrLimitDb } from '../radio/capture';
import { usableSfs } from '../radio/data-rates';
import { randomPoint, toCoordinates, toPoint } from '../radio/geometry';
import type { Links, Station } from '../radio/links';
import { Random } from '../random';
import type { Group, Scenario } from '../scenario/schema';
import type { NodeContext, SimulatedNode } from './node';
import { Sensor } from './sensor';
import { sensorSettings, walkerSettings } from './settings';
import { Walker } from './walker';

/** Null leaves the SF to ADR. */
type SfPolicy = (station: Station) => number | null;

function sfPolicy(scenario: Scenario, group: Group, links: Links, random: Random): SfPolicy {
  const { sf, appBytes, powerDbm, sfMarginDb } = group;
  const usable = usableSfs(scenario.region, appBytes);
  if (typeof sf === 'number') return () => sf;
  if (typeof sf === 'object') {
    return ({ distanceM }) =>
      SPREADING_FACTORS[0] + sf.ringsM.filter((radiusM) => distanceM > radiusM).length;
  }
  if (sf === 'adr') return () => null;
  if (sf === 'random') return () => usable[random.below(usable.length)]!;
  const neededDb = usable.map((candidate) => snrLimitDb(scenario.receiver, candidate) + sfMarginDb);
  return (station) => {
    const snrDb = links.bestSnrDb(station, powerDbm);
    // With none that reaches, the index is -1: the slowest.
    return usable.at(neededDb.findIndex((needed) => snrDb >= needed))!;
  };
}

/** The groups in order, then the surveys. */
export function populate(scenario: Scenario, links: Links, context: NodeContext): SimulatedNode[] {
  const { seed, origin } = scenario;
  const nodes: SimulatedNode[] = [];
  for (const [number, group] of scenario.nodes.entries()) {
    const { placement } = group;
    const placing = new Random(seed, `placement/${number}`);
    const chooseSf = sfPolicy(scenario, group, links, new Random(seed, `sf/${number}`));
    const payload = new Random(seed, `payload/${number}`).bytes(group.appBytes);
    const kind = { group, settings: sensorSettings(scenario, group), payload };
    for (let member = 0; member < group.count; member++) {
      const station =
        placement.type === 'sites'
          ? links.addSite(placement.sites[member % placement.sites.length]!, group.powerDbm)
          : links.add(randomPoint(placement, origin, placing));
      nodes.push(new Sensor(context, nodes.length, station, kind, chooseSf(station)));
    }
  }
  for (const survey of scenario.surveys) {
    const { sites, powerDbm, walk } = survey;
    const stops = sites.map((site) => ({
      station: links.addSite(site, powerDbm),
      coordinates: origin ? toCoordinates(toPoint(site.at, origin), origin) : null,
    }));
    nodes.push(new Walker(context, nodes.length, walkerSettings(scenario, survey), stops, walk * 1000));
  }
  return nodes;
}
