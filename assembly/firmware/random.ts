// Spreads channels and waits. Nothing secret depends on it.
import { core } from './state';

/** From 0 to below `limit`, which is at most 65,536. */
export function randomBelow(limit: u32): u32 {
  // A counter passed through a mixer, so that nodes with neighbouring seeds do not move in step.
  let bits = (core.random += 0x9e3779b9);
  bits = (bits ^ (bits >> 16)) * 0x21f0aaad;
  bits = (bits ^ (bits >> 15)) * 0x735a2d97;
  return ((bits >> 16) * limit) >> 16;
}
