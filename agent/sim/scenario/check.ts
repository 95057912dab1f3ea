import { UsageError } from '../../domain/errors';
import { regionalParameters } from '../../wasm/lorawan';
import { channelCounts } from '../radio/channels';
import { maxAppBytes, usableSfs } from '../radio/data-rates';
import { describeIssue } from './fields';
import { type Group, MAX_NODES, type Place, SCENARIO_VERSION, type Scenario, scenarioSchema } from './schema';
import { nodeCount } from './sizes';

const MAX_LINKS = 20_000_000;
const MAX_MESSAGES = 2e9;
/** The firmware stays this far below the region's EIRP, whatever it is asked. */
const ANTENNA_ALLOWANCE_DB = 2;

/** Fills in the defaults, or throws a UsageError that names the first faulty setting by its path. */
export function checkScenario(input: unknown, caseName: string | null = null): Scenario {
  const version = (input as { version?: unknown } | null)?.version;
  if (typeof version === 'number' && version > SCENARIO_VERSION) {
    throw new UsageError(
      `The scenario has version ${version}, and this Chirpmeter reads version ${SCENARIO_VERSION}; upgrade it.`,
    );
  }
  const parsed = scenarioSchema.safeParse(input, { reportInput: true });
  const [fault] = parsed.success ? contradictions(parsed.data) : faultsOf(parsed.error.issues);
  if (fault !== undefined || !parsed.success)
    throw new UsageError(`In ${caseName === null ? 'the scenario' : `the case "${caseName}"`}, ${fault}.`);
  return parsed.data;
}

/** A misspelt key comes first, since it also explains the key that is missing. */
function faultsOf(issues: Parameters<typeof describeIssue>[0][]): string[] {
  const misspelt = issues.filter((issue) => issue.code === 'unrecognized_keys');
  return [...misspelt, ...issues].slice(0, 1).map((issue) => describeIssue(issue));
}

function* contradictions(scenario: Scenario): Generator<string> {
  yield* excesses(scenario);
  if (scenario.origin === undefined && places(scenario).some((place) => !Array.isArray(place))) {
    yield 'origin is missing; places given by latitude and longitude need it';
  }
  for (const [index, group] of scenario.nodes.entries()) yield* sfFaults(scenario, group, `nodes.${index}`);
  const counts = channelCounts(scenario.region);
  if (scenario.channels !== undefined && !counts.includes(scenario.channels)) {
    yield `channels must be one of ${counts.join(', ')} in ${scenario.region}, not ${scenario.channels}`;
  }
  if (scenario.codingRate !== '4/5' && scenario.dutyCycle) {
    yield 'codingRate is not 4/5, which the firmware reckons its duty cycle by; set dutyCycle to false';
  }
  const maxPowerDbm = regionalParameters(scenario.region).maxEirpDbm - ANTENNA_ALLOWANCE_DB;
  for (const key of ['nodes', 'surveys'] as const) {
    const index = scenario[key].findIndex(({ powerDbm }) => powerDbm > maxPowerDbm);
    if (index >= 0) yield `${key}.${index}.powerDbm must be at most ${maxPowerDbm} in ${scenario.region}`;
  }
}

function* excesses(scenario: Scenario): Generator<string> {
  const nodes = nodeCount(scenario);
  const messages = scenario.nodes.reduce(
    (sum, group) => sum + (group.count * scenario.duration) / group.interval,
    0,
  );
  const spelled = (count: number): string => Math.round(count).toLocaleString('en-US');
  if (nodes === 0) yield 'nothing sends; add a group to nodes or a survey to surveys';
  if (nodes > MAX_NODES) yield `there are ${spelled(nodes)} nodes; the limit is ${spelled(MAX_NODES)}`;
  if (nodes * scenario.gateways.length > MAX_LINKS) {
    yield `nodes times gateways is above the limit of ${spelled(MAX_LINKS)}; use fewer of either`;
  }
  if (messages > MAX_MESSAGES) {
    yield `the nodes have ${spelled(messages)} messages to send, above the limit of ${spelled(MAX_MESSAGES)}; shorten the duration`;
  }
}

function places({ gateways, nodes, surveys }: Scenario): Place[] {
  return [
    ...gateways.map((gateway) => gateway.at),
    ...surveys.flatMap(({ sites }) => sites.map((site) => site.at)),
    ...nodes.flatMap(({ placement }) =>
      placement.type === 'sites' ? placement.sites.map((site) => site.at) : [placement.centre],
    ),
  ];
}

function* sfFaults({ region }: Scenario, { sf, appBytes }: Group, path: string): Generator<string> {
  if (sf === 'lowest' || sf === 'random') {
    if (usableSfs(region, appBytes).length === 0)
      yield `${path}.appBytes is too large for any SF of ${region}`;
    return;
  }
  if (typeof sf === 'object' && sf.ringsM.some((radiusM, ring) => radiusM <= (sf.ringsM[ring - 1] ?? -1))) {
    yield `${path}.sf.ringsM must rise from each ring to the next`;
  }
  const slowestAllowed = usableSfs(region, 1).at(-1)!;
  const slowest = sf === 'adr' ? slowestAllowed : typeof sf === 'number' ? sf : 7 + sf.ringsM.length;
  const limit = maxAppBytes(region, slowest);
  if (limit === 0) {
    yield `${path}.sf uses SF${slowest}, but ${region} allows only SF7 to SF${slowestAllowed}`;
  } else if (appBytes > limit) {
    yield `${path}.appBytes is ${appBytes}, but the application payload at SF${slowest} in ${region} is at most ${limit} bytes`;
  }
}
