import { dirname, join } from 'node:path';
import { createInterface } from 'node:readline';
import type { Command } from 'commander';
import { ComputerNode, type NodeSummary } from '../../boards/computer-node';
import { rehearse } from '../../boards/rehearsal';
import { type SerialPort, openSerialLine } from '../../boards/serial-line';
import { SlotFile } from '../../boards/slot-file';
import { deviceId } from '../../domain/device';
import { UsageError } from '../../domain/errors';
import { Buttons, setupText } from '../../wasm/firmware';
import { type NodeFlags, addNodeFlags, nodeSetupOf } from '../node-flags';
import { addExamples, integerBetween } from '../options';
import { printResult } from '../output';

interface Flags extends NodeFlags {
  serial?: string;
  baud: number;
  gps?: string;
  gpsBaud: number;
  state?: string;
  start?: true;
  json?: true;
}

const BUTTONS = new Map<string, number>([
  ['1', Buttons.one],
  ['2', Buttons.two],
  ['12', Buttons.both],
]);
const KEYS_HELP =
  'Type 1 to start or stop a survey, 2 to send one frame, 12 to change the mode, help or quit; then Enter.';
const SIGNALS = ['SIGINT', 'SIGTERM', 'SIGHUP'] as const;

/** Passes what is typed to the node, until it ends. */
async function attend(node: ComputerNode, flags: Flags): Promise<NodeSummary> {
  const endNow = (): void => node.endNow();
  for (const signal of SIGNALS) process.once(signal, endNow);
  const input = createInterface({ input: process.stdin, terminal: false });
  input.on('line', (line) => {
    const word = line.trim().toLowerCase();
    const buttons = BUTTONS.get(word);
    if (buttons !== undefined) node.press(buttons);
    else if (word === 'quit' || word === 'exit') endNow();
    else node.type(line);
  });
  input.on('close', () => node.endWhenIdle());

  // Typed rather than part of the setup, which is not applied again while it stays the same.
  if (flags.site !== undefined) node.type(`site ${flags.site}`);
  node.type(flags.start ? 'start' : 'plan');
  if (flags.start) node.endWhenIdle();
  else if (process.stdin.isTTY) console.error(KEYS_HELP);
  try {
    return await node.ended;
  } finally {
    input.close();
    process.stdin.destroy();
  }
}

async function run(flags: Flags): Promise<void> {
  if (!flags.serial)
    throw new UsageError("Give the modem's port with --serial, such as /dev/ttyUSB0 or COM3.");
  const setup = { ...nodeSetupOf(flags), site: undefined };
  rehearse(setup);
  const state =
    flags.state ?? join(dirname(flags.devices), 'chirpmeter-data', `node-${deviceId(setup.device)}.db`);
  const ports: SerialPort[] = [];
  let slots: SlotFile | undefined;
  try {
    const modem = await openSerialLine(flags.serial, flags.baud);
    ports.push(modem);
    const gps = flags.gps ? await openSerialLine(flags.gps, flags.gpsBaud) : null;
    if (gps) ports.push(gps);
    slots = new SlotFile(state);
    const print = (line: string): void => (flags.json ? console.error(line) : console.log(line));
    const summary = await attend(
      new ComputerNode({ modem, gps, slots, setup: setupText(setup), print }),
      flags,
    );
    if (flags.json) printResult(true, { device: setup.device.name, state, ...summary }, () => '');
    // A person has seen each error and could try again; a script has to be told.
    if (summary.errors.length > 0 && (flags.start || !process.stdin.isTTY)) process.exitCode = 1;
  } finally {
    slots?.close();
    for (const port of ports) if (port.isOpen) port.close();
  }
}

export function define(command: Command): void {
  const baudRate = integerBetween(1200, 921_600);
  command
    .option('--serial <path>', 'the port of a Wio-E5 or an RHF76-052')
    .option('--baud <rate>', "the modem's baud rate", baudRate, 9600)
    .option('--gps <path>', "the port of an NMEA GPS, for the site's position")
    .option('--gps-baud <rate>', "the GPS's baud rate", baudRate, 9600)
    .option(
      '--state <file>',
      'counters, runs and settings (default: in chirpmeter-data beside the devices file)',
    )
    .option('--start', 'run one survey, then exit');
  addNodeFlags(command)
    .option('--json', "print a summary at the end, and the node's console on standard error")
    .addHelpText(
      'after',
      `\n${KEYS_HELP}\nAt the end of the input, the node finishes what it was asked and exits.`,
    )
    .action(run);
  addExamples(
    command,
    'node --serial /dev/ttyUSB0 --device walker',
    'node --serial /dev/ttyUSB0 --device walker --site 3 --frames 10 --pacing budget --start',
  );
}
