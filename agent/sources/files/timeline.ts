// Puts the observations of several files in the order in which they happened: by time, and where times
// are equal or missing, by their place in the file, read backwards if the file has the newest first.
import type { Observation } from '../../domain/observation';
import { parseFrame } from '../../wasm/lorawan';
import type { Entry } from './entry';
import { Sorter } from './sorter';

/** A file's direction is judged from this many observations. */
const SAMPLE_LENGTH = 5000;
/** The end of summer time, or a gateway in the wrong time zone, sets a log's clock back by at most this. */
const MAX_SETBACK_MS = 26 * 3_600_000;
/** A counter that moves on by no more than this is taken to be the same count. */
const MAX_COUNTER_STEP = 32;
const MAX_FOLLOWED_DEVICES = 100_000;

/** Ranks files by their content, so that the order of the arguments does not matter. */
interface FileStart {
  timeMs: number;
  fCnt: number;
  name: string;
}

function timeMsOf(observation: Observation): number | null {
  return 'timeMs' in observation ? observation.timeMs : null;
}

function counterOf(observation: Observation): { id: string; fCnt: number } | null {
  if (observation.kind !== 'uplink') return null;
  const { id, fCnt, phyPayload } = observation;
  if (id !== null && fCnt !== null) return { id, fCnt };
  const frame = parseFrame(phyPayload ?? '');
  return frame.kind === 'data' ? { id: frame.devAddr, fCnt: frame.fCnt16 } : null;
}

/** Each device's counter votes; where none moves, the times do. */
function isNewestFirst(sample: Observation[]): boolean {
  const lastFCnt = new Map<string, number>();
  let lastMs: number | null = null;
  let counterVotes = 0;
  let timeVotes = 0;
  for (const observation of sample) {
    const counter = counterOf(observation);
    if (counter !== null) {
      counterVotes += Math.sign(counter.fCnt - (lastFCnt.get(counter.id) ?? counter.fCnt));
      lastFCnt.set(counter.id, counter.fCnt);
    }
    const timeMs: number | null = timeMsOf(observation) ?? lastMs;
    if (timeMs !== null) timeVotes += Math.sign(timeMs - (lastMs ?? timeMs));
    lastMs = timeMs;
  }
  return (counterVotes || timeVotes) < 0;
}

export class Timeline {
  /** How many observations `inOrder` has given. */
  given = 0;
  private readonly starts: FileStart[] = [];
  private readonly sorter: Sorter;
  private name = '';
  /** Null once the current file's direction is known. */
  private sample: Observation[] | null = null;
  private step = 1;
  private position = 0;
  private lastMs = 0;
  private readonly lastFrames = new Map<string, { fCnt: number; timeMs: number }>();

  constructor(runLength?: number) {
    this.sorter = new Sorter((a, b) => this.compare(a, b), runLength);
  }

  get length(): number {
    return this.sorter.length;
  }

  beginFile(name: string): void {
    this.placeSample();
    this.name = name;
    this.sample = [];
    this.lastFrames.clear();
  }

  add(observation: Observation): void {
    if (this.sample === null) this.place(observation);
    else if (this.sample.push(observation) >= SAMPLE_LENGTH) this.placeSample();
  }

  *inOrder(): Generator<Observation> {
    this.placeSample();
    for (const entry of this.sorter.sorted()) {
      this.given++;
      yield entry.observation;
    }
  }

  close(): void {
    this.sorter.close();
  }

  private placeSample(): void {
    const { sample } = this;
    if (sample === null) return;
    this.sample = null;
    this.step = isNewestFirst(sample) ? -1 : 1;
    this.lastMs = sample.map(timeMsOf).find((timeMs) => timeMs !== null) ?? 0;
    const counted = sample.find(counterOf);
    this.starts.push({
      timeMs: this.lastMs,
      fCnt: (counted && counterOf(counted)?.fCnt) ?? 0,
      name: this.name,
    });
    for (const observation of sample) this.place(observation);
  }

  /** An observation with no time stays beside the one before it. */
  private place(observation: Observation): void {
    this.lastMs = this.inCounterOrder(observation, timeMsOf(observation) ?? this.lastMs);
    this.position += this.step;
    this.sorter.add({
      timeMs: this.lastMs,
      file: this.starts.length - 1,
      position: this.position,
      observation,
    });
  }

  /** Where the clock goes back while a device counts on, the counter is right. Gives the time to sort by. */
  private inCounterOrder(observation: Observation, timeMs: number): number {
    const counter = counterOf(observation);
    if (counter === null) return timeMs;
    const last = this.lastFrames.get(counter.id);
    if (last === undefined) {
      if (this.lastFrames.size < MAX_FOLLOWED_DEVICES)
        this.lastFrames.set(counter.id, { fCnt: counter.fCnt, timeMs });
      return timeMs;
    }
    const frames = this.step * (counter.fCnt - last.fCnt);
    const setbackMs = this.step * (last.timeMs - timeMs);
    const isSetBack =
      frames >= 0 && frames <= MAX_COUNTER_STEP && setbackMs > 0 && setbackMs <= MAX_SETBACK_MS;
    last.fCnt = counter.fCnt;
    if (!isSetBack) last.timeMs = timeMs;
    return last.timeMs;
  }

  private compare(a: Entry, b: Entry): number {
    if (a.timeMs !== b.timeMs) return a.timeMs - b.timeMs;
    const first = this.starts[a.file];
    const second = this.starts[b.file];
    if (first === second || !first || !second) return a.position - b.position;
    return (
      first.timeMs - second.timeMs ||
      first.fCnt - second.fCnt ||
      first.name.localeCompare(second.name, 'en', { numeric: true }) ||
      a.file - b.file
    );
  }
}
