// The Node-RED editor in Chromium: each example is imported from the menu, opened node by node, and deployed.
import { mkdirSync, readFileSync, readdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import t from 'tap';
import { freePort, startAgent, watchMqtt } from '../support/agent';
import { launchBrowser } from '../support/browser';
import { abpDevice, startForwarder, uplinkFrame } from '../support/forwarder';
import { eventually, root, scratchFolder } from '../support/project';

const device = abpDevice(1, 'typed in');

/** The progress bar is also hidden before the editor begins to load, so the palette comes first. */
async function loaded(page) {
  await page.locator('.red-ui-palette-node[data-palette-type="chirpmeter-decode"]').waitFor();
  await page.locator('#red-ui-loading-progress').waitFor({ state: 'hidden' });
}

/** An agent whose flow is empty, with its editor open. */
async function openEditor(t, browser) {
  const folder = scratchFolder(t);
  mkdirSync(join(folder, 'data/node-red'), { recursive: true });
  writeFileSync(join(folder, 'data/node-red/flows.json'), '[]');
  const [udpPort, mqttPort] = [await freePort(), await freePort()];
  const agent = await startAgent(t, {
    folder,
    args: ['--udp-port', String(udpPort), '--mqtt-port', String(mqttPort)],
  });
  const page = await browser.newPage({ viewport: { width: 1400, height: 900 } });
  t.teardown(() => page.close());
  const errors = [];
  page.on('pageerror', (error) => errors.push(error.message));
  await page.goto(agent.editor);
  await loaded(page);
  return { agent, page, errors, udpPort, mqttPort };
}

async function importExample(page, name) {
  await page.evaluate("RED.actions.invoke('core:show-examples-import-dialog')");
  const list = page.locator('#red-ui-clipboard-dialog-import-tab-examples');
  const entry = list.getByText(name, { exact: true });
  await list.getByText('chirpmeter', { exact: true }).click();
  await entry.click();
  await page.locator('#red-ui-clipboard-dialog-ok').click();
  await page.waitForFunction("RED.nodes.filterNodes({ type: 'comment' }).length > 0");
  return page.evaluate('RED.nodes.createCompleteNodeSet()');
}

async function edit(page, node, change = async () => undefined) {
  const isConfig = node.z === undefined;
  const [id, type] = [JSON.stringify(node.id), JSON.stringify(node.type)];
  await page.evaluate(
    isConfig ? `RED.editor.editConfig('', ${type}, ${id})` : `RED.editor.edit(RED.nodes.node(${id}))`,
  );
  const done = page.locator(isConfig ? '#node-config-dialog-ok' : '#node-dialog-ok');
  await page.locator(isConfig ? '#node-config-input-name' : '#node-input-name').waitFor();
  await done.hover();
  await change();
  await done.click();
  await done.waitFor({ state: 'detached' });
}

const isValid = (page, { id }) => page.evaluate(`RED.nodes.node(${JSON.stringify(id)}).valid`);

async function deploy(page) {
  await page.locator('#red-ui-header-button-deploy').click();
  await page.getByText('Successfully deployed').first().waitFor();
}

/** Each example is then used as its comment says. */
const USES = {
  async 'standalone-pi'(t, { agent, page, udpPort, mqttPort }, nodes) {
    const config = nodes.find(({ type }) => type === 'chirpmeter-config');
    await edit(page, config, async () => {
      await page.locator('.red-ui-editableList-addButton').click();
      const row = page.locator('.chirpmeter-device');
      for (const [field, value] of Object.entries(device)) await row.locator(`[name=${field}]`).fill(value);
    });
    await deploy(page);
    await page.reload();
    await loaded(page);
    await edit(page, config, async () => {
      t.not(
        await page.locator('[name=nwkSKey]').inputValue(),
        device.nwkSKey,
        'a key does not come back to the editor',
      );
      await page.locator('#node-config-input-target').fill('0.8');
    });
    await deploy(page);
    t.notMatch(await (await agent.get('/flows')).text(), device.nwkSKey, 'nor into the flow');

    await eventually(
      'the flow',
      async () => (await agent.get('health')).ok && (await agent.report()).target === 0.8,
    );
    const mqtt = await watchMqtt(t, `mqtt://127.0.0.1:${mqttPort}`);
    (await startForwarder(t, udpPort)).send(uplinkFrame(device, 0));
    t.match(await eventually('the frame', () => mqtt.on('/up')[0]), {
      payload: { name: 'typed in', payload: '0102' },
    });

    const broker = nodes.find(({ type }) => type === 'chirpmeter-mqtt');
    await edit(page, broker, () => page.locator('#node-input-url').fill('mqtt://me:secret@127.0.0.1'));
    t.notOk(await isValid(page, broker), 'a password in the URL is refused');
  },

  async 'behind-chirpstack'(t, { agent }, _nodes, broker) {
    const mqtt = await watchMqtt(t, broker.mqtt);
    const event = {
      deviceInfo: { devEui: '0102030405060708', deviceName: 'door' },
      fCnt: 4,
      rxInfo: [{ gatewayId: 'aa555a0000000001', rssi: -100, snr: 2 }],
      txInfo: { frequency: 868_100_000, modulation: { lora: { bandwidth: 125_000, spreadingFactor: 9 } } },
    };
    await mqtt.client.publishAsync('application/1/device/0102030405060708/event/up', JSON.stringify(event), {
      retain: true,
    });
    const { devices } = await agent.reportWhen('the event', (report) => report.devices?.length > 0);
    t.match(devices, [{ id: '0102030405060708', name: 'door', sf: { 9: { received: 1, snrMean: 2 } } }]);
  },

  async 'behind-the-things-stack'(t, { agent }) {
    const body = JSON.stringify({
      end_device_ids: { device_id: 'gate', dev_eui: '0102030405060709' },
      uplink_message: {
        rx_metadata: [{ gateway_ids: { gateway_id: 'roof' }, rssi: -99 }],
        settings: {
          frequency: '868300000',
          data_rate: { lora: { bandwidth: 125_000, spreading_factor: 8 } },
        },
      },
    });
    const post = () =>
      fetch(new URL('things-stack', agent.editor), {
        method: 'POST',
        headers: { 'Content-Type': 'application/json' },
        body,
      });
    await eventually('the webhook', async () => (await post()).status === 204);
    const { devices } = await agent.reportWhen('the uplink', (report) => report.devices.length > 0);
    t.match(devices, [{ id: '0102030405060709', sf: { 8: { received: 1, snrMean: 0 } } }]);
  },

  async 'alert-when-delivery-falls'(t, { agent, page, udpPort }) {
    writeFileSync(join(agent.folder, 'devices.json'), JSON.stringify([device]));
    await page.evaluate("RED.actions.invoke('core:show-debug-tab')");
    const alerts = page.locator('.red-ui-debug-msg-payload');
    const gateway = await startForwarder(t, udpPort);
    let fCnt = 0;
    const sendUntil = (wanted, step, radio) =>
      eventually(`an alert ${wanted}`, async () => {
        for (let frame = 0; frame < 5; frame++) gateway.send(uplinkFrame(device, (fCnt += step)), radio);
        return (await alerts.allTextContents()).find((text) => wanted.test(text));
      });
    t.match(await sendUntil(/Works at SF7/, 1, { lsnr: 8 }), /typed in/);
    t.ok(await sendUntil(/typed in \(\w+\): (?!Works)/, 3, { lsnr: -19, datr: 'SF12BW125' }));
  },

  async planning(t, { page }) {
    await page.evaluate("RED.actions.invoke('core:show-debug-tab')");
    await page.evaluate("RED.workspaces.show(RED.nodes.filterNodes({ type: 'inject' })[0].z)");
    await page.locator('.red-ui-flow-node-button-button').first().click();
    await page.locator('.red-ui-debug-msg-payload').first().waitFor();
    t.ok(
      await page
        .getByText('1 computed')
        .waitFor()
        .then(() => true),
    );
  },
};

t.test('the examples', async (t) => {
  const browser = await launchBrowser(t);
  const broker = await startAgent(t);
  const typesSeen = new Set();
  for (const name of readdirSync(join(root, 'examples')).map((file) => file.replace('.json', ''))) {
    await t.test(name, async (t) => {
      const editor = await openEditor(t, browser);
      const { page, agent } = editor;
      const nodes = await importExample(page, name);
      for (const node of nodes.filter(({ type }) => type.startsWith('chirpmeter-'))) {
        typesSeen.add(node.type);
        await edit(page, node);
        t.ok(await isValid(page, node), `${node.type} is valid`);
        t.match(await page.evaluate(`RED.nodes.getNodeHelp(${JSON.stringify(node.type)})`), /<h3>Details/);
      }
      // The examples name real servers; here they get a broker of this test.
      for (const { id } of nodes.filter(({ type }) => type === 'mqtt-broker')) {
        const settings = { broker: '127.0.0.1', port: new URL(broker.mqtt).port, usetls: false };
        await page.evaluate(
          `void Object.assign(RED.nodes.node(${JSON.stringify(id)}), ${JSON.stringify(settings)})`,
        );
      }
      await deploy(page);
      await USES[name](t, editor, nodes, broker);
      t.same(editor.errors, []);
      t.equal(agent.stderr(), '');
    });
  }
  const { nodes } = JSON.parse(readFileSync(join(root, 'package.json'), 'utf8'))['node-red'];
  t.same([...typesSeen].sort(), Object.keys(nodes).sort(), 'every node is in an example');
});
