import { existsSync } from 'node:fs';
import type { Command } from 'commander';
import { BOARDS, BOARD_NAMES, type Board, PLAIN_WASM, findBoard, isArduino } from '../../boards/catalogue';
import { buildMicrobitImage } from '../../boards/microbit';
import { writePlainWasm } from '../../boards/plain-wasm';
import { type Forecast, rehearse } from '../../boards/rehearsal';
import { writeSketch } from '../../boards/sketch';
import type { BuildRequest } from '../../boards/sources';
import { isOtaa } from '../../domain/device';
import { formatDuration } from '../../domain/duration';
import { UsageError, UserError } from '../../domain/errors';
import { HOST_INTERFACE_VERSION } from '../../wasm/firmware';
import { type NodeFlags, addNodeFlags, nodeSetupOf } from '../node-flags';
import { addExamples, integerBetween, jsonOption } from '../options';
import { formatTable, printResult, warn } from '../output';

interface Flags extends NodeFlags {
  board?: string;
  out?: string;
  fcnt?: number;
  startAtPowerUp?: true;
  oneRegion?: true;
  json?: true;
}

interface Written {
  /** Fields of the JSON result. */
  facts: { files: string[] } & Record<string, unknown>;
  /** What the user does next. */
  steps: string[][];
}

function writeModule(request: BuildRequest | null, out: string): Written {
  const files = writePlainWasm(request?.setup ?? null, out);
  const steps = [
    ['Wrote', files.join(', ')],
    ['Host interface', `version ${HOST_INTERFACE_VERSION}, described in docs/host-interface.md`],
  ];
  return { facts: { files, hostInterface: HOST_INTERFACE_VERSION }, steps };
}

function write(board: Board, request: BuildRequest, out: string): Written {
  if (board === PLAIN_WASM) return writeModule(request, out);
  if (isArduino(board)) {
    const sketch = writeSketch(board, request, out);
    const steps = [
      [
        'Install',
        `"${board.core}" in the Arduino IDE${board.usesRadioLib ? ', and the library RadioLib' : ''}`,
      ],
      ['Open', sketch.sketch],
      ['Upload', `with Tools > Board set to "${board.menuEntry}"`],
    ];
    return { facts: { ...sketch }, steps };
  }
  const image = buildMicrobitImage(request, out);
  const steps = [
    ['Size', `${image.flashBytes} bytes of flash, ${image.ramBytes} of RAM`],
    ['Copy', `${image.files[1]} to the MICROBIT drive`],
    ['Wire', "ring 0 to the modem's RX, ring 1 to its TX, 3V to VCC, GND to GND"],
  ];
  return { facts: { ...image }, steps };
}

function describe({ framesPerSf, spreadingFactors, durationS }: Forecast): string {
  return `${framesPerSf} frames at SF${spreadingFactors.join(', SF')}; about ${formatDuration(durationS * 1000)} a site`;
}

function run(flags: Flags): void {
  if (flags.board === undefined)
    throw new UsageError(`Say which board with --board: ${BOARD_NAMES.join(', ')}.`);
  const board = findBoard(flags.board);
  const out = flags.out ?? `chirpmeter-${board.name}`;
  if (board === PLAIN_WASM) {
    if (flags.startAtPowerUp || flags.oneRegion)
      throw new UsageError(
        '--start-at-power-up and --one-region are for boards; leave them out for the plain module.',
      );
    if (flags.device === undefined && !existsSync(flags.devices)) {
      warn(`${flags.devices} does not exist, so no setup.txt with keys and settings is written.`);
      const { facts, steps } = writeModule(null, out);
      return printResult(flags.json, { board: board.name, ...facts }, () => formatTable(null, steps));
    }
  }

  const setup = { ...nodeSetupOf(flags), fCnt: flags.fcnt };
  const { device, region } = setup;
  if (board.abpOnly && isOtaa(device))
    throw new UserError(
      `The modem of the ${board.title} is used with ABP only; make such a device with: chirpmeter devices add NAME`,
    );
  if (flags.fcnt !== undefined && isOtaa(device))
    throw new UsageError('--fcnt is for ABP devices; a join starts the counter afresh.');
  const survey = rehearse(setup);
  const leftOut = flags.sf?.filter((sf) => !survey.spreadingFactors.includes(sf)) ?? [];
  if (leftOut.length > 0)
    warn(`${region} does not allow SF${leftOut.join(', SF')}, so the survey goes without.`);

  const request = {
    setup,
    startAtPowerUp: flags.startAtPowerUp ?? false,
    oneRegion: flags.oneRegion ?? false,
  };
  const { facts, steps } = write(board, request, out);
  printResult(flags.json, { board: board.name, device: device.name, region, ...facts, survey }, () =>
    formatTable(null, [
      ['Board', board.title],
      [
        'Device',
        `${device.name} (${isOtaa(device) ? 'OTAA' : 'ABP'}, ${region}); its keys are in these files`,
      ],
      ...steps,
      ['Start', request.startAtPowerUp ? 'switch it on' : board.startWith],
      ['Survey', describe(survey)],
    ]),
  );
}

export function define(command: Command): void {
  command
    .option('--board <name>', 'one of those below')
    .option('--out <dir>', 'where to write (default: chirpmeter-<board>)');
  addNodeFlags(command)
    .option(
      '--fcnt <n>',
      'ABP: the first frame counter, for a board that an upload erases',
      integerBetween(0, 2e9),
    )
    .option('--start-at-power-up', 'start a survey at every power-up or reset, for a board with no button')
    .option('--one-region', 'leave the other regions out of the image')
    .addOption(jsonOption())
    .addHelpText(
      'after',
      `\nBoards:\n${formatTable(
        null,
        BOARDS.map(({ name, title }) => [`  ${name}`, title]),
      )}`,
    )
    .action(run);
  addExamples(
    command,
    'firmware --board heltec-v3 --device walker',
    'firmware --board microbit --device walker --pacing budget --frames 10',
    'firmware --board t-beam --device walker --region US915 --sub-band 2',
  );
}
