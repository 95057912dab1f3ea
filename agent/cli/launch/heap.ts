// V8 sizes its heap for a server, at up to four times what is alive. A gateway is a small machine.
import { PerformanceObserver } from 'node:perf_hooks';
import { getHeapSpaceStatistics, setFlagsFromString } from 'node:v8';

const OLD_GROWTH_PERCENT = 12;
/** Both halves. Less costs throughput, since frames would be copied while they wait for duplicates. */
const YOUNG_BYTES = 16 * 2 ** 20;
/** The last that is known to have these flags. */
const LAST_NODE_VERSION = 24;

/** Its maximum can be given only on Node's command line, so its growth is switched on and off instead. */
function letYoungGenerationGrow(): void {
  const young = getHeapSpaceStatistics().find((space) => space.space_name === 'new_space');
  setFlagsFromString(`--semi-space-growth-factor=${(young?.space_size ?? 0) < 0.75 * YOUNG_BYTES ? 2 : 1}`);
}

/** Leaves a heap alone that the user has sized. */
export async function startWithSmallHeap<Result>(start: () => Promise<Result>): Promise<Result> {
  const sized = /[-_]space[-_]size/.test(`${process.env['NODE_OPTIONS']} ${process.execArgv.join(' ')}`);
  if (sized || parseInt(process.versions.node, 10) > LAST_NODE_VERSION) return start();
  // A start does not yield, so nothing could switch the growth off in time.
  setFlagsFromString('--semi-space-growth-factor=1');
  const started = await start();
  setFlagsFromString(`--heap-growing-percent=${OLD_GROWTH_PERCENT}`);
  new PerformanceObserver(letYoungGenerationGrow).observe({ entryTypes: ['gc'] });
  return started;
}
