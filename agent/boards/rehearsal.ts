// Tries a node's settings on the firmware itself, since a board would refuse one where nobody sees it.
import { UsageError } from '../domain/errors';
import { Firmware, type NodeSetup, setupText } from '../wasm/firmware';

export interface Forecast {
  framesPerSf: number;
  /** Without those that the region forbids. */
  spreadingFactors: number[];
  durationS: number;
}

export function rehearse(setup: NodeSetup): Forecast {
  let said = '';
  const firmware = new Firmware({ print: (_node, line) => (said = line) });
  firmware.start(0, 0);
  for (const line of setupText(setup).trim().split('\n')) {
    firmware.console(0, 0, `${line}\n`);
    // Only the line's first word is named: the rest may be a key.
    const cause = /^error: (.*)/.exec(said)?.[1];
    if (cause) throw new UsageError(`In ${setup.region} the node refuses --${line.split(' ')[0]}: ${cause}.`);
  }
  firmware.console(0, 0, 'plan\n');
  const spreadingFactors = Array.from(said.matchAll(/SF(\d+)/g), ([, sf]) => Number(sf));
  if (spreadingFactors.length === 0)
    throw new UsageError(`${setup.region} allows none of these spreading factors; give lower ones to --sf.`);
  return {
    framesPerSf: Number(/(\d+) frames/.exec(said)?.[1]),
    spreadingFactors,
    durationS: firmware.surveyDurationS(0, 0),
  };
}
