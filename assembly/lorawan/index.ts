// lorawan.wasm: the gateway's build. Its caller puts bytes in the buffers below and passes their addresses.
import { KEY_BYTES } from './aes';
import { hasValidDataMic } from './data-frame';
import { MAX_FRAME_BYTES } from './mhdr';

export { encryptBlock } from './aes';
export { decryptBlock } from './aes-decrypt';
export * from './airtime';
export { CMAC_BLOCK, cmac } from './cmac';
export * from './data-frame';
export * from './duty-cycle';
export * from './join';
export * from './join-server';
export * from './mac-answers';
export * from './mac-command';
export * from './mhdr';
export * from './region';
export * from './timing';
export * from '../survey/payload';
export {
  framesPerSf,
  hasSf,
  isSequential,
  makePlan,
  probeCount,
  probesAtSf,
  sfBit,
  sfOfProbe,
} from '../survey/plan';

export const FRAME = memory.data(MAX_FRAME_BYTES, 4);
export const NWK_S_KEY = memory.data(KEY_BYTES, 4);
export const APP_S_KEY = memory.data(KEY_BYTES, 4);
export const APP_KEY = memory.data(KEY_BYTES, 4);

/** Tries counters 65,536 apart, from `first` up. Returns how many failed: `tries` when none fits the MIC. */
export function searchFCnt(frame: usize, length: u32, first: u32, tries: u32, nwkSKey: usize): u32 {
  let failed: u32 = 0;
  while (failed < tries && !hasValidDataMic(frame, length, first + (failed << 16), nwkSKey)) failed++;
  return failed;
}
