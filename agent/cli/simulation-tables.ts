// The readable form of `simulate`.
import { formatDuration } from '../domain/duration';
import { SPREADING_FACTORS } from '../domain/region';
import type { CaseResult, FrameTotals, SimulationResult, SweepResult } from '../sim';
import { LOSS_CAUSES, type LossCause } from '../sim/radio/capture';
import { type Cell, formatTable, percent, printable } from './output';

const CAUSE_TITLES: Record<LossCause, string> = {
  'weak-signal': 'Too weak',
  'gateway-transmitting': 'Gateway sending',
  'no-demodulator': 'No demodulator',
  collision: 'Collision',
};

const spelled = (count: number): string => count.toLocaleString('en-US');
const counted = (count: number, noun: string): string => `${spelled(count)} ${noun}${count === 1 ? '' : 's'}`;

/** Has a column for each cause that occurs, as a share of the frames sent. */
function framesTable(titles: string[], rows: [Cell[], FrameTotals][]): string {
  const causes = LOSS_CAUSES.filter((cause) => rows.some(([, { lost }]) => lost[cause] > 0));
  const hasModel = rows.some(([, { predicted }]) => predicted !== null);
  return formatTable(
    [
      ...titles,
      'Sent',
      'Received',
      'Delivery',
      ...(hasModel ? ['Model'] : []),
      ...causes.map((cause) => CAUSE_TITLES[cause]),
    ],
    rows.map(([labels, { sent, received, delivery, predicted, lost }]) => [
      ...labels,
      spelled(sent),
      spelled(received),
      percent(delivery),
      ...(hasModel ? [percent(predicted)] : []),
      ...causes.map((cause) => percent(sent === 0 ? null : lost[cause] / sent)),
    ]),
  );
}

function sitesTable({ bySite }: CaseResult): string {
  return formatTable(
    ['Survey', 'Site', 'Name', 'Metres', ...SPREADING_FACTORS.map((sf) => `SF${sf}`)],
    bySite.map(({ survey, site, name, distanceM, bySf }) => [
      survey,
      site,
      name,
      spelled(Math.round(distanceM)),
      ...SPREADING_FACTORS.map((sf) => percent(bySf[sf]?.delivery ?? null, 0)),
    ]),
  );
}

function heading(result: SimulationResult): string {
  const { scenario, nodes, gateways, region, durationS, seed, runs } = result;
  const seeds = runs.length === 1 ? `seed ${seed}` : `${runs.length} runs from seed ${seed}`;
  const name = scenario === null ? '' : `${printable(scenario)}: `;
  return (
    `${name}${counted(nodes, 'node')}, ${counted(gateways, 'gateway')}, ${region}, ${formatDuration(durationS * 1000)}, ${seeds}\n` +
    `Load ${result.load.toFixed(3)} on each of ${counted(result.channels, 'channel')}`
  );
}

function notes({ messages, confirmed, joins, downlinks, runs, gateways, predicted }: CaseResult): string[] {
  const deliveries = runs.filter(({ sent }) => sent > 0).map(({ sent, received }) => received / sent);
  const lines = [
    messages.offered > 0 &&
      `Messages: ${spelled(messages.delivered)} of ${spelled(messages.offered)} delivered.`,
    messages.unsent > 0 &&
      `Never sent: ${spelled(messages.unsent)}, because their nodes were joining, busy or waiting out the duty cycle.`,
    joins.nodes > 0 &&
      `Joins: ${spelled(joins.joined)} of ${counted(joins.nodes, 'node')}, with ${counted(joins.requests, 'request')}` +
        `${joins.meanWaitS === null ? '' : `, after ${formatDuration(joins.meanWaitS * 1000)} on average`}.`,
    confirmed.sent > 0 &&
      `Confirmed: ${spelled(confirmed.acknowledged)} of ${spelled(confirmed.sent)} acknowledged.`,
    downlinks.sent + downlinks.refused > 0 &&
      `Downlinks: ${spelled(downlinks.received)} of ${spelled(downlinks.sent)} heard` +
        `${downlinks.refused === 0 ? '' : `; ${spelled(downlinks.refused)} more refused by a gateway as late or overlapping`}.`,
    deliveries.length > 1 &&
      `Single runs delivered from ${percent(Math.min(...deliveries))} to ${percent(Math.max(...deliveries))}.`,
    predicted !== null &&
      gateways > 1 &&
      'The model takes gateways to fail independently, so it is optimistic about collisions.',
    predicted !== null &&
      downlinks.sent > 0 &&
      'The model leaves out the frames that a gateway misses while it is sending.',
  ];
  return lines.filter((line) => line !== false);
}

export function describeSimulation(result: SimulationResult): string {
  const { bySf, byDistance, byGroup, byGateway, bySite } = result;
  const sections = [
    heading(result),
    framesTable(
      ['SF'],
      [
        ...Object.entries(bySf).map(([sf, totals]): [Cell[], FrameTotals] => [[`SF${sf}`], totals]),
        [['All'], result],
      ],
    ),
    byDistance.length > 0 &&
      framesTable(
        ['Distance'],
        byDistance.map((band) => [[`${band.fromM} to ${band.toM} m`], band]),
      ),
    byGroup.length > 1 &&
      framesTable(
        ['Group', 'Nodes'],
        byGroup.map((group) => [[group.name, spelled(group.nodes)], group]),
      ),
    byGateway.length > 1 &&
      framesTable(
        ['Gateway'],
        byGateway.map((gateway) => [[gateway.name ?? gateway.id], gateway]),
      ),
    bySite.length > 0 && sitesTable(result),
    notes(result).join('\n'),
  ];
  return sections.filter(Boolean).join('\n\n');
}

export function describeSweep({ cases }: SweepResult): string {
  return framesTable(
    ['Case', 'Runs', 'Load'],
    cases.map((result) => [[result.name, result.runs.length, result.load.toFixed(3)], result]),
  );
}
