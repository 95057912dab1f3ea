import { type Command, InvalidArgumentError, Option } from 'commander';
import { formatDuration } from '../../domain/duration';
import { UsageError, UserError } from '../../domain/errors';
import type { RegionName } from '../../domain/region';
import { type AirtimeExplanation, explainAirtime } from '../../network/explain/airtime';
import { CODING_RATES, FRAME_OVERHEAD_BYTES, MAX_FRAME_BYTES } from '../../wasm/lorawan';
import { addExamples, integerBetween, jsonOption, numberValue, regionOption } from '../options';
import { type Cell, formatTable, printResult, warn } from '../output';

interface Flags {
  sf: number;
  bandwidth: number;
  codingRate: string;
  bytes?: number;
  appBytes?: number;
  downlink?: boolean;
  region: RegionName;
  frequency?: number;
  power: number;
  antennaGain: number;
  noiseFigure: number;
  json?: boolean;
}

/** A LoRa radio divides 500 kHz by one of these. */
const BANDWIDTHS_HZ = [1, 2, 4, 8, 12, 16, 24, 32, 48, 64].map((divisor) => Math.round(500_000 / divisor));

function bandwidthValue(text: string): number {
  const wantedHz = numberValue(text) * 1000;
  const bandwidthHz = BANDWIDTHS_HZ.find((known) => Math.abs(known - wantedHz) < 100);
  if (bandwidthHz !== undefined) return bandwidthHz;
  throw new InvalidArgumentError('Give it in kHz: 125, 250 or 500, or a narrower one down to 7.8.');
}

function codingRateValue(text: string): string {
  const codingRate = CODING_RATES.find((known) => known === text || known === `4/${text}`);
  if (codingRate === undefined) throw new InvalidArgumentError(`Give one of ${CODING_RATES.join(', ')}.`);
  return codingRate;
}

function numberBetween(min: number, max: number, unit: string): (text: string) => number {
  return (text) => {
    const value = numberValue(text);
    if (value < min || value > max) throw new InvalidArgumentError(`Give ${min} to ${max} ${unit}.`);
    return value;
  };
}

function frameRows(result: AirtimeExplanation): Cell[][] {
  const { sf, bandwidthHz, codingRate, frameBytes, appBytes, symbolMs, payloadSymbols } = result;
  const optimisation = result.lowDataRateOptimisation ? 'on' : 'off';
  return [
    ['Time on air', `${result.airtimeMs} ms`],
    [
      'Settings',
      `SF${sf}, ${bandwidthHz / 1000} kHz, coding rate ${codingRate}, low-data-rate optimisation ${optimisation}`,
    ],
    [
      'Size',
      `${frameBytes} bytes for the whole frame${appBytes === null ? '' : `, ${appBytes} of them application payload`}`,
    ],
    ['Symbols', `${payloadSymbols} after the preamble, ${symbolMs} ms each`],
    ['Bit rate', `${result.bitRateBps.toFixed(0)} bit/s`],
    ['Processing gain', `${result.processingGainDb.toFixed(1)} dB`],
    ['Noise floor', `${result.noiseFloorDbm.toFixed(1)} dBm`],
    ['Sensitivity', `${result.sensitivityDbm.toFixed(1)} dBm, at an SNR of ${result.snrLimitDb} dB`],
    ['Radiated power', `${result.eirpDbm.toFixed(2)} dBm EIRP, ${result.erpDbm.toFixed(2)} dBm ERP`],
    ['Largest path loss', `${result.maxPathLossDb.toFixed(1)} dB, with no margin`],
  ];
}

function dutyCycleText({ dutyCycle, offTimeMs: offMs, framesPerHour }: AirtimeExplanation): string {
  if (dutyCycle === null || offMs === null) return 'no limit';
  const offTime = offMs < 600_000 ? `${(offMs / 1000).toFixed(1)} s` : formatDuration(offMs);
  return `${dutyCycle * 100} %: an off-time of ${offTime} after each frame, or ${framesPerHour} frames an hour`;
}

