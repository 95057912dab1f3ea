import {
  type JoinAccept,
  type JoinRequest,
  type JoinRequestFields,
  MIC_BYTES,
  type SessionKeys,
  decryptJoinAccept,
  deriveSessionKeys,
  hasValidJoinMic,
  joinMicOf,
  readJoinAccept,
  reverseHex,
} from '../../wasm/lorawan';
import { type Explanation, type Secrets, unexplained } from './explanation';

export type JoinRequestExplanation = Explanation & JoinRequestFields;

export interface JoinAcceptExplanation
  extends Explanation, Omit<JoinAccept, 'devAddr'>, Partial<SessionKeys> {
  decrypted: string;
  /** The two bytes as sent, which is how other tools show them. */
  dlSettings: number;
  rxDelay: number;
  /** The channels that a CFList adds. */
  cfListHz: number[];
  /** The channels that a CFList leaves on, in US915 and AU915. */
  cfListChannels: number[];
}

const DL_SETTINGS_AT = 11;
const RX_DELAY_AT = 12;

function wrongMicHint(reversedFits: boolean): string {
  return reversedFits
    ? 'The MIC verifies with the AppKey in reversed byte order; keys are written most significant byte first.'
    : 'The MIC is wrong: check the AppKey.';
}

export function explainJoinRequest(request: JoinRequest, { appKey }: Secrets): JoinRequestExplanation {
  const { phyPayload, joinEui, devEui, devNonce } = request;
  const common = { ...unexplained('join-request', phyPayload), joinEui, devEui, devNonce };
  if (appKey === undefined) return { ...common, hints: ['The MIC can be checked with --app-key.'] };
  const micValid = hasValidJoinMic(request, appKey);
  const hints = micValid ? [] : [wrongMicHint(hasValidJoinMic(request, reverseHex(appKey)))];
  return { ...common, micValid, computedMic: joinMicOf(phyPayload, appKey), hints };
}

function readCfList(cfList: string): Pick<JoinAcceptExplanation, 'cfListHz' | 'cfListChannels'> {
  const bytes = Buffer.from(cfList, 'hex');
  const type = bytes.at(-1);
  const frequencies = type === 0 ? [0, 3, 6, 9, 12].map((at) => 100 * bytes.readUIntLE(at, 3)) : [];
  const channels = Array.from({ length: type === 1 ? 80 : 0 }, (_, channel) => channel);
  return {
    cfListHz: frequencies.filter((frequencyHz) => frequencyHz > 0),
    cfListChannels: channels.filter((channel) => (bytes.readUInt8(channel >> 3) >> (channel % 8)) & 1),
  };
}

/** Servers log an accept either as it was sent or in clear. */
function inClear(phyPayload: string, appKey: string): string | null {
  return phyPayload.endsWith(joinMicOf(phyPayload, appKey))
    ? phyPayload
    : decryptJoinAccept(phyPayload, appKey);
}

export function explainJoinAccept(
  phyPayload: string,
  { appKey, devNonce }: Secrets,
): Explanation | JoinAcceptExplanation {
  const sealed = { ...unexplained('join-accept', phyPayload), mic: null };
  if (appKey === undefined)
    return { ...sealed, hints: ['A join accept is encrypted whole; it can be read with --app-key.'] };
  const decrypted = inClear(phyPayload, appKey);
  if (decrypted === null) {
    return {
      ...sealed,
      micValid: false,
      hints: [wrongMicHint(inClear(phyPayload, reverseHex(appKey)) !== null)],
    };
  }
  const accept = readJoinAccept(decrypted);
  const bytes = Buffer.from(decrypted, 'hex');
  const mic = decrypted.slice(-2 * MIC_BYTES);
  return {
    ...sealed,
    micValid: true,
    mic,
    computedMic: mic,
    decrypted,
    dlSettings: bytes.readUInt8(DL_SETTINGS_AT),
    rxDelay: bytes.readUInt8(RX_DELAY_AT),
    ...accept,
    ...readCfList(accept.cfList),
    ...(devNonce !== undefined && deriveSessionKeys(accept, devNonce, appKey)),
  };
}
