// An external merge sort: sorted runs go to a temporary file and are merged on the way out.
import type { Entry } from './entry';
import { type BlockAddress, SpillFile } from './spill';

const RUN_LENGTH = 25_000;
const BLOCK_LENGTH = 200;

/** A run is read a block at a time, and not before its first entry is due. */
interface Run {
  head: Entry;
  rest: Iterator<Entry, undefined>;
}

export class Sorter {
  length = 0;
  private readonly spill = new SpillFile();
  private readonly runs: Run[] = [];
  private unsorted: Entry[] = [];

  constructor(
    private readonly compare: (a: Entry, b: Entry) => number,
    private readonly runLength = RUN_LENGTH,
  ) {}

  add(entry: Entry): void {
    this.length++;
    if (this.unsorted.push(entry) >= this.runLength) this.spillRun();
  }

  *sorted(): Generator<Entry> {
    if (this.runs.length === 0) return yield* this.unsorted.sort(this.compare);
    this.spillRun();
    // A sorted array is a heap.
    const heap = this.runs.sort((a, b) => this.compare(a.head, b.head));
    for (let run = heap[0]; run !== undefined; run = heap[0]) {
      yield run.head;
      const next = run.rest.next().value;
      if (next !== undefined) run.head = next;
      const sinking = next === undefined ? heap.pop() : run;
      if (sinking !== undefined && heap.length > 0) this.sinkFromTop(heap, sinking);
    }
  }

  close(): void {
    this.spill.close();
  }

  private spillRun(): void {
    const entries = this.unsorted.sort(this.compare);
    this.unsorted = [];
    const blocks: BlockAddress[] = [];
    for (let at = 1; at < entries.length; at += BLOCK_LENGTH) {
      blocks.push(this.spill.write(entries.slice(at, at + BLOCK_LENGTH)));
    }
    // A copy, since its strings keep alive the whole chunk of the file that they were cut from.
    const head = structuredClone(entries[0]);
    if (head !== undefined) this.runs.push({ head, rest: this.entriesIn(blocks) });
  }

  private *entriesIn(blocks: BlockAddress[]): Generator<Entry, undefined> {
    for (const block of blocks) yield* this.spill.read(block);
  }

  private sinkFromTop(heap: Run[], run: Run): void {
    let at = 0;
    for (let left = heap[1]; left !== undefined; left = heap[2 * at + 1]) {
      const right = heap[2 * at + 2];
      const least = right !== undefined && this.compare(right.head, left.head) < 0 ? right : left;
      if (this.compare(run.head, least.head) <= 0) break;
      heap[at] = least;
      at = 2 * at + (least === left ? 1 : 2);
    }
    heap[at] = run;
  }
}
