// Why a frame could not be opened, with the likely cure. Byte order is the commonest mistake.
import type { OtaaDevice } from '../domain/device';
import { type Skipped, skipped } from '../domain/observation';
import { type DataFrame, type JoinRequest, hasValidJoinMic, hasValidMic, reverseHex } from '../wasm/lorawan';
import type { Roster, Session } from './roster';

const REVERSED = 'is in reversed byte order; reverse it in the devices file or on the device';

function keyMistake(frame: DataFrame, { nwkSKey, appSKey }: Session): string | null {
  const fits = (key: string): boolean => hasValidMic(frame, frame.fCnt16, key);
  if (fits(reverseHex(nwkSKey))) return `its nwkSKey ${REVERSED}`;
  return fits(appSKey) ? 'its nwkSKey and appSKey are swapped; swap them back' : null;
}

export function wrongMic(frame: DataFrame, sessions: Session[]): Skipped {
  for (const session of sessions) {
    const mistake = keyMistake(frame, session);
    if (mistake !== null)
      return skipped('wrong-mic', `A frame of ${session.member.device.name} has a wrong MIC: ${mistake}.`);
  }
  const name = sessions[0]?.member.device.name;
  return skipped(
    'wrong-mic',
    `A frame from ${frame.devAddr} does not fit the keys of ${name}; check them, unless another device has that address too.`,
  );
}

/** Null when no devices are listed, since then none is expected to be known. */
export function unknownDevice({ devAddr }: DataFrame, roster: Roster): Skipped | null {
  if (roster.byId.size === 0) return null;
  const [mirrored] = roster.sessionsAt(reverseHex(devAddr));
  return skipped(
    'unknown-device',
    mirrored === undefined
      ? `No keys are known for ${devAddr}, so its frames count unverified; if it is yours, add it to the devices or let it join again.`
      : `A frame came from ${devAddr}: the devAddr of ${mirrored.member.device.name} ${REVERSED}.`,
  );
}

export function unknownJoin({ devEui }: JoinRequest, roster: Roster): Skipped {
  const mirrored = roster.otaaMember(reverseHex(devEui));
  return skipped(
    'unknown-join',
    mirrored === undefined
      ? `${devEui} asked to join; if it is yours, add it to the devices with its appKey.`
      : `${devEui} asked to join: the devEui of ${mirrored.device.name} ${REVERSED}.`,
  );
}

export function wrongJoinMic(request: JoinRequest, { name, appKey }: OtaaDevice): Skipped {
  const cure = hasValidJoinMic(request, reverseHex(appKey)) ? `its appKey ${REVERSED}` : 'check its appKey';
  return skipped('wrong-mic', `A join request of ${name} has a wrong MIC: ${cure}.`);
}

export function wrongJoinEui(request: JoinRequest, { name, joinEui }: OtaaDevice): Skipped {
  const cure =
    reverseHex(joinEui) === request.joinEui ? `its joinEui ${REVERSED}` : 'put that in the devices file';
  return skipped('wrong-join-eui', `${name} asked to join with JoinEUI ${request.joinEui}: ${cure}.`);
}
