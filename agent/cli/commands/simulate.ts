import { statSync } from 'node:fs';
import { type Command, InvalidArgumentError } from 'commander';
import { readDevicesFile, writeDevicesFile } from '../../devices';
import { type Endpoint, parseEndpoint } from '../../domain/endpoint';
import { UsageError, UserError } from '../../domain/errors';
import { REGIONS, parseRegion } from '../../domain/region';
import {
  type ScenarioInput,
  type SimulateOptions,
  exampleScenarios,
  readScenario,
  scenarioDevices,
  simulate,
  sweep,
} from '../../sim';
import { SIMULATED_PREFIX } from '../../sim/devices';
import { PcapFile } from '../../sim/pcap-file';
import { type Changes, expandCases } from '../../sim/scenario/cases';
import { withOverrides } from '../../sim/scenario/overrides';
import { MAX_NODES, MAX_RUNS, MAX_SEED } from '../../sim/scenario/schema';
import { addExamples, integerBetween, jsonOption, numberValue } from '../options';
import { printResult, startProgress, warn } from '../output';
import { describeSimulation, describeSweep } from '../simulation-tables';

interface Flags {
  nodes?: number;
  duration?: string;
  interval?: string;
  seed?: number;
  region?: string;
  repeats?: number;
  set?: Changes;
  sweep?: Record<string, unknown[]>;
  case?: string;
  threads?: number;
  pcap?: string;
  devicesOut?: string;
  udp?: Endpoint;
  speed?: number;
  print?: boolean;
  json?: boolean;
}

export function define(command: Command): void {
  command
    .argument(
      '[scenario]',
      `a JSON file, - for standard input, or an example: ${exampleScenarios().join(', ')}`,
      'basic',
    )
    .option(
      '--nodes <count>',
      "how many devices, shared among the scenario's groups",
      integerBetween(1, MAX_NODES),
    )
    .option('--duration <time>', 'simulated time, such as 1h')
    .option('--interval <time>', "between one device's messages, such as 10m")
    .option(
      '--seed <number>',
      'the same seed gives the same output and the same keys',
      integerBetween(0, MAX_SEED),
    )
    .option('--region <name>', REGIONS.join(', '), parseRegion)
    .option(
      '--set <path=value>',
      'change any setting, such as nodes.0.sf=9; may be repeated',
      assignments(settingValue),
    )
    .option('--sweep <path=a,b,c>', 'run once for each value; may be repeated', assignments(settingValues))
    .option('--repeats <count>', 'add up this many runs, with consecutive seeds', integerBetween(1, MAX_RUNS))
    .option('--case <name>', "run only this one of the scenario's cases, by name or number")
    .option(
      '--threads <count>',
      'for repeats and sweeps (default: one for each core)',
      integerBetween(1, 1024),
    )
    .option('--pcap <file>', 'write the received frames as LoRaTap, in simulated time')
    .option('--devices-out <file>', "write the devices' keys, for gateway, report or another server")
    .option(
      '--udp <host:port>',
      'send the frames to a Semtech UDP server, which then gives the answers',
      parseEndpoint,
    )
    .option(
      '--speed <factor>',
      'with --udp: 1 is real time (default: as fast as the server goes)',
      numberValue,
    )
    .option('--print', 'print the scenario, as a start for your own, and run nothing')
    .addOption(jsonOption())
    .action(run);
  addExamples(
    command,
    'simulate --nodes 1000 --duration 1h --interval 10m',
    'simulate lorasim',
    'simulate --sweep nodes=1000,5000,20000 --repeats 3',
    'simulate --nodes 50 --devices-out sim.json --pcap up.pcap',
    'simulate --nodes 50 --udp 127.0.0.1:1700',
  );
}

/** JSON where it reads as such, else the text itself. */
function settingValue(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    return text.trim();
  }
}

/** Commas part the values, except inside JSON lists and objects. */
function settingValues(text: string): unknown[] {
  const list = settingValue(`[${text}]`);
  return Array.isArray(list) ? list : text.split(',').map(settingValue);
}

function assignments<Value>(
  parse: (text: string) => Value,
): (text: string, earlier?: Record<string, Value>) => Record<string, Value> {
  return (text, earlier) => {
    const [, path, value] = /^([^=]{1,100})=(.+)$/s.exec(text) ?? [];
    if (path === undefined || value === undefined) throw new InvalidArgumentError('Write it as PATH=VALUE.');
    return { ...earlier, [path.trim()]: parse(value) };
  };
}

function scenarioFrom(name: string, flags: Flags): ScenarioInput {
  const { nodes, duration, interval, seed, region, repeats } = flags;
  const given = Object.entries({ nodes, duration, interval, seed, region, repeats }).filter(
    ([, value]) => value !== undefined,
  );
  const changes = { ...flags.set, ...Object.fromEntries(given) };
  return withOverrides(readScenario(name), { onlyCase: flags.case, changes, sweep: flags.sweep ?? {} });
}

async function run(name: string, flags: Flags): Promise<void> {
  const scenario = scenarioFrom(name, flags);
  const cases = expandCases(scenario);
  if (flags.print) return printResult(true, scenario, String);
  if (flags.speed !== undefined && !flags.udp)
    throw new UsageError('--speed paces the frames for a server; add --udp.');
  const followed = Boolean(flags.pcap ?? flags.devicesOut ?? flags.udp);
  if (followed && (cases.length > 1 || cases[0]!.scenario.repeats > 1)) {
    throw new UsageError(
      '--pcap, --devices-out and --udp follow a single run; narrow the scenario with --case, --set and --repeats 1.',
    );
  }
  if (!flags.udp && cases.some(({ scenario: { nodes } }) => nodes.some(({ sf }) => sf === 'adr'))) {
    warn(
      'The built-in server steers no ADR, so those nodes keep the SF they start with; use sf "lowest", or --udp.',
    );
  }
  if (flags.devicesOut) writeKeys(flags.devicesOut, scenario);

  const pcap = flags.pcap ? new PcapFile(flags.pcap) : undefined;
  const progress = startProgress('Simulating');
  const options: SimulateOptions = {
    threads: flags.threads,
    udp: flags.udp,
    speed: flags.speed,
    onUplink: pcap && ((uplink) => pcap.add(uplink)),
    onProgress: (fraction) => progress.update(fraction),
    onWarning: warn,
    // A capture must be closed properly; any other run can simply die.
    signal: pcap && abortOnInterrupt(`Interrupted; ${flags.pcap} holds the frames so far.`),
  };
  try {
    if (cases[0]!.name !== null && !followed) {
      const result = await sweep(scenario, options).finally(progress.finish);
      printResult(flags.json, result, () => describeSweep(result));
    } else {
      const result = await simulate(scenario, options).finally(progress.finish);
      printResult(flags.json, result, () => describeSimulation(result));
    }
  } finally {
    pcap?.close();
  }
}

function abortOnInterrupt(message: string): AbortSignal {
  const controller = new AbortController();
  for (const signal of ['SIGINT', 'SIGTERM'])
    process.once(signal, () => controller.abort(new UserError(message)));
  return controller.signal;
}

/** The keys of real devices may exist nowhere else, so only a file of simulated ones is replaced. */
function writeKeys(path: string, scenario: ScenarioInput): void {
  const present = statSync(path, { throwIfNoEntry: false })?.isFile() ? readDevicesFile(path) : [];
  if (present.some(({ name }) => !name.startsWith(SIMULATED_PREFIX))) {
    throw new UserError(`${path} holds devices that are not simulated; give --devices-out another file.`);
  }
  writeDevicesFile(path, scenarioDevices(scenario));
}