function regionRows(result: AirtimeExplanation): Cell[][] {
  const { region, frequencyHz, dataRate, maxAppBytes, maxEirpDbm, dwellLimitMs } = result;
  return [
    ['Region', `${region} at ${frequencyHz / 1e6} MHz${dataRate === null ? '' : `, DR${dataRate}`}`],
    ['Largest payload', maxAppBytes === null ? null : `${maxAppBytes} bytes of application payload`],
    ['Highest power', maxEirpDbm === null ? null : `${maxEirpDbm} dBm EIRP`],
    ['Dwell time', dwellLimitMs === null ? 'no limit' : `${dwellLimitMs} ms`],
    ['Duty cycle', dutyCycleText(result)],
  ];
}

function run(flags: Flags, command: Command): void {
  const frameBytes = flags.appBytes === undefined ? flags.bytes : flags.appBytes + FRAME_OVERHEAD_BYTES;
  if (frameBytes === undefined) {
    throw new UsageError(
      'Give the size: --app-bytes for the application payload, or --bytes for the whole frame.',
    );
  }
  const result = explainAirtime({
    sf: flags.sf,
    bandwidthHz: flags.bandwidth,
    codingRate: flags.codingRate,
    frameBytes,
    downlink: flags.downlink ?? false,
    region: flags.region,
    frequencyHz: flags.frequency && Math.round(flags.frequency * 1e6),
    powerDbm: flags.power,
    antennaGainDbi: flags.antennaGain,
    noiseFigureDb: flags.noiseFigure,
  });
  printResult(flags.json, result, () => formatTable(null, [...frameRows(result), [], ...regionRows(result)]));
  // Somebody who names no region may be asking about plain LoRa.
  if (result.problems.length > 0 && command.getOptionValueSource('region') !== 'default') {
    throw new UserError(result.problems.join(' '));
  }
  result.problems.forEach((problem) => warn(problem));
}

export function define(command: Command): void {
  command
    .requiredOption('--sf <7-12>', 'spreading factor', (text) =>
      integerBetween(7, 12)(text.replace(/^sf/i, '')),
    )
    .addOption(
      new Option('--bytes <n>', 'size of the whole frame (PHYPayload)')
        .argParser(integerBetween(0, MAX_FRAME_BYTES))
        .conflicts('appBytes'),
    )
    .option(
      '--app-bytes <n>',
      `size of the application payload; the frame has ${FRAME_OVERHEAD_BYTES} more`,
      integerBetween(0, MAX_FRAME_BYTES - FRAME_OVERHEAD_BYTES),
    )
    .addOption(new Option('--bandwidth <kHz>', 'bandwidth').argParser(bandwidthValue).default(125_000, '125'))
    .option('--coding-rate <rate>', '4/5 to 4/8', codingRateValue, '4/5')
    .option('--downlink', 'a downlink, which has no CRC')
    .addOption(regionOption())
    .option(
      '--frequency <MHz>',
      "picks the sub-band (default: the region's first channel)",
      numberBetween(100, 2500, 'MHz'),
    )
    .option('--power <dBm>', "the radio's output power", numberBetween(-30, 40, 'dBm'), 14)
    .option(
      '--antenna-gain <dBi>',
      "the sender's antenna gain, less cable loss",
      numberBetween(-30, 30, 'dBi'),
      0,
    )
    .option('--noise-figure <dB>', "the receiver's noise figure", numberBetween(0, 30, 'dB'), 6)
    .addOption(jsonOption())
    .addHelpText('after', '\nFor coverage by distance, see chirpmeter model --coverage and --rings.')
    .action(run);
  addExamples(
    command,
    'airtime --sf 12 --app-bytes 11',
    'airtime --sf 9 --bytes 40 --region US915 --power 20 --antenna-gain 3',
  );
}
