// Uplinks of Basics Station's LNS protocol. A frame arrives as its fields, and is put together again here.
import { type Observation, type Skipped, skipped } from '../../domain/observation';
import type { Uplink } from '../../domain/uplink';
import { reverseHex } from '../../wasm/lorawan';
import { buildUplink, frequencyHzOf, modulationOfDataRate, receptionOf } from '../radio';
import { believedTimeMs, timeMsOf } from '../time';
import { type Fields, fieldsOf, hexIdentifierOf, hexOf, numberIn } from '../values';
import { DOWNLINK, type MessageContext, type MessageFormat, otherEvent, overheardDownlink } from './format';

const OTHER_TYPES = ['version', 'router_config', 'timesync', 'rejoin', 'propdf', 'alarm', 'rmtsh', 'runcmd'];
const DOWNLINK_TYPES = ['dntxed', 'dnsched', 'dndf'];

/** An EUI in hex or in ID6 form, which shortens it as IPv6 does: "b827:ebff:fe61:51b5", "1::2". */
export function stationEuiOf(value: unknown): string | null {
  const isId6 = typeof value === 'string' && /^([0-9a-f]{0,4}:){2,4}[0-9a-f]{0,4}$/i.test(value);
  if (!isId6) return hexIdentifierOf(value, 8);
  const [before = [], after, ...more] = value.split('::').map((half) => (half === '' ? [] : half.split(':')));
  const zeros =
    after === undefined ? [] : Array<string>(Math.max(1, 4 - before.length - after.length)).fill('0');
  const groups = [...before, ...zeros, ...(after ?? [])];
  if (groups.length !== 4 || groups.includes('') || more.length > 0) return null;
  return groups.map((group) => group.padStart(4, '0').toLowerCase()).join('');
}

/** Stations write four-byte fields as signed numbers. */
function littleEndianHex(value: unknown, bytes: 1 | 2 | 4): string | null {
  const number = numberIn(value, bytes === 4 ? -(2 ** 31) : 0, 256 ** bytes - 1);
  if (number === null || !Number.isInteger(number)) return null;
  return reverseHex((number >>> 0).toString(16).padStart(2 * bytes, '0'));
}

function euiOnAir(value: unknown): string | null {
  const eui = stationEuiOf(value);
  return eui && reverseHex(eui);
}

/** The hex of each field, in the order on air. */
function fieldsOnAir(message: Fields): Record<string, string | null> {
  const MHdr = littleEndianHex(message.MHdr, 1);
  const MIC = littleEndianHex(message.MIC, 4);
  if (message.msgtype === 'jreq') {
    return {
      MHdr,
      JoinEui: euiOnAir(message.JoinEui ?? message.JoinEUI),
      DevEui: euiOnAir(message.DevEui ?? message.DevEUI),
      DevNonce: littleEndianHex(message.DevNonce, 2),
      MIC,
    };
  }
  return {
    MHdr,
    DevAddr: littleEndianHex(message.DevAddr, 4),
    FCtrl: littleEndianHex(message.FCtrl, 1),
    FCnt: littleEndianHex(message.FCnt, 2),
    FOpts: hexOf(message.FOpts ?? ''),
    FPort: (message.FPort ?? -1) === -1 ? '' : littleEndianHex(message.FPort, 1),
    FRMPayload: hexOf(message.FRMPayload ?? ''),
    MIC,
  };
}

function readFrame(message: Fields, { region, gatewayId, arrivalMs }: MessageContext): Uplink | Skipped {
  const fields = Object.entries(fieldsOnAir(message));
  const invalid = fields.find(([, hex]) => hex === null);
  if (invalid) return skipped('malformed', `A Basics Station uplink has no valid ${invalid[0]}.`);
  const info = fieldsOf(message.upinfo);
  const frequencyHz = frequencyHzOf(message.Freq);
  return buildUplink(modulationOfDataRate(message.DR, frequencyHz, region), {
    timeMs: believedTimeMs(timeMsOf(info.rxtime), arrivalMs),
    frequencyHz,
    receptions: [receptionOf(gatewayId ?? null, null, info.rssi, info.snr)],
    phyPayload: fields.map(([, hex]) => hex).join(''),
  });
}

export const readBasicsStation: MessageFormat = (message, context): Observation[] | null => {
  const { msgtype } = message;
  if (typeof msgtype !== 'string') return null;
  if (msgtype === 'updf' || msgtype === 'jreq') return [readFrame(message, context)];
  if (msgtype === 'dnmsg') return [overheardDownlink(hexOf(message.pdu), context.arrivalMs)];
  if (DOWNLINK_TYPES.includes(msgtype)) return [DOWNLINK];
  return OTHER_TYPES.includes(msgtype) ? [otherEvent('Basics Station')] : null;
};
