// Publishes at least once. Messages touch the disk only while the broker is away or behind.
import { messageOf } from '../../domain/errors';
import type { Spool } from '../../store/spool';
import type { BrokerConnection, Message } from './connection';

export interface OutboxOwner {
  shed(count: number): void;
  /** Null when the disk works again. */
  problem(message: string | null): void;
}

const MAX_IN_FLIGHT = 5000;
const MAX_IN_MEMORY = 20_000;
const RECORD_MESSAGES = 500;
const SPILL_WAIT_MS = 100;

export class Outbox {
  private connection: BrokerConnection | null = null;
  private readonly inFlight = new Set<Message>();
  private held: Message[] = [];
  private spillTimer: NodeJS.Timeout | null = null;
  private draining = false;

  constructor(
    private readonly spool: Spool,
    private readonly owner: OutboxOwner,
  ) {}

  get waiting(): number {
    return this.held.length + this.spool.count('broker');
  }

  publish(message: Message): void {
    if (this.connection !== null && this.waiting === 0 && this.inFlight.size < MAX_IN_FLIGHT) {
      this.inFlight.add(message);
      this.connection.publish(message, () => this.inFlight.delete(message));
    } else if (this.held.length < MAX_IN_MEMORY) {
      this.held.push(message);
      this.spillTimer ??= setTimeout(() => this.spill(), SPILL_WAIT_MS);
    } else {
      this.owner.shed(1);
    }
  }

  connect(connection: BrokerConnection): void {
    this.connection = connection;
    this.drain();
  }

  /** What the broker had not acknowledged goes to disk, to be sent again. */
  disconnect(): void {
    this.connection = null;
    this.draining = false;
    this.held = [...this.inFlight, ...this.held];
    this.inFlight.clear();
    this.spill();
  }

  private spill(): void {
    this.cancelSpill();
    this.onDisk(() => {
      while (this.held.length > 0) {
        const record = this.held.slice(0, RECORD_MESSAGES);
        if (!this.spool.push('broker', record.length, JSON.stringify(record))) this.owner.shed(record.length);
        this.held.splice(0, record.length);
      }
    });
    this.drain();
  }

  private cancelSpill(): void {
    clearTimeout(this.spillTimer ?? undefined);
    this.spillTimer = null;
  }

  private drain(): void {
    const { connection } = this;
    if (connection === null || this.draining) return;
    this.onDisk(() => {
      const record = this.spool.oldest('broker');
      if (record === undefined) {
        this.cancelSpill();
        for (const message of this.held.splice(0)) this.publish(message);
        return;
      }
      const messages = JSON.parse(record.body) as Message[];
      let unacknowledged = messages.length;
      const accepted = (): void => {
        if (--unacknowledged > 0 || connection !== this.connection) return;
        this.draining = false;
        this.onDisk(() => {
          this.spool.remove('broker', record.id);
          setImmediate(() => this.drain());
        });
      };
      this.draining = true;
      for (const message of messages) connection.publish(message, accepted);
    });
  }

  private onDisk(work: () => void): void {
    try {
      work();
      if (this.held.length === 0) this.owner.problem(null);
    } catch (error) {
      this.owner.problem(messageOf(error));
    }
  }
}
