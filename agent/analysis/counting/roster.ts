// The devices that have been heard, bounded in number.
import type { Trust } from '../../domain/uplink';
import { compareText } from '../numbers';
import { Shelf } from '../shelf';
import type { Skips } from '../skips';
import { type Device, createDevice, receivedBy } from './device';

export const MAX_DEVICES = 200_000;
/** Anybody can invent addresses, and noise that passes the CRC does. */
export const MAX_UNVERIFIED = 10_000;
/** Making room for many at once keeps a flood cheap. */
const DROPPED_AT_ONCE = 500;

const TRUST_RANK: Record<Trust, number> = { unverified: 0, server: 1, mic: 2 };
const collator = new Intl.Collator('en', { numeric: true });

export class Roster {
  readonly shelf = new Shelf<Device>('device', true);
  unverified = 0;
  private sorted: Device[] = [];
  /** Sorting a list that is nearly in order is quick, so the last order is the start of the next. */
  private unsorted = new Set<Device>();

  constructor(private readonly skips: Skips) {}

  /** Null when there is no room. */
  admit(id: string, trust: Trust, name: string | null): Device | null {
    const device = this.shelf.get(id) ?? this.create(id, trust);
    if (device === null) return null;
    if (TRUST_RANK[trust] > TRUST_RANK[device.trust]) {
      if (device.trust === 'unverified') this.unverified--;
      device.trust = trust;
    }
    if (name && name !== device.name) {
      device.name = name;
      this.unsorted.add(device);
    }
    return this.shelf.touch(device);
  }

  restore(key: string, bytes: Uint8Array): boolean {
    const device = this.shelf.restore(key, bytes);
    if (device !== null) this.enter(device);
    return device !== null;
  }

  byName(): readonly Device[] {
    if (this.unsorted.size > 0) {
      this.sorted = [...this.sorted.filter((device) => !this.unsorted.has(device)), ...this.unsorted];
      this.sorted.sort((a, b) => collator.compare(a.name ?? a.id, b.name ?? b.id) || compareText(a.id, b.id));
      this.unsorted = new Set();
    }
    return this.sorted;
  }

  private enter(device: Device): void {
    if (device.trust === 'unverified') this.unverified++;
    this.unsorted.add(device);
  }

  private create(id: string, trust: Trust): Device | null {
    if (trust === 'unverified' && this.unverified >= MAX_UNVERIFIED) this.dropUnverified();
    if (this.shelf.size >= MAX_DEVICES) {
      this.skips.add(
        'too-many-devices',
        1,
        `Only ${MAX_DEVICES} devices are followed; the rest count as load.`,
      );
      return null;
    }
    const device = this.shelf.put(createDevice(id, trust));
    this.enter(device);
    return device;
  }

  /** Those heard only once go first, and then those silent longest. */
  private dropUnverified(): void {
    const isRegular = (device: Device): number => Number(receivedBy(device) > 1);
    const devices = this.shelf.all().filter(({ trust }) => trust === 'unverified');
    devices.sort((a, b) => isRegular(a) - isRegular(b) || a.serial - b.serial);
    const detail = `Only ${MAX_UNVERIFIED} devices without keys are followed; the frames of the rest count as load.`;
    for (const device of devices.slice(0, DROPPED_AT_ONCE)) {
      this.skips.add('unverified-device-dropped', receivedBy(device), detail);
      this.shelf.delete(device);
      this.unsorted.delete(device);
      this.unverified--;
    }
    this.sorted = this.sorted.filter((device) => this.shelf.get(device.id) === device);
  }
}
