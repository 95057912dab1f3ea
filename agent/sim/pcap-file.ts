import { closeSync, openSync, writeFileSync } from 'node:fs';
import { fileError } from '../domain/errors';
import type { Uplink } from '../domain/uplink';
import { pcapHeader, pcapRecord } from '../exports/pcap';

const RECORDS_PER_WRITE = 1000;

export class PcapFile {
  private readonly descriptor: number;
  private readonly waiting: Buffer[] = [pcapHeader()];

  constructor(private readonly path: string) {
    try {
      this.descriptor = openSync(path, 'w');
    } catch (error) {
      throw fileError('write', path, error);
    }
  }

  add(uplink: Uplink): void {
    if (this.waiting.push(pcapRecord(uplink)) >= RECORDS_PER_WRITE) this.flush();
  }

  close(): void {
    try {
      this.flush();
    } finally {
      closeSync(this.descriptor);
    }
  }

  private flush(): void {
    try {
      writeFileSync(this.descriptor, Buffer.concat(this.waiting.splice(0)));
    } catch (error) {
      throw fileError('write', this.path, error);
    }
  }
}
