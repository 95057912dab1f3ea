// firmware.wasm as a host other than ours meets it.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import t from 'tap';
import loadWabt from 'wabt';
import { Firmware, setupText } from '../../agent/wasm/firmware';
import { wasmBytes } from '../../agent/wasm/load';
import { ABP } from '../support/firmware/board';
import { peerDataFrame } from '../support/lora-packet';
import { root } from '../support/project';

const bytes = wasmBytes('firmware');
const module = new WebAssembly.Module(bytes);

t.test('it is WebAssembly 1.0, with 32-bit integers only and a memory that never grows', async (t) => {
  const wabt = await loadWabt();
  const proposals = Object.fromEntries(Object.keys(wabt.FEATURES).map((name) => [name, false]));
  const read = (wasm) => wabt.readWasm(new Uint8Array(wasm), { ...proposals, check: true });
  const text = read(bytes).toText({});
  t.notMatch(
    text.replace(/^\s*\((data|export|import) .*/gm, ''),
    /\b([fi]64|f32|v128|memory\.\w+|call_indirect|start)\b/,
  );
  t.match(text, /\(memory \(;0;\) 1\)/);
  const later = wabt.parseWat('later.wat', '(module (func (drop (i32.extend8_s (i32.const 0)))))');
  t.throws(() => read(later.toBinary({}).buffer), 'the check refuses what came after 1.0');
});

t.test('the manual names every import and export', async (t) => {
  const manual = readFileSync(join(root, 'docs/host-interface.md'), 'utf8');
  const documented = [...manual.matchAll(/^\| `(\w+)\(/gm)].map(([, name]) => name);
  const functions = [...WebAssembly.Module.imports(module), ...WebAssembly.Module.exports(module)]
    .filter(({ kind }) => kind === 'function')
    .map(({ name }) => name);
  t.same(functions.sort(), documented.sort());
  t.same([...new Set(WebAssembly.Module.imports(module).map((entry) => entry.module))], ['host']);
});

t.test('a survey touches no memory beyond memoryBytes, which is under 4 KB', async (t) => {
  const setup = Buffer.from(`${setupText({ device: ABP, region: 'EU868', pacing: 'lab', gapS: 0 })}start`);
  let transmissions = 0;
  const own = {
    setupByte: (index) => setup[index] ?? 0,
    writeSlot: () => 1,
    transmit: () => transmissions++,
  };
  const host = new Proxy(own, { get: (_, name) => own[name] ?? (() => 0) });
  const { exports: node } = new WebAssembly.Instance(module, { host });
  const beyond = new Uint8Array(node.memory.buffer, node.memoryBytes()).fill(0xa5);
  node.start(0, 1, 0);
  for (let nowMs = 0; nowMs < 1000_000 && node.isBusy(); nowMs += 1000) {
    node.onTransmitted(nowMs, 1);
    node.onReceived(nowMs, 255, 0);
    node.onReceived(nowMs, 0, 0);
  }
  t.same([node.interfaceVersion(), transmissions], [1, 303]);
  t.ok(node.memoryBytes() < 4096 && node.recordBytes() <= 1024);
  t.ok(beyond.every((byte) => byte === 0xa5));
});

t.test('the nodes of one instance do not disturb each other', async (t) => {
  const devices = [0, 1, 2].map((n) => ({ ...ABP, devAddr: `0000000${n}`, nwkSKey: `${n}`.repeat(32) }));
  const sent = [];
  const firmware = new Firmware(
    { transmit: (node, frame) => sent.push([node, Buffer.from(frame).toString('hex')]) },
    3,
  );
  for (const [node, device] of devices.entries())
    firmware.start(node, 0, { setup: setupText({ device, region: 'IN865', transmissions: 2 }) });
  for (const node of [2, 0, 1])
    firmware.send(node, 0, { fPort: 1, payload: Buffer.of(node), sf: 7, confirmed: false });
  for (const event of ['transmitted', 'silence', 'silence'])
    for (const node of [1, 2, 0]) firmware[event](node, 100);
  t.same(
    sent,
    [2, 0, 1, 1, 2, 0].map((node) => [node, peerDataFrame(devices[node], { fCnt: 0, payload: `0${node}` })]),
  );
  t.throws(() => firmware.timer(3, 0), /no node 3 among 3/);
});

t.test('a host that calls back from a callback is told', async (t) => {
  const firmware = new Firmware({ print: () => firmware.timer(0, 0) });
  t.throws(() => firmware.start(0, 0), /may not call the firmware/);
});
