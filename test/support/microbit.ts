// The micro:bit image in QEMU, with its UART on a socket and its buttons and RAM reached through qtest.
import { execFileSync } from 'node:child_process';
import { once } from 'node:events';
import { writeFileSync } from 'node:fs';
import { createServer } from 'node:net';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import { setTimeout as sleep } from 'node:timers/promises';
import { startProcess } from './agent';
import { requireTool, scratchFolder } from './project';

const RAM = 0x2000_0000;
const PAINT = 0xa5;
/** The processor's own eight words, and one to align them. */
const INTERRUPT_FRAME_BYTES = 36;
export const BUTTON_PINS = { A: 17, B: 26 };

const tool = (name, ...args) =>
  execFileSync(requireTool(`arm-none-eabi-${name}`), args, { encoding: 'utf8', maxBuffer: 1 << 26 });

/** The deepest stack that any chain of calls could need, with an interrupt on top. */
function worstStackBytes(elf) {
  const functions = new Map();
  for (const [, name, body] of tool('objdump', '-d', elf).matchAll(/^\w+ <(.+)>:\n([^]*?)\n$/gm)) {
    if (/\tblx\t|\tadd\tsp, r/.test(body)) throw new Error(`The stack of ${name} cannot be bounded`);
    const pushed = [...body.matchAll(/\tpush\t\{(.*)\}/g)].map(([, list]) => 4 * list.split(',').length);
    const reserved = [...body.matchAll(/\tsub\tsp, #(\d+)/g)].map(([, bytes]) => Number(bytes));
    const callees = [...body.matchAll(/\t(?:bl|b\.n)\t\w+ <([^+>]+)>/g)].map(([, callee]) => callee);
    functions.set(name, {
      bytes: [...pushed, ...reserved].reduce((sum, bytes) => sum + bytes, 0),
      callees: new Set(callees.filter((callee) => callee !== name)),
    });
  }
  const depth = (name) => {
    const found = functions.get(name);
    return (found.depth ??= found.bytes + Math.max(0, ...[...found.callees].map(depth)));
  };
  return (
    depth('on_reset') + INTERRUPT_FRAME_BYTES + Math.max(depth('uart_interrupt'), depth('timer_interrupt'))
  );
}

/** In bytes. `ram` includes `stackReserved`. */
export function imageSizes(elf) {
  const listing = tool('size', '-A', elf);
  const size = (section) => Number(new RegExp(`^\\.${section} +(\\d+)`, 'm').exec(listing)?.[1] ?? 0);
  return {
    flash: size('text') + size('data'),
    ram: size('data') + size('bss') + size('stack'),
    stackReserved: size('stack'),
    stackWorst: worstStackBytes(elf),
  };
}

async function listener(t, path) {
  const server = createServer().listen(path);
  t.teardown(() => server.close());
  await once(server, 'listening');
  return { connected: once(server, 'connection').then(([socket]) => socket.on('error', () => undefined)) };
}

/** Boots `image`, an .elf or a .hex, on RAM that is painted so that the stack leaves a mark. */
export async function bootMicrobit(t, image) {
  const folder = scratchFolder(t);
  const [uartPath, qtestPath, paintPath] = ['uart', 'qtest', 'paint'].map((name) => join(folder, name));
  writeFileSync(paintPath, Buffer.alloc(16 * 1024, PAINT));
  const listeners = [await listener(t, uartPath), await listener(t, qtestPath)];
  const qemu = startProcess(t, requireTool('qemu-system-arm'), [
    ...'-M microbit -accel tcg -display none -monitor none -qtest-log none'.split(' '),
    `-serial`,
    `unix:${uartPath}`,
    `-qtest`,
    `unix:${qtestPath}`,
    `-device`,
    `loader,file=${paintPath},addr=${RAM},force-raw=on`,
    `-device`,
    `loader,file=${image}`,
  ]);
  const sockets = await Promise.race([
    Promise.all(listeners.map(({ connected }) => connected)),
    qemu.exited.then(() => null),
  ]);
  if (sockets === null) throw new Error(`QEMU ended: ${qemu.stderr()}`);
  const [uart, qtest] = sockets;
  const answers = createInterface({ input: qtest })[Symbol.asyncIterator]();
  const ask = async (command) => {
    qtest.write(`${command}\n`);
    const { value } = await answers.next();
    if (!value?.startsWith('OK')) throw new Error(`qtest answered "${command}" with ${value}`);
    return value.slice(3);
  };
  const hold = (button, down) =>
    ask(`set_irq_in /machine/nrf51 unnamed-gpio-in ${BUTTON_PINS[button]} ${down ? 0 : 1}`);
  return {
    uart,
    hold,
    async press(button) {
      await hold(button, true);
      await sleep(500);
      await hold(button, false);
    },
    /** As the reset button does: flash is kept. */
    reset: () => ask('writel 0xe000ed0c 0x05fa0004'),
    async stackUsed(reserved) {
      const stack = Buffer.from((await ask(`read ${RAM} ${reserved}`)).slice(2), 'hex');
      return reserved - stack.findIndex((byte) => byte !== PAINT);
    },
  };
}
