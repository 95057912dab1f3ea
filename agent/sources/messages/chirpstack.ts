// Application events of ChirpStack v4, and of v3 with either JSON marshaler.
import { buildServerUplink } from '../radio';
import { base64AsHex, fieldsOf, hexOf, identifierOf, locationOf, textOf, unsignedOf } from '../values';
import { eventTimeMs, readChirpStackRadio } from './chirpstack-radio';
import { type MessageFormat, otherEvent } from './format';

/** Fields that only status, ack, txack, log, error, location and integration events have. */
const OTHER_EVENT_FIELDS = [
  'margin',
  'batteryLevel',
  'batteryLevelUnavailable',
  'acknowledged',
  'queueItemId',
  'gatewayID',
  'level',
  'error',
  'integrationName',
];

/** ChirpStack writes base64, but some archives of v3 events hold hex, which would also pass for base64. */
function payloadOf(data: unknown): string | null {
  if (typeof data !== 'string') return '';
  const isHex = data.length % 4 !== 0 || (data.length >= 8 && data === data.toLowerCase());
  return (isHex ? hexOf(data) : null) ?? base64AsHex(data);
}

export const readChirpStack: MessageFormat = (event, context) => {
  const device = fieldsOf(event.deviceInfo ?? event);
  const isV4 = device !== event;
  if (isV4 ? !('devEui' in device) : !('devEUI' in event)) return null;
  const devEui = identifierOf(device.devEui ?? device.devEUI, 8);
  const devAddr = identifierOf(event.devAddr, 4);
  const name = textOf(device.deviceName);
  const hasRadio = 'rxInfo' in event || 'txInfo' in event;
  const hasFrame = 'fCnt' in event || 'fPort' in event || 'data' in event;
  if (OTHER_EVENT_FIELDS.some((field) => field in event)) return [otherEvent('ChirpStack')];

  // A join of v3 has radio fields and no frame; one of v4 has neither.
  if (!hasFrame && devEui !== null && devAddr !== null && !(isV4 && hasRadio)) {
    return [{ kind: 'join', timeMs: eventTimeMs(event, context), id: devEui, name, devAddr }];
  }
  if (!hasRadio && (!hasFrame || 'location' in event)) return [otherEvent('ChirpStack')];

  const { modulation, known } = readChirpStackRadio(event, context);
  const position = locationOf(event.object);
  return [
    buildServerUplink(
      modulation,
      Object.assign(known, {
        ...(position && { position }),
        name,
        devEui,
        devAddr,
        fCnt: unsignedOf(event.fCnt ?? 0),
        fPort: unsignedOf(event.fPort ?? 0, 255),
        // v3's default marshaler never says whether a frame was confirmed.
        confirmed:
          isV4 || 'confirmedUplink' in event ? (event.confirmed ?? event.confirmedUplink) === true : null,
        payload: payloadOf(event.data),
      }),
    ),
  ];
};
