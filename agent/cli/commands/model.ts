import { type Command, Option } from 'commander';
import {
  type CoverageCurve,
  type ModelCurve,
  type ModelParameters,
  type ModelResult,
  type Simulation,
  coverageCurve,
  evaluateModel,
  modelCurve,
} from '../../planning';
import { MODEL_SPECS, type ResolvedScenario, SCENARIO_DEFAULTS } from '../../planning/model-parameters';
import { addExamples, jsonOption } from '../options';
import { type Cell, formatTable, percent, printResult, startProgress, warn } from '../output';
import { addParameterFlags, inTermsOfFlags } from '../parameter-flags';

interface Flags extends ModelParameters {
  curve?: boolean;
  coverage?: boolean;
  rings?: boolean;
  json?: boolean;
}

/** Rarer yields are left to the JSON. */
const LEAST_SHOWN_YIELD = 0.0005;

function digits(value: number): string {
  return value !== 0 && Math.abs(value) < 1e-4 ? value.toExponential(3) : value.toFixed(6);
}

function describeDisc({ radius, alpha, sigma, power, fading, noise }: ResolvedScenario): string {
  const shadowing =
    fading === 'gamma' || fading === 'lognormal' ? `, sigma ${Number(sigma.toFixed(3))} nepers` : '';
  return `Disc of ${radius} m, alpha ${alpha}, ${power} dBm, ${fading === 'none' ? 'no' : fading} fading${shadowing}${noise ? '' : ', no noise'}`;
}

function describeScenario(scenario: ResolvedScenario): string {
  const { threshold, receiver, margin } = scenario;
  const lead = receiver === 'single-capture' ? `, margin ${margin} dB` : '';
  return `${describeDisc(scenario)}\nReceiver: ${receiver}, threshold ${threshold} dB${lead}`;
}

function trafficRow({ traffic }: ModelResult): Cell[] {
  if ('concurrent' in traffic) return ['Concurrent frames', traffic.concurrent];
  if ('distanceM' in traffic) return ['Distance', `${traffic.distanceM} m`];
  if ('load' in traffic) return ['Load', `${traffic.load} frames per frame length`];
  return [
    'Load',
    `${traffic.nodes} ${traffic.nodes === 1 ? 'node' : 'nodes'} at ${traffic.rate} frames per frame length`,
  ];
}

function peakText({ peak, scenario }: ModelResult): string {
  if (!peak) return 'beyond a load of a million';
  if (peak.load === 0) return 'none: any load lowers the yield';
  const best =
    scenario.receiver === 'multi-capture'
      ? `${peak.framesPerBusySlot.toFixed(3)} frames per busy slot`
      : `a throughput of ${peak.throughput.toFixed(3)}`;
  return `${best} at load ${Number(peak.load.toPrecision(3))}`;
}

function describeSimulation({ trials, seed, success, low, high, confidence, yields }: Simulation): string {
  const rows = [...yields.entries()]
    .filter(([, share]) => share >= LEAST_SHOWN_YIELD)
    .map(([frames, share]) => [frames, percent(share)]);
  const interval = `${percent(confidence, 0)} interval ${digits(low)} to ${digits(high)}`;
  return `Monte Carlo, ${trials} trials, seed ${seed}: ${digits(success)} (${interval})\n\n${formatTable(['Frames decoded', 'Trials'], rows)}`;
}

function describeResult(result: ModelResult): string {
  const figures: [string, number | undefined][] = [
    ['Success', result.success],
    ['Frames decoded', result.framesDecoded],
    ['Frames per busy slot', result.framesPerBusySlot],
    ['Throughput', result.throughput],
  ];
  const rows = [
    trafficRow(result),
    ...figures.flatMap(([name, value]) => (value === undefined ? [] : [[name, digits(value)]])),
  ];
  if (result.meanSnrDb !== undefined) rows.push(['Mean SNR', `${result.meanSnrDb.toFixed(1)} dB`]);
  if (result.peak !== undefined) rows.push(['Peak', peakText(result)]);
  const simulation = result.simulation ? [describeSimulation(result.simulation)] : [];
  return [describeScenario(result.scenario), formatTable(null, rows), ...simulation].join('\n\n');
}

