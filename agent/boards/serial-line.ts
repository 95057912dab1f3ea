// Opens a serial port, and says in a user's terms why it would not open.
import { SerialPort } from 'serialport';
import { UserError, messageOf } from '../domain/errors';

export type { SerialPort } from 'serialport';

const CAUSES: [sign: RegExp, cause: string][] = [
  [/no such file|not found/i, 'there is no such port; look for /dev/ttyUSB0, /dev/cu.usbserial-* or COM3'],
  [/permission denied/i, 'permission denied; on Linux, join the group dialout and log in again'],
  [/lock|busy|access denied|temporarily unavailable/i, 'another program is using it; close that first'],
  [/ioctl|directory|not a t/i, 'it is not a serial port; check the path'],
];

export function openSerialLine(path: string, baudRate: number): Promise<SerialPort> {
  return new Promise((resolve, reject) => {
    const port = new SerialPort({ path, baudRate }, (error) => {
      if (!error) return resolve(port);
      const message = messageOf(error).replace(path, '');
      const cause = CAUSES.find(([sign]) => sign.test(message))?.[1] ?? message;
      reject(new UserError(`Cannot open ${path}: ${cause}.`));
    });
  });
}
