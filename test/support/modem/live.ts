// An emulated modem in real time: its UART on a stream, and its radio in range of a gateway of the agent.
import { startForwarder } from '../forwarder';
import { realClock } from './clock';
import { ModemEmulator } from './emulator';

let gateways = 0;

export function attachModem(dialect, input, output = input) {
  const modem = new ModemEmulator({ dialect, clock: realClock, write: (bytes) => output.write(bytes) });
  input.on('data', (bytes) => modem.receive(bytes));
  output.on('error', () => undefined);
  return modem;
}

/** The gateway passes on the frames for which `isHeard` is true, and sends each downlink when it is due. */
export async function attachGateway(t, modem, udpPort, isHeard = () => true) {
  const forwarder = await startForwarder(t, udpPort, { eui: String(++gateways).padStart(16, '0') });
  const nowUs = () => Math.floor(realClock.nowMs * 1000);
  modem.transmitted = (frame) => {
    if (!frame.lorawan || !isHeard(frame)) return;
    const datr = `SF${frame.sf}BW${frame.bandwidthKhz}`;
    forwarder.send(frame.data, { tmst: nowUs(), freq: frame.frequencyHz / 1e6, datr });
  };
  forwarder.socket.on('message', () => {
    for (const { tmst, freq, datr, data } of forwarder.downlinks.splice(0)) {
      const [sf, bandwidthKhz] = datr.match(/\d+/g).map(Number);
      const frame = { frequencyHz: freq * 1e6, sf, bandwidthKhz, data: Buffer.from(data, 'base64') };
      if (tmst > nowUs()) realClock.after((tmst - nowUs()) / 1000, () => modem.hear(frame));
    }
  });
}
