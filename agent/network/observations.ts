// What the analysis is told about a frame, by how far its sender is known.
import { isOtaa } from '../domain/device';
import { type Observation, type Skipped, skipped } from '../domain/observation';
import type { Uplink } from '../domain/uplink';
import { type DataFrame, decryptPayload } from '../wasm/lorawan';
import type { Heard } from './count';
import type { Member } from './roster';
import type { Sender } from './sender';

/** FNV-1a. */
function digestOf({ fPort, frmPayload }: DataFrame): number {
  let digest = 0x811c9dc5 ^ (fPort ?? -1);
  for (let at = 0; at < frmPayload.length; at++)
    digest = Math.imul(digest ^ frmPayload.charCodeAt(at), 0x01000193);
  return digest >>> 0;
}

export function verified(uplink: Uplink, frame: DataFrame, { session, fCnt }: Sender): Heard {
  const { id, device } = session.member;
  const { devAddr, fPort, confirmed } = frame;
  // Port 0 carries MAC commands, which are no application's payload.
  const payload = fPort === 0 ? '' : decryptPayload(frame, fCnt, session.appSKey);
  const known = {
    id,
    name: device.name,
    devEui: device.devEui ?? null,
    devAddr,
    fCnt,
    fPort,
    confirmed,
    payload,
  };
  return { uplink: { ...uplink, ...known, trust: 'mic' }, fCnt, digest: digestOf(frame) };
}

export function unverified(uplink: Uplink, { devAddr, fCnt16, fPort, confirmed }: DataFrame): Uplink {
  return { ...uplink, id: devAddr, devAddr, fCnt: fCnt16, fPort, confirmed };
}

/** A frame that took up the channel but counts for no device, and why. */
export function asLoad(uplink: Uplink, why?: Skipped): Observation[] {
  const load: Uplink = { ...uplink, id: null, name: null, trust: 'unverified', fCnt: null, payload: null };
  return why === undefined ? [load] : [why, load];
}

/** True of an exported frame that an agent with its keys had refused; without them that verdict stands. */
export function wasRefused({ id, devAddr }: Uplink): boolean {
  return id === null && devAddr !== null;
}

export function asReplay({ device }: Member, { uplink, fCnt }: Heard): Observation[] {
  let cure = '';
  if (isOtaa(device)) cure = '; after a reboot it must join again';
  else if (device.allowRestarts === false) cure = '; if it has restarted, set allowRestarts to true for it';
  return asLoad(
    uplink,
    skipped('replay', `A frame of ${device.name} with the old counter ${fCnt} was refused${cure}.`),
  );
}
