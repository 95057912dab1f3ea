// The gateway's side of Semtech's UDP protocol, version 2.
import { z } from 'zod';
import type { Emission } from '../radio/capture';
import type { Coordinates } from '../scenario/schema';

const VERSION = 2;
const HEADER_BYTES = 4;

export enum Datagram {
  PushData,
  PushAck,
  PullData,
  PullResp,
  PullAck,
  TxAck,
}

export function encodeDatagram(type: Datagram, token: number, gatewayId: string, body?: object): Buffer {
  return Buffer.concat([
    Buffer.of(VERSION, token >> 8, token, type),
    Buffer.from(gatewayId, 'hex'),
    Buffer.from(body ? JSON.stringify(body) : ''),
  ]);
}

export function decodeDatagram(bytes: Buffer): { type: number; token: number; body: Buffer } | null {
  if (bytes.length < HEADER_BYTES || bytes[0] !== VERSION) return null;
  return { type: bytes.readUInt8(3), token: bytes.readUInt16BE(1), body: bytes.subarray(HEADER_BYTES) };
}

export interface ReceivedPacket {
  emission: Emission;
  bytes: Buffer;
  codingRate: string;
  rssiDbm: number;
  snrDb: number;
  channel: number;
  /** Both for the end of the frame. */
  unixUs: number;
  tmst: number;
}

export function rxpk(packet: ReceivedPacket): object {
  const { emission, bytes, unixUs } = packet;
  const microseconds = String(unixUs % 1000).padStart(3, '0');
  return {
    tmst: packet.tmst,
    time: new Date(Math.floor(unixUs / 1000)).toISOString().replace('Z', `${microseconds}Z`),
    chan: packet.channel,
    rfch: 0,
    freq: emission.frequencyHz / 1e6,
    stat: 1,
    modu: 'LORA',
    datr: `SF${emission.sf}BW${emission.bandwidthHz / 1000}`,
    codr: packet.codingRate,
    rssi: packet.rssiDbm,
    lsnr: packet.snrDb,
    size: bytes.length,
    data: bytes.toString('base64'),
  };
}

/** Of one reporting interval. */
export interface GatewayCounts {
  forwarded: number;
  downlinksAsked: number;
  downlinksSent: number;
}

export function stat(unixMs: number, position: Coordinates | null, counts: GatewayCounts): object {
  const degrees = (value: number): number => Number(value.toFixed(5));
  return {
    time: `${new Date(unixMs).toISOString().slice(0, 19).replace('T', ' ')} GMT`,
    ...(position && { lati: degrees(position.latitude), long: degrees(position.longitude), alti: 0 }),
    rxnb: counts.forwarded,
    rxok: counts.forwarded,
    rxfw: counts.forwarded,
    // The run goes on only while every datagram is acknowledged.
    ackr: 100,
    dwnb: counts.downlinksAsked,
    txnb: counts.downlinksSent,
  };
}

const DATA_RATE = /^SF([7-9]|1[0-2])BW(125|250|500)$/;

const pullResp = z.object({
  txpk: z.object({
    imme: z.boolean().optional(),
    tmst: z.number().int().optional(),
    freq: z.number().positive(),
    powe: z.number().default(14),
    datr: z.string().regex(DATA_RATE),
    data: z.string().max(340),
  }),
});

export interface TransmitRequest extends Omit<Emission, 'startUs' | 'endUs'> {
  /** Null for "at once". */
  tmst: number | null;
  bytes: Buffer;
}

/** Null for what a LoRa gateway with no GPS could not send. */
export function parseTxpk(body: Buffer): TransmitRequest | null {
  let json: unknown;
  try {
    json = JSON.parse(body.toString().replaceAll('\0', ''));
  } catch {
    return null;
  }
  const txpk = pullResp.safeParse(json).data?.txpk;
  const tmst = txpk?.imme ? null : txpk?.tmst;
  if (txpk === undefined || tmst === undefined) return null;
  const [, sf, bandwidthKhz] = DATA_RATE.exec(txpk.datr) ?? [];
  return {
    tmst,
    frequencyHz: Math.round(txpk.freq * 1e6),
    sf: Number(sf),
    bandwidthHz: Number(bandwidthKhz) * 1000,
    powerDbm: txpk.powe,
    bytes: Buffer.from(txpk.data, 'base64'),
  };
}