function describeCurve({ scenario, points }: ModelCurve): string {
  const rows = points.map(({ nodes, success, framesPerBusySlot, throughput }) => [
    nodes,
    ...[success, framesPerBusySlot, throughput].map((value) => value.toFixed(6)),
  ]);
  return `${describeScenario(scenario)}\n\n${formatTable(['Nodes', 'Success', 'Frames per busy slot', 'Throughput'], rows)}`;
}

function describeCoverage({ scenario, points }: CoverageCurve): string {
  const table = formatTable(
    ['Distance, m', 'SF', 'Threshold, dB', 'Mean SNR, dB', 'Coverage'],
    points.map(({ distanceM, sf, thresholdDb, meanSnrDb, coverage }) => [
      Number(distanceM.toPrecision(4)),
      sf,
      thresholdDb.toFixed(1),
      meanSnrDb.toFixed(1),
      percent(coverage),
    ]),
  );
  return `${describeDisc(scenario)}\n\n${table}`;
}

/** Flags that this question has no use for, and what they would need. */
function idleFlags(given: ModelParameters, { fading, receiver }: ResolvedScenario): string[] {
  const hasSigma = given.sigma !== undefined || given.sigmaDb !== undefined;
  return [
    hasSigma &&
      (fading === 'rayleigh' || fading === 'none') &&
      'Sigma counts only with --fading gamma or lognormal.',
    given.margin !== undefined &&
      receiver !== 'single-capture' &&
      '--margin counts only with --receiver single-capture.',
    given.seed !== undefined && given.trials === undefined && '--seed counts only with --trials.',
  ].filter((warning) => warning !== false);
}

function run({ json, curve, coverage, rings, ...parameters }: Flags): void {
  function show<Result extends { scenario: ResolvedScenario }>(
    result: Result,
    describe: (result: Result) => string,
  ): void {
    printResult(json, result, () => describe(result));
    for (const warning of idleFlags(parameters, result.scenario)) warn(warning);
  }
  if (curve) {
    show(modelCurve(parameters), describeCurve);
  } else if (coverage || rings) {
    show(coverageCurve({ ...parameters, rings }), describeCoverage);
  } else {
    const progress = startProgress('Monte Carlo');
    const peak = parameters.nodes !== undefined || parameters.load !== undefined;
    const result = evaluateModel({ peak, ...parameters }, progress.update);
    progress.finish();
    show(result, describeResult);
  }
}

export function define(command: Command): void {
  const ofOnePoint = ['concurrent', 'load', 'distance', 'peak', 'trials', 'seed'];
  const notOfCoverage = [...ofOnePoint, 'nodes', 'rate', 'curve'];
  addParameterFlags(command, MODEL_SPECS, { ...SCENARIO_DEFAULTS, concurrent: 1, seed: 1 });
  command
    .addOption(
      new Option('--curve', 'a row for each of 1 to --nodes nodes; all at once without --rate').conflicts(
        ofOnePoint,
      ),
    )
    .addOption(new Option('--coverage', 'coverage by distance, out to --radius').conflicts(notOfCoverage))
    .addOption(new Option('--rings', 'the same with six equal rings, SF7 to SF12').conflicts(notOfCoverage))
    .addOption(jsonOption())
    .action((flags: Flags) => inTermsOfFlags(() => run(flags)));
  addExamples(
    command,
    'model --concurrent 3 --trials 100000',
    'model --nodes 100 --rate 0.1 --alpha 2.7 --fading lognormal',
    'model --receiver single-capture --load 0.5',
    'model --coverage --sf 9 --radius 6km --alpha 2.7',
    'model --rings --radius 12000 --alpha 2.7 --fading rayleigh',
  );
}
