import { readFileSync, statSync } from 'node:fs';
import type { Command } from 'commander';
import { formatDuration } from '../../domain/duration';
import { UserError, fileError, messageOf } from '../../domain/errors';
import { decodeText, parseJsonText } from '../../domain/json-text';
import { type Plan, type PlanParameters, plan } from '../../planning';
import { CAUSE_NAMES, inPercent } from '../../planning/plan-advice';
import { type Delivery, LOSS_CAUSES } from '../../planning/plan-cell';
import { PLAN_DEFAULTS, PLAN_SPECS } from '../../planning/plan-parameters';
import { addExamples, jsonOption } from '../options';
import { type Cell, formatTable, percent, printResult, warn } from '../output';
import { addParameterFlags, inTermsOfFlags } from '../parameter-flags';

interface Flags extends Omit<PlanParameters, 'survey'> {
  survey?: string;
  json?: boolean;
}

const LARGEST_REPORT_MB = 400;

function readReport(path: string): PlanParameters['survey'] {
  let bytes: Buffer | null;
  try {
    const isTooLarge = path !== '-' && statSync(path).size > LARGEST_REPORT_MB * 1e6;
    bytes = isTooLarge ? null : readFileSync(path === '-' ? 0 : path);
  } catch (error) {
    throw fileError('read', path, error);
  }
  if (bytes === null) throw new UserError(`${path} is over ${LARGEST_REPORT_MB} MB; give only its pathLoss.`);
  try {
    return parseJsonText(decodeText(bytes)) as PlanParameters['survey'];
  } catch (error) {
    throw new UserError(
      `${path} is not a saved report, as from "chirpmeter report LOG --json". ${messageOf(error)}`,
    );
  }
}

function describeSettings({ settings }: Plan): string {
  const { region, bytes, interval, radius, channels, alpha, shadowingDb, snrAt1km, fading, fadingDb } =
    settings;
  const source =
    snrAt1km === null
      ? `${settings.environment ?? 'own path loss'}, ${settings.power} dBm`
      : `measured, SNR ${snrAt1km.toFixed(1)} dB at 1 km`;
  const spread = fading === 'rayleigh' || fading === 'none' ? '' : ` of ${fadingDb.toFixed(1)} dB`;
  return formatTable(null, [
    [
      'Traffic',
      `${bytes} bytes of application payload every ${formatDuration(interval * 1000)}, SF ${settings.sf}`,
    ],
    [
      'Gateway',
      `${region}, ${channels} ${channels === 1 ? 'channel' : 'channels'}, ${settings.demodulators || 'unlimited'} demodulators`,
    ],
    ['Area', `${radius} m, ${source}${settings.gain === 0 ? '' : `, gain ${settings.gain} dB`}`],
    [
      'Path',
      `exponent ${alpha.toFixed(2)}, shadowing ${shadowingDb.toFixed(1)} dB, fading ${fading}${spread}`,
    ],
  ]);
}

function describe(result: Plan): string {
  const cells = ({ delivery, lost, bound }: Delivery & { bound: number }): Cell[] =>
    [delivery, ...LOSS_CAUSES.map((cause) => lost[cause]), bound].map((share) => percent(share));
  const table = formatTable(
    [
      '',
      'Share',
      'Airtime, ms',
      'Delivered',
      'Duty cycle',
      'Weak signal',
      'Gateway busy',
      'Collision',
      'Bound',
    ],
    [
      ...Object.entries(result.sf).map(([sf, use]) => [
        `SF${sf}`,
        percent(use.share),
        use.airtimeMs.toFixed(1),
        ...cells(use),
      ]),
      ['All', percent(1), '', ...cells(result)],
      ['Edge', '', '', ...cells(result.edge)],
    ],
  );
  const { devices, edge, limit, bound } = result.capacity;
  const count = (value: number): string =>
    `${value.toLocaleString('en-US')}${value === PLAN_SPECS.devices.max ? ' or more' : ''}`;
  const capacity = formatTable(null, [
    [
      `Devices at ${inPercent(result.settings.target)}`,
      `${count(devices)}, limited by ${CAUSE_NAMES[limit]}`,
    ],
    ['At the edge', `${count(edge)}, if the farthest devices must meet the target too`],
    ['Multi-capture bound', `${count(bound)}, if the gateway could decode colliding frames`],
  ]);
  return [`${result.summary}\n${result.advice}`, table, capacity, describeSettings(result)].join('\n\n');
}

export function define(command: Command): void {
  addParameterFlags(command, PLAN_SPECS, { ...PLAN_DEFAULTS, interval: '10m' });
  command
    .option('--survey <file>', 'take the path loss from a saved "report --json"; - is standard input')
    .addOption(jsonOption())
    .action(({ json, survey, ...parameters }: Flags) => {
      const report = survey === undefined ? undefined : readReport(survey);
      const result = inTermsOfFlags(() => plan({ ...parameters, survey: report }));
      printResult(json, result, () => describe(result));
      for (const warning of result.warnings) warn(warning);
    });
  addExamples(
    command,
    'plan --devices 2000 --bytes 20 --interval 15m --radius 1500 --environment suburban',
    'plan --devices 500 --region US915 --bytes 11 --target 95%',
    'plan --devices 500 --survey report.json',
  );
}
