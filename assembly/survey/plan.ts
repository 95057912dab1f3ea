// Which SF each probe of a survey takes. The node and the agent both count with these functions.

export const LOWEST_SF: u32 = 7;
export const HIGHEST_SF: u32 = 12;
export const ALL_SFS: u32 = 0x3f;
export const MAX_FRAMES_PER_SF: u32 = 255;

/** Fifteen bits: the set of SFs (bit 0 is SF7), then the order, then the frames at each SF. */
export type Plan = u32;

const SEQUENTIAL: u32 = 0x40;
const FRAMES_SHIFT: u32 = 7;

export function makePlan(sfSet: u32, sequential: bool, framesPerSf: u32): Plan {
  return sfSet | (sequential ? SEQUENTIAL : 0) | (framesPerSf << FRAMES_SHIFT);
}

export function sfBit(sf: u32): u32 {
  return 1 << (sf - LOWEST_SF);
}

export function hasSf(plan: Plan, sf: u32): bool {
  return (plan & sfBit(sf)) != 0;
}

export function isSequential(plan: Plan): bool {
  return (plan & SEQUENTIAL) != 0;
}

export function framesPerSf(plan: Plan): u32 {
  return plan >> FRAMES_SHIFT;
}

function sfsBelow(plan: Plan, limit: u32): u32 {
  let count: u32 = 0;
  for (let sf = LOWEST_SF; sf < limit; sf++) count += u32(hasSf(plan, sf));
  return count;
}

function sfCount(plan: Plan): u32 {
  return sfsBelow(plan, HIGHEST_SF + 1);
}

export function probeCount(plan: Plan): u32 {
  return sfCount(plan) * framesPerSf(plan);
}

/** For an index below `probeCount`. */
export function sfOfProbe(plan: Plan, index: u32): u32 {
  const rank = isSequential(plan) ? index / framesPerSf(plan) : index % sfCount(plan);
  let sf = HIGHEST_SF;
  while (sfsBelow(plan, sf) > rank) sf--;
  return sf;
}

/** How many of the first `sent` probes are at this SF. */
export function probesAtSf(plan: Plan, sf: u32, sent: u32): u32 {
  if (!hasSf(plan, sf)) return 0;
  const rank = sfsBelow(plan, sf);
  const reached: i32 = isSequential(plan)
    ? sent - rank * framesPerSf(plan)
    : (sent + sfCount(plan) - 1 - rank) / sfCount(plan);
  return min<i32>(max<i32>(reached, 0), framesPerSf(plan));
}
