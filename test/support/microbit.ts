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
const SLOTS = 254 * 1024;
const SLOTS_BYTES = 2048;
const PAINT = 0xa5;
/** The processor's own eight words, and one to align them. */
const INTERRUPT_FRAME_BYTES = 36;
const BUTTON_PINS = { A: 17, B: 26 };
const SOCKETS = ['serial', 'qtest', 'qmp'];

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

/** Sends a line, and returns the first line of the answer that fits `wanted`. */
function dialogue(socket) {
  const lines = createInterface({ input: socket })[Symbol.asyncIterator]();
  return async (question, wanted) => {
    socket.write(`${question}\n`);
    for (;;) {
      const { value, done } = await lines.next();
      if (done || /^FAIL|"error"/.test(value)) throw new Error(`QEMU answered ${question} with ${value}`);
      if (wanted.test(value)) return value;
    }
  };
}

/** Boots `image`, an .elf or a .hex, on RAM that is painted so that the stack leaves a mark. */
export async function bootMicrobit(t, image) {
  const folder = scratchFolder(t);
  const paintPath = join(folder, 'paint');
  writeFileSync(paintPath, Buffer.alloc(16 * 1024, PAINT));
  const listeners = await Promise.all(SOCKETS.map((name) => listener(t, join(folder, name))));
  const qemu = startProcess(t, requireTool('qemu-system-arm'), [
    ...'-M microbit -accel tcg -display none -monitor none -qtest-log none'.split(' '),
    ...SOCKETS.flatMap((name) => [`-${name}`, `unix:${join(folder, name)}`]),
    ...['-device', `loader,file=${paintPath},addr=${RAM},force-raw=on`],
    ...['-device', `loader,file=${image}`],
  ]);
  const sockets = await Promise.race([
    Promise.all(listeners.map(({ connected }) => connected)),
    qemu.exited.then(() => null),
  ]);
  if (sockets === null) throw new Error(`QEMU ended: ${qemu.stderr()}`);
  const [uart, ...others] = sockets;
  const [qtest, qmp] = others.map(dialogue);
  const control = (execute, wanted = /"return"/) => qmp(JSON.stringify({ execute }), wanted);
  const read = async (address, length) =>
    Buffer.from((await qtest(`read ${address} ${length}`, /^OK/)).slice('OK 0x'.length), 'hex');
  const hold = (button, down) =>
    qtest(`set_irq_in /machine/nrf51 unnamed-gpio-in ${BUTTON_PINS[button]} ${down ? 0 : 1}`, /^OK/);
  await control('qmp_capabilities');
  return {
    uart,
    hold,
    async press(button) {
      await hold(button, true);
      await sleep(500);
      await hold(button, false);
    },
    /** As the reset button does: flash is kept. QEMU lets go of all pins at a reset. */
    async reset({ holding } = {}) {
      await control('stop', /"STOP"/);
      await control('system_reset', /"RESET"/);
      if (holding) await hold(holding, true);
      await control('cont', /"RESUME"/);
    },
    savedState: () => read(SLOTS, SLOTS_BYTES),
    async stackUsed(reserved) {
      return reserved - (await read(RAM, reserved)).findIndex((byte) => byte !== PAINT);
    },
  };
}
