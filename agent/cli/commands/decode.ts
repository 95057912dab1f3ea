import type { Command } from 'commander';
import { readDevicesFile } from '../../devices';
import { UsageError } from '../../domain/errors';
import type { DataExplanation } from '../../network/explain/data-frame';
import { type FrameExplanation, explainFrame } from '../../network/explain/frame';
import type { JoinAcceptExplanation } from '../../network/explain/join';
import { MAX_DEV_NONCE, MAX_FCNT, type MacCommand } from '../../wasm/lorawan';
import { type HexFlags, readHexFlags } from '../key-flags';
import { addExamples, integerBetween, jsonOption } from '../options';
import { type Cell, formatTable, printResult, printable } from '../output';

interface Flags extends HexFlags {
  fcnt?: number;
  devNonce?: number;
  devices?: string;
  json?: boolean;
}

/** A row whose value is undefined is left out. */
type Row = [label: string, value: Cell | undefined];

/** The base64 of the shortest frame. Groups of bytes in a dump are shorter. */
const SHORTEST_FRAME_TEXT = 16;
const MAX_INPUT_CHARACTERS = 65_536;

async function readStandardInput(): Promise<string> {
  let text = '';
  for await (const chunk of process.stdin.setEncoding('utf8')) {
    text += String(chunk);
    if (text.length > MAX_INPUT_CHARACTERS)
      throw new UsageError('The input is far longer than one frame; `chirpmeter report` reads logs.');
  }
  return text;
}

/** A frame may come as bytes with spaces between. Two frames, or a frame and a key, must not be joined. */
async function frameText(words: string[]): Promise<string> {
  const parts = words.join() === '-' ? (await readStandardInput()).split('\n') : words;
  if (
    parts.filter((part) => /^[\w+/=-]+$/.test(part.trim()) && part.length >= SHORTEST_FRAME_TEXT).length > 1
  )
    throw new UsageError('Give one frame at a time, and each key after its flag, such as --nwk-s-key.');
  return parts.join(' ');
}

function listFields(fields: object): string {
  return Object.entries(fields)
    .map(([name, value]) => `${name} ${typeof value === 'object' ? JSON.stringify(value) : String(value)}`)
    .join(', ');
}

function describeCommand({ cid, name, payload, fields }: MacCommand): string {
  if (fields !== null) return Object.keys(fields).length === 0 ? name : `${name}: ${listFields(fields)}`;
  const what =
    name === 'unknown'
      ? `0x${cid.toString(16).padStart(2, '0')}, not of LoRaWAN 1.0 Class A`
      : `${name}, cut short`;
  return payload === '' ? what : `${what}; the rest is ${payload}`;
}

function describePayload({ payload, frmPayload, fPort }: DataExplanation): string {
  if (frmPayload === '') return 'none';
  const size = `${frmPayload.length / 2} bytes of ${fPort === 0 ? 'MAC commands' : 'application payload'}`;
  return payload === null ? `${frmPayload} (${size}, encrypted)` : `${payload} (${size})`;
}

function dataRows(frame: DataExplanation): Row[] {
  const text = Buffer.from(frame.payload ?? '', 'hex').toString('latin1');
  const flags = {
    ADR: frame.adr,
    ADRACKReq: frame.adrAckReq,
    ACK: frame.ack,
    [frame.type.endsWith('up') ? 'ClassB' : 'FPending']: frame.fPending,
  };
  return [
    ['DevAddr', frame.devAddr],
    ['FCnt', frame.fCnt],
    [
      'Flags',
      Object.keys(flags)
        .filter((name) => flags[name])
        .join(', ') || 'none',
    ],
    ['FPort', frame.fPort ?? 'none'],
    ['Payload', describePayload(frame)],
    ['As text', /^[ -~]+$/.test(text) ? text : undefined],
    ['Survey', frame.survey === null ? undefined : listFields(frame.survey)],
    ...frame.macCommands.map((command): Row => ['MAC command', describeCommand(command)]),
  ];
}

function acceptRows(accept: JoinAcceptExplanation): Row[] {
  return [
    ['DevAddr', accept.devAddr],
    ['NetID', accept.netId],
    ['JoinNonce', accept.joinNonce],
    ['RX1', `after ${accept.rx1DelayS} s, data rate offset ${accept.rx1Offset}`],
    ['RX2', `DR${accept.rx2DataRate}`],
    [
      'Added channels',
      accept.cfListHz.map((frequencyHz) => `${frequencyHz / 1e6} MHz`).join(', ') || undefined,
    ],
    ['Channels on', accept.cfListChannels.join(', ') || undefined],
    ['NwkSKey', accept.nwkSKey],
    ['AppSKey', accept.appSKey],
  ];
}

function bodyRows(frame: FrameExplanation): Row[] {
  if ('frmPayload' in frame) return dataRows(frame);
  if ('decrypted' in frame) return acceptRows(frame);
  if (!('devEui' in frame)) return [];
  return [
    ['DevEUI', frame.devEui],
    ['JoinEUI', frame.joinEui],
    ['DevNonce', frame.devNonce],
  ];
}

function describeMic({ mic, micValid, computedMic }: FrameExplanation): string {
  const wrong = computedMic === null ? 'WRONG' : `WRONG; this key gives ${computedMic}`;
  const verdict = micValid === null ? 'not checked' : micValid ? 'valid' : wrong;
  return mic === null ? verdict : `${mic}, ${verdict}`;
}

function readable(frame: FrameExplanation & { name?: string }): string {
  const rows: Row[] = [
    ['Type', `${frame.type.replace('-', ' ')}, ${frame.frameBytes} bytes for the whole frame`],
    ['Device', frame.name],
    ...bodyRows(frame),
    ['MIC', describeMic(frame)],
  ];
  const table = formatTable(
    null,
    rows.filter((row): row is [string, Cell] => row[1] !== undefined),
  );
  return frame.hints.length === 0 ? table : [table, '', ...frame.hints.map(printable)].join('\n');
}

export function define(command: Command): void {
  command
    .argument('<frame...>', 'the whole frame (PHYPayload), as hex or base64; - is standard input')
    .option('--nwk-s-key <hex>', 'checks the MIC of a data frame, and decrypts port 0')
    .option('--app-s-key <hex>', 'decrypts the application payload')
    .option('--app-key <hex>', 'checks a join request, and decrypts a join accept')
    .option('--devices <file>', 'take the keys from a devices file')
    .option(
      '--fcnt <n>',
      'all 32 bits of the counter (default: found by the MIC)',
      integerBetween(0, MAX_FCNT),
    )
    .option(
      '--dev-nonce <n>',
      "with a join accept: its request's DevNonce, to show the session keys",
      integerBetween(0, MAX_DEV_NONCE),
    )
    .addOption(jsonOption())
    .action(async (words: string[], flags: Flags) => {
      const secrets = {
        ...readHexFlags(flags, ['nwkSKey', 'appSKey', 'appKey']),
        fCnt: flags.fcnt,
        devNonce: flags.devNonce,
      };
      const frame = explainFrame(
        await frameText(words),
        secrets,
        flags.devices === undefined ? [] : readDevicesFile(flags.devices),
      );
      printResult(flags.json, frame, () => readable(frame));
    });
  addExamples(
    command,
    'decode 802a1f012601070002011f762bbcab014e145d --nwk-s-key 000102030405060708090a0b0c0d0e0f --app-s-key 101112131415161718191a1b1c1d1e1f',
    'decode gCofASYBBwACAR92K7yrAU4UXQ==',
  );
}
