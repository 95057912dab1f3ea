// The model's prediction for any set of links, wherever they lie.
import type { Model } from '../wasm/model';
import type { InterSfMatrix, Receiver } from '../wasm/model-enums';
import type { FrameFading, Link, Outcome } from '../wasm/model-population';
import { DB_PER_NEPER } from './parameters';

export interface Population {
  links: readonly Link[];
  channels: number;
  /** From frame to frame. A link's fixed shadowing belongs in its mean SNR. */
  fading: FrameFading;
  sigmaDb: number;
  /** `multi-capture` is slotted, has a constant noise, and counts interference within one SF only. */
  receiver: Receiver | 'no-capture';
  /** Within one SF; the matrix' own by default. */
  marginDb?: number | null;
  interSf: InterSfMatrix;
  demodulators: number | null;
  /** For all SFs; each one's own limit by default. */
  thresholdDb?: number | null;
}

/** One outcome for each link, in their order. */
export function predictPopulationWith(model: Model, population: Population): Outcome[] {
  const { links, receiver, channels, demodulators, interSf } = population;
  const engine = model.population;
  engine.clear(population.fading, population.sigmaDb / DB_PER_NEPER, population.thresholdDb ?? null);
  engine.placeLinks(links);
  engine.offer(1, {
    receiver: receiver === 'no-capture' ? 'single-capture' : receiver,
    marginDb: receiver === 'no-capture' ? Infinity : (population.marginDb ?? null),
    channels,
    demodulators,
    interSf,
  });
  // Sorted, each kind of frame is exposed to the traffic once.
  const sorted = [...links.entries()].sort(([, a], [, b]) => a.sf - b.sf || a.airtimeS - b.airtimeS);
  const outcomes = Array.from<Outcome>({ length: links.length });
  let exposed: Link | undefined;
  for (const [index, link] of sorted) {
    if (link.sf !== exposed?.sf || link.airtimeS !== exposed.airtimeS) engine.expose(link.sf, link.airtimeS);
    exposed = link;
    outcomes[index] = engine.outcomeOfLink(link);
  }
  return outcomes;
}
