// Explains any frame, given as hex or base64.
import { type Device, isOtaa } from '../../domain/device';
import { reverseHex } from '../../wasm/lorawan';
import { type DataExplanation, explainDataFrame } from './data-frame';
import { type Explanation, type Secrets, unexplained } from './explanation';
import { type ValidFrame, checkFCnt, notAFrame, readFrame } from './frame-text';
import {
  type JoinAcceptExplanation,
  type JoinRequestExplanation,
  explainJoinAccept,
  explainJoinRequest,
} from './join';

export type FrameExplanation = Explanation | DataExplanation | JoinRequestExplanation | JoinAcceptExplanation;

const MHDR_RESERVED_BITS = 0x1c;

function explain(frame: ValidFrame, secrets: Secrets): FrameExplanation {
  switch (frame.kind) {
    case 'data':
      if (secrets.fCnt !== undefined) checkFCnt(frame, secrets.fCnt, '--fcnt');
      return explainDataFrame(frame, secrets);
    case 'join-request':
      return explainJoinRequest(frame, secrets);
    case 'join-accept':
      return explainJoinAccept(frame.phyPayload, secrets);
    default:
      return {
        ...unexplained(frame.kind, frame.phyPayload),
        mic: null,
        hints: [
          'This is not a LoRaWAN 1.0 frame, so nothing more can be read from it. It may be an application payload.',
        ],
      };
  }
}

function keysOf(device: Device): Secrets {
  return isOtaa(device) ? { appKey: device.appKey } : { nwkSKey: device.nwkSKey, appSKey: device.appSKey };
}

function couldHaveSent(device: Device, frame: ValidFrame, spell: (hex: string) => string): boolean {
  if (!isOtaa(device)) return frame.kind === 'data' && device.devAddr === spell(frame.devAddr);
  return (
    frame.kind === 'join-accept' || (frame.kind === 'join-request' && device.devEui === spell(frame.devEui))
  );
}

function explainWithDevices(
  frame: ValidFrame,
  secrets: Secrets,
  devices: readonly Device[],
): FrameExplanation & { name?: string } {
  const tried = devices
    .filter((device) => couldHaveSent(device, frame, (hex) => hex))
    .map((device) => ({ ...explain(frame, { ...keysOf(device), ...secrets }), name: device.name }));
  // A join accept does not say whom it is for.
  const best =
    tried.find(({ micValid }) => micValid) ?? (frame.kind === 'join-accept' ? undefined : tried[0]);
  if (best !== undefined) return best;
  const explanation = explain(frame, secrets);
  const mirrored =
    frame.kind === 'join-accept'
      ? undefined
      : devices.find((device) => couldHaveSent(device, frame, reverseHex));
  if (mirrored !== undefined) {
    explanation.hints.unshift(
      `The devices file has the ${frame.kind === 'data' ? 'DevAddr' : 'DevEUI'} of ${mirrored.name} in reversed byte order.`,
    );
  } else if (devices.length > 0 && explanation.micValid === null) {
    explanation.hints.unshift('No device in the devices file fits this frame.');
  }
  return explanation;
}

/** Keys in `secrets` go before those of `devices`. Throws a UserError for what is no frame. */
export function explainFrame(
  text: string,
  secrets: Secrets = {},
  devices: readonly Device[] = [],
): FrameExplanation & { name?: string } {
  const frame = readFrame(text);
  const explanation = explainWithDevices(frame, secrets, devices);
  // Receivers ignore these bits, but no sender sets them: it is how most payloads give themselves away.
  const hasReservedBits = (parseInt(frame.phyPayload.slice(0, 2), 16) & MHDR_RESERVED_BITS) !== 0;
  if (hasReservedBits && !explanation.micValid) throw notAFrame('its first byte has reserved bits set');
  return explanation;
}
