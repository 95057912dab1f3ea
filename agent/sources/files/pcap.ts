// Captures in the pcap and pcapng containers.
import { type Observation, skipped } from '../../domain/observation';
import { readDatagram } from '../messages/semtech-datagram';
import { LORATAP_LINK_TYPE, readLoraTap } from './loratap';
import { type FileContext, TRUNCATED } from './reader';
import { udpPayloadOf } from './udp-packet';

const MAX_RECORD_BYTES = 1 << 20;
const MICROSECOND_MAGIC = 0xa1b2c3d4;
const NANOSECOND_MAGIC = 0xa1b23c4d;
const BYTE_ORDER_MAGIC = 0x1a2b3c4d;
const TIME_RESOLUTION_OPTION = 9;

enum Block {
  Section = 0x0a0d0d0a,
  Interface = 1,
  SimplePacket = 3,
  EnhancedPacket = 6,
}

interface Packet {
  linkType: number;
  timeMs: number | null;
  bytes: Buffer;
  /** The capture kept only the packet's start. */
  clipped: boolean;
}

abstract class Container {
  protected littleEndian = true;

  /** The length of the record whose first 12 bytes are given; 0 when they make no sense. */
  abstract lengthOf(start: Buffer): number;
  /** Null for a record that describes the capture. */
  abstract read(record: Buffer): Packet | null;

  protected u16(bytes: Buffer, at: number): number {
    return this.littleEndian ? bytes.readUInt16LE(at) : bytes.readUInt16BE(at);
  }

  protected u32(bytes: Buffer, at: number): number {
    return this.littleEndian ? bytes.readUInt32LE(at) : bytes.readUInt32BE(at);
  }
}

class Pcap extends Container {
  private linkType: number | null = null;
  private ticksPerMs = 1e3;

  lengthOf(start: Buffer): number {
    return this.linkType === null ? 24 : 16 + this.u32(start, 8);
  }

  read(record: Buffer): Packet | null {
    if (this.linkType === null) {
      this.littleEndian = record[3] === 0xa1;
      if (this.u32(record, 0) === NANOSECOND_MAGIC) this.ticksPerMs = 1e6;
      this.linkType = this.u32(record, 20) & 0xffff;
      return null;
    }
    const timeMs = this.u32(record, 0) * 1000 + Math.floor(this.u32(record, 4) / this.ticksPerMs);
    const bytes = record.subarray(16);
    return {
      linkType: this.linkType,
      timeMs: timeMs || null,
      bytes,
      clipped: bytes.length < this.u32(record, 12),
    };
  }
}

class PcapNg extends Container {
  private interfaces: { linkType: number; ticksPerS: bigint }[] = [];

  lengthOf(start: Buffer): number {
    if (start.readUInt32LE(0) === Block.Section)
      this.littleEndian = start.readUInt32LE(8) === BYTE_ORDER_MAGIC;
    const length = this.u32(start, 4);
    return length < (this.u32(start, 0) === Block.EnhancedPacket ? 32 : 16) ? 0 : length;
  }

  read(block: Buffer): Packet | null {
    const type = this.u32(block, 0);
    if (type === Block.Section) this.interfaces = [];
    if (type === Block.Interface)
      this.interfaces.push({ linkType: this.u16(block, 8), ticksPerS: this.ticksPerS(block) });
    if (type === Block.SimplePacket) {
      return {
        ...this.packet(block, 12, this.u32(block, 8), this.u32(block, 8)),
        linkType: this.interfaces[0]?.linkType ?? -1,
        timeMs: null,
      };
    }
    if (type !== Block.EnhancedPacket) return null;
    const { linkType = -1, ticksPerS = 1n } = this.interfaces[this.u32(block, 8)] ?? {};
    const ticks = (BigInt(this.u32(block, 12)) << 32n) | BigInt(this.u32(block, 16));
    const timeMs = Number((ticks * 1000n) / ticksPerS);
    return {
      ...this.packet(block, 28, this.u32(block, 20), this.u32(block, 24)),
      linkType,
      timeMs: timeMs > 0 && timeMs < 2 ** 42 ? timeMs : null,
    };
  }

  private packet(
    block: Buffer,
    at: number,
    kept: number,
    original: number,
  ): Pick<Packet, 'bytes' | 'clipped'> {
    const bytes = block.subarray(at, Math.min(at + kept, block.length - 4));
    return { bytes, clipped: bytes.length < original };
  }

  private ticksPerS(block: Buffer): bigint {
    for (let at = 16; at + 8 < block.length; at += 4 + 4 * Math.ceil(this.u16(block, at + 2) / 4)) {
      if (this.u16(block, at) !== TIME_RESOLUTION_OPTION) continue;
      const resolution = block.readUInt8(at + 4);
      return (resolution & 0x80 ? 2n : 10n) ** BigInt(resolution & 0x7f);
    }
    return 1_000_000n;
  }
}

export function isCapture(head: Buffer): boolean {
  const magics = head.length < 12 ? [] : [head.readUInt32LE(0), head.readUInt32BE(0)];
  return magics.some((magic) => [MICROSECOND_MAGIC, NANOSECOND_MAGIC, Block.Section].includes(magic));
}

function readPacket({ linkType, timeMs, bytes, clipped }: Packet): Observation[] {
  if (clipped)
    return [skipped('short-frame', 'The capture kept only the start of a packet; raise its snap length.')];
  if (linkType === LORATAP_LINK_TYPE) return [readLoraTap(bytes, timeMs)];
  const payload = udpPayloadOf(linkType, bytes);
  const detail = `This looks like other traffic (link type ${linkType}). Supported captures: LoRaTap, and a gateway's Semtech UDP.`;
  return (payload && readDatagram(payload, timeMs)) ?? [skipped('unsupported-format', detail)];
}

export async function* readCapture(
  head: Buffer,
  chunks: AsyncIterable<Buffer>,
  { name }: FileContext,
): AsyncGenerator<Observation[]> {
  const container = head.readUInt32LE(0) === Block.Section ? new PcapNg() : new Pcap();
  let rest: Buffer = Buffer.alloc(0);
  for await (const chunk of chunks) {
    rest = Buffer.concat([rest, chunk]);
    const found: Observation[] = [];
    while (rest.length >= 12) {
      const length = container.lengthOf(rest);
      if (length === 0 || length > MAX_RECORD_BYTES) {
        return yield [
          ...found,
          skipped(TRUNCATED, `${name} is damaged; the packets before the damage were read.`),
        ];
      }
      if (length > rest.length) break;
      const packet = container.read(rest.subarray(0, length));
      if (packet !== null) found.push(...readPacket(packet));
      rest = rest.subarray(length);
    }
    yield found;
  }
  if (rest.length > 0) yield [skipped(TRUNCATED, `${name} ends inside a packet; those before it were read.`)];
}
