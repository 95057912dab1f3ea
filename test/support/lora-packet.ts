// Frames built and opened by lora-packet, which shares no code with our codec. All in hex.
import loraPacket from 'lora-packet';

const bytes = (hex) => Buffer.from(hex, 'hex');

function bigEndian(value, length) {
  const buffer = Buffer.alloc(length);
  buffer.writeUIntBE(value, 0, length);
  return buffer;
}

const upperHalf = (fCnt) => bigEndian(fCnt >>> 16, 2).reverse();

export function peerDataFrame(session, fields) {
  const { fCnt, fPort = 1, payload = 'c0ffee', fOpts = '', confirmed = false, down = false } = fields;
  const packet = loraPacket.fromFields(
    {
      MType: `${confirmed ? 'Confirmed' : 'Unconfirmed'} Data ${down ? 'Down' : 'Up'}`,
      DevAddr: bytes(session.devAddr),
      FCtrl: { ADR: fields.adr, ADRACKReq: fields.adrAckReq, ACK: fields.ack, FPending: fields.fPending },
      FCnt: bigEndian(fCnt & 0xffff, 2),
      FPort: fPort,
      FOpts: bytes(fOpts),
      payload: bytes(payload),
    },
    bytes(session.appSKey),
    bytes(session.nwkSKey),
    undefined,
    upperHalf(fCnt),
  );
  return packet.getPHYPayload().toString('hex');
}

/** `fCntUpper` is any counter with the right upper half. */
export function peerOpen(session, phyPayload, fCntUpper = 0) {
  const packet = loraPacket.fromWire(bytes(phyPayload));
  const [nwkSKey, appSKey] = [bytes(session.nwkSKey), bytes(session.appSKey)];
  const hasPayload = packet.FRMPayload.length > 0;
  return {
    micValid: loraPacket.verifyMIC(packet, nwkSKey, undefined, upperHalf(fCntUpper)),
    type: packet.getMType(),
    devAddr: packet.DevAddr.toString('hex'),
    fCnt: packet.getFCnt(),
    ack: packet.getFCtrlACK(),
    fPending: packet.getFCtrlFPending(),
    fOpts: packet.FOpts.toString('hex'),
    fPort: packet.getFPort(),
    payload: hasPayload
      ? loraPacket.decrypt(packet, appSKey, nwkSKey, upperHalf(fCntUpper)).toString('hex')
      : '',
  };
}

export function peerJoinRequest({ joinEui, devEui, appKey }, devNonce) {
  const fields = {
    MType: 'Join Request',
    AppEUI: bytes(joinEui),
    DevEUI: bytes(devEui),
    DevNonce: bigEndian(devNonce, 2),
  };
  return loraPacket.fromFields(fields, undefined, undefined, bytes(appKey)).getPHYPayload().toString('hex');
}

export function peerJoinAccept(
  { appKey },
  { joinNonce, netId, devAddr, dlSettings = 0, rxDelay = 1, cfList = '' },
) {
  const fields = {
    MType: 'Join Accept',
    AppNonce: bigEndian(joinNonce, 3),
    NetID: bytes(netId),
    DevAddr: bytes(devAddr),
    DLSettings: bigEndian(dlSettings, 1),
    RxDelay: bigEndian(rxDelay, 1),
    CFList: bytes(cfList),
  };
  const packet = loraPacket.fromFields(fields, undefined, undefined, bytes(appKey));
  return `20${packet.MACPayloadWithMIC.toString('hex')}`;
}

/** What a device makes of a join accept: its fields and the session. */
export function peerOpenAccept({ appKey }, phyPayload, devNonce) {
  const packet = loraPacket.fromWire(
    loraPacket.decryptJoinAccept(loraPacket.fromWire(bytes(phyPayload)), bytes(appKey)),
  );
  const keys = loraPacket.generateSessionKeys(
    bytes(appKey),
    packet.NetID,
    packet.AppNonce,
    bigEndian(devNonce, 2),
  );
  return {
    micValid: loraPacket.verifyMIC(packet, undefined, bytes(appKey)),
    joinNonce: packet.AppNonce.readUIntBE(0, 3),
    netId: packet.NetID.toString('hex'),
    devAddr: packet.DevAddr.toString('hex'),
    dlSettings: packet.DLSettings[0],
    rxDelay: packet.RxDelay[0],
    cfList: packet.CFList.toString('hex'),
    nwkSKey: keys.NwkSKey.toString('hex'),
    appSKey: keys.AppSKey.toString('hex'),
  };
}
