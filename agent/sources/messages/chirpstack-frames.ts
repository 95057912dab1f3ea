// What the "LoRaWAN frames" tab of ChirpStack's console downloads: frames taken apart, and not decrypted.
import { buildUplink } from '../radio';
import { fieldsOf, hexIdentifierOf, isFields, textOf, unsignedOf } from '../values';
import { readChirpStackRadio } from './chirpstack-radio';
import { DOWNLINK, type MessageFormat, otherEvent } from './format';

export const readChirpStackFrames: MessageFormat = (record, context) => {
  const frame = record.phy_payload ?? record.phyPayload;
  if (!isFields(frame) || !isFields(frame.mhdr)) return null;
  const type = textOf(frame.mhdr.m_type ?? frame.mhdr.f_type ?? frame.mhdr.mType) ?? '';
  if (/Down|Accept/.test(type)) return [DOWNLINK];
  const body = fieldsOf(frame.payload ?? frame.macPayload);
  const header = fieldsOf(body.fhdr);
  const devAddr = hexIdentifierOf(header.devaddr ?? header.devAddr, 4);
  if (devAddr === null) return [otherEvent('ChirpStack')];

  const radio = fieldsOf(record.uplinkMetaData ?? record);
  const { modulation, known } = readChirpStackRadio(
    {
      rxInfo: radio.rx_info ?? radio.rxInfo,
      txInfo: radio.tx_info ?? radio.txInfo,
      time: record.publishedAt,
    },
    context,
  );
  return [
    buildUplink(
      modulation,
      Object.assign(known, {
        id: devAddr,
        devAddr,
        fCnt: unsignedOf(header.f_cnt ?? header.fCnt),
        fPort: unsignedOf(body.f_port ?? body.fPort, 255),
        confirmed: type.startsWith('Confirmed'),
      }),
    ),
  ];
};
