// When the applications of a group have something to send. Each step takes constant time, so the
// event queue holds only frames under way, however many nodes there are.
import { type Clock, EventKind } from './clock';
import { Random } from './random';
import type { Group, Scenario } from './scenario/schema';

interface Arrival {
  timeUs: number;
  /** The node's number within its group. */
  member: number;
  /** A further wait before the message is handed to the firmware. */
  jitterUs: number;
}

/** Real timers drift and are dithered; without this the same two nodes would collide for ever. */
const JITTER_OF_INTERVAL = 0.1;
const MAX_JITTER_US = 30e6;

interface Source {
  firstNode: number;
  next: () => Arrival;
  due: Arrival;
}

export class Traffic {
  private readonly sources: Source[];

  constructor(
    scenario: Scenario,
    private readonly clock: Clock,
  ) {
    let nodesBefore = 0;
    this.sources = scenario.nodes.map((group, number) => {
      const next = createArrivals(group, new Random(scenario.seed, `traffic/${number}`));
      const source = { firstNode: nodesBefore, next, due: next() };
      nodesBefore += group.count;
      this.expect(number, source.due);
      return source;
    });
  }

  /** Passes the arrival that is due to its node, and books the group's next. */
  arrive(group: number): void {
    const source = this.sources[group]!;
    const { timeUs, member, jitterUs } = source.due;
    // Jitter must not push a message out of the run.
    const handoverUs = timeUs + jitterUs < this.clock.endUs ? timeUs + jitterUs : timeUs;
    this.clock.scheduleAction(handoverUs, EventKind.Message, source.firstNode + member);
    this.expect(group, (source.due = source.next()));
  }

  private expect(group: number, { timeUs }: Arrival): void {
    if (timeUs < this.clock.endUs) this.clock.schedule(timeUs, EventKind.Arrival, group);
  }
}

/** Gives the group's arrivals in order of time, without end. */
function createArrivals(group: Group, random: Random): () => Arrival {
  const { count } = group;
  const intervalUs = group.interval * 1000;
  return group.arrivals === 'poisson'
    ? poisson(count, intervalUs, random)
    : periodic(count, intervalUs, random);
}

/** Independent Poisson processes add up to one, whose every arrival falls to a node at random. */
function poisson(count: number, intervalUs: number, random: Random): () => Arrival {
  let timeUs = 0;
  return () => {
    timeUs += (random.exponential() * intervalUs) / count;
    return { timeUs: Math.floor(timeUs), member: random.below(count), jitterUs: 0 };
  };
}

function periodic(count: number, intervalUs: number, random: Random): () => Arrival {
  // Nodes are placed at random, so they may as well take turns by number, which is kind to the cache.
  const phases = new Float64Array(count).map(() => random.uniform()).sort();
  const jitterRangeUs = Math.min(MAX_JITTER_US, JITTER_OF_INTERVAL * intervalUs);
  let turn = 0;
  return () => {
    const member = turn % count;
    const round = Math.floor(turn++ / count);
    const timeUs = Math.floor((round + phases[member]!) * intervalUs);
    return { timeUs, member, jitterUs: random.below(jitterRangeUs) };
  };
}
