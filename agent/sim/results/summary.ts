// From the counts of a case's runs to its result.
import { gatewayId } from '../devices';
import type { Scenario } from '../scenario/schema';
import { nodeCount } from '../scenario/sizes';
import {
  type Breakdown,
  type Counts,
  DISTANCE_STEP_M,
  EventCounts,
  type RunCounts,
  addCounts,
  addTo,
  noCounts,
  sentOf,
} from './counts';
import type { CaseResult, FrameTotals, SiteResult } from './result';

const MAX_DISTANCE_BANDS = 10;

function totalsOf(counts: Counts = noCounts()): FrameTotals {
  const { received, lost, expected } = counts;
  const sent = sentOf(counts);
  const share = (frames: number): number | null => (sent === 0 ? null : frames / sent);
  return { sent, received, lost, delivery: share(received), predicted: share(expected) };
}

export function frameTotals(runs: RunCounts[]): FrameTotals {
  return totalsOf(runs.flatMap(({ bySf }) => [...bySf.values()]).reduce(addCounts, noCounts()));
}

function merged(breakdowns: Breakdown[], regroup: (key: number) => number = (key) => key): Breakdown {
  const total: Breakdown = new Map();
  for (const breakdown of breakdowns)
    for (const [key, counts] of breakdown) addTo(total, regroup(key), counts);
  return new Map([...total].sort(([a], [b]) => a - b));
}

function keyedBySf(breakdowns: Breakdown[]): Record<string, FrameTotals> {
  return Object.fromEntries([...merged(breakdowns)].map(([sf, counts]) => [sf, totalsOf(counts)]));
}

/** The first of 1, 2, 5, 10, 20, ... that is at least `value`. */
function roundUp(value: number): number {
  const decade = 10 ** Math.floor(Math.log10(Math.max(1, value)));
  return decade * ([1, 2, 5].find((factor) => factor * decade >= value) ?? 10);
}

function distanceBands(runs: RunCounts[]): CaseResult['byDistance'] {
  const steps = merged(runs.map((run) => run.byDistance));
  const stepsPerBand = roundUp((([...steps.keys()].at(-1) ?? 0) + 1) / MAX_DISTANCE_BANDS);
  const widthM = stepsPerBand * DISTANCE_STEP_M;
  return [...merged([steps], (step) => Math.floor(step / stepsPerBand))].map(([band, counts]) => ({
    fromM: band * widthM,
    toM: (band + 1) * widthM,
    ...totalsOf(counts),
  }));
}

function siteResults({ surveys }: Scenario, runs: RunCounts[]): SiteResult[] {
  return surveys
    .flatMap(({ name: survey, sites }) =>
      sites.map(({ name = null }, index) => ({ survey, site: index + 1, name })),
    )
    .map((site, index) => ({
      ...site,
      distanceM: runs[0]!.sites[index]!.distanceM,
      bySf: keyedBySf(runs.map(({ sites }) => sites[index]!.bySf)),
    }));
}

function summedEvents(runs: RunCounts[]): EventCounts {
  const total = new EventCounts();
  for (const name of Object.keys(total) as (keyof EventCounts)[]) {
    total[name] = runs.reduce((sum, { events }) => sum + events[name], 0);
  }
  return total;
}

export function summarise(scenario: Scenario, runs: RunCounts[]): CaseResult {
  const events = summedEvents(runs);
  const channels = Math.max(...runs.map((run) => run.channels));
  const byGroup = merged(runs.map((run) => run.byGroup));
  const byGateway = merged(runs.map((run) => run.byGateway));
  return {
    ...frameTotals(runs),
    nodes: nodeCount(scenario),
    gateways: scenario.gateways.length,
    region: scenario.region,
    channels,
    durationS: scenario.duration / 1000,
    load: events.airtimeUs / (1000 * scenario.duration * runs.length * Math.max(1, channels)),
    runs: runs.map((run) => {
      const { sent, received } = frameTotals([run]);
      return { seed: run.seed, sent, received };
    }),
    messages: {
      offered: events.messagesOffered,
      sent: events.messagesSent,
      unsent: events.messagesOffered - events.messagesSent,
      delivered: events.messagesDelivered,
    },
    confirmed: { sent: events.confirmedSent, acknowledged: events.confirmedAcknowledged },
    joins: {
      nodes: events.nodesJoining,
      joined: events.nodesJoined,
      requests: events.joinRequests,
      meanWaitS: events.nodesJoined === 0 ? null : events.joinWaitUs / 1e6 / events.nodesJoined,
    },
    downlinks: {
      sent: events.downlinksSent,
      received: events.downlinksReceived,
      refused: events.downlinksRefused,
    },
    bySf: keyedBySf(runs.map((run) => run.bySf)),
    byDistance: distanceBands(runs),
    byGroup: scenario.nodes.map(({ name, count }, group) => ({
      name,
      nodes: count,
      ...totalsOf(byGroup.get(group)),
    })),
    byGateway: scenario.gateways.map(({ name = null }, gateway) => ({
      id: gatewayId(gateway),
      name,
      ...totalsOf(byGateway.get(gateway)),
      predicted: null,
    })),
    bySite: siteResults(scenario, runs),
  };
}
