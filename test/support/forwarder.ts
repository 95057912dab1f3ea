// A packet forwarder and ABP devices for tests of the agent. Frames come from lora-packet, not from our codec.
import { createSocket } from 'node:dgram';
import { once } from 'node:events';
import loraPacket from 'lora-packet';

export function abpDevice(number, name = `device-${number}`) {
  const hex = (value, digits) => value.toString(16).padStart(digits, '0');
  return {
    name,
    devAddr: hex(0x26000000 + number, 8),
    nwkSKey: `a1b2c3d4${hex(number, 24)}`,
    appSKey: `e5f60718${hex(number, 24)}`,
  };
}

const bytes = (hex) => Buffer.from(hex, 'hex');

export function uplinkFrame(device, fCnt, { confirmed = false, payload = '0102', fPort = 1 } = {}) {
  const fields = {
    MType: confirmed ? 'Confirmed Data Up' : 'Unconfirmed Data Up',
    DevAddr: bytes(device.devAddr),
    FCnt: fCnt,
    FPort: fPort,
    payload: bytes(payload),
  };
  return loraPacket.fromFields(fields, bytes(device.appSKey), bytes(device.nwkSKey)).getPHYPayload();
}

export function readDownlink(device, txpk) {
  const packet = loraPacket.fromWire(Buffer.from(txpk.data, 'base64'));
  return {
    fCnt: packet.getFCnt(),
    ack: packet.getFCtrlACK(),
    fPort: packet.getFPort(),
    micValid: loraPacket.verifyMIC(packet, bytes(device.nwkSKey)),
    payload: packet.FRMPayload?.length
      ? loraPacket.decrypt(packet, bytes(device.appSKey), bytes(device.nwkSKey)).toString('hex')
      : '',
  };
}

export function rxpk(frame, fields = {}) {
  const radio = { freq: 868.1, stat: 1, modu: 'LORA', datr: 'SF7BW125', codr: '4/5', rssi: -90, lsnr: 5 };
  return {
    tmst: Math.floor(performance.now() * 1000) % 2 ** 32,
    ...radio,
    size: frame.length,
    data: frame.toString('base64'),
    ...fields,
  };
}

export async function startForwarder(t, port, { eui = 'aa555a0000000001', txError = 'NONE' } = {}) {
  const socket = createSocket({ type: 'udp4', recvBufferSize: 1 << 22 });
  socket.connect(port, '127.0.0.1');
  await once(socket, 'connect');
  t.teardown(() => socket.close());
  // A killed agent answers with an ICMP error.
  socket.on('error', () => undefined);

  const datagram = (type, token, body = '') =>
    Buffer.concat([Buffer.from([2, ...token, type]), bytes(eui), Buffer.from(body)]);
  const forwarder = {
    socket,
    downlinks: [],
    acknowledged: 0,
    sendRaw: (data) => socket.send(data),
    push: (body) => socket.send(datagram(0, [0, 1], typeof body === 'string' ? body : JSON.stringify(body))),
    send: (frame, fields) => forwarder.push({ rxpk: [rxpk(frame, fields)] }),
  };
  socket.on('message', (message) => {
    if (message[3] === 1) forwarder.acknowledged++;
    if (message[3] !== 3) return;
    forwarder.downlinks.push({ ...JSON.parse(message.subarray(4)).txpk, arrivedMs: performance.now() });
    socket.send(datagram(5, message.subarray(1, 3), JSON.stringify({ txpk_ack: { error: txError } })));
  });
  socket.send(datagram(2, [0, 2]));
  return forwarder;
}
