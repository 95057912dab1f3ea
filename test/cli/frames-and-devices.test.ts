import { statSync } from 'node:fs';
import { join } from 'node:path';
import t from 'tap';
import { peerDataFrame } from '../support/lora-packet';
import { ROOF, WALKER } from '../support/network';
import { chirpmeter, chirpmeterJson, scratchFolder } from '../support/project';

function refuses(t, args, status, message, options) {
  const result = chirpmeter(args, options);
  t.match(result, { status, stderr: message }, args.slice(0, 3).join(' '));
  t.match(result.stderr, /^chirpmeter: .*\n$/, 'in one line');
  t.notMatch(result.stderr, /[0-9a-f]{30}/i, 'without a key');
}

t.test('airtime', async (t) => {
  t.equal(
    chirpmeterJson(['airtime', '--sf', '12', '--bandwidth', '125', '--coding-rate', '4/7', '--bytes', '24'])
      .airtimeMs,
    1810.432,
  );
  t.match(
    chirpmeter(['airtime', '--sf', 'SF7', '--app-bytes', '40', '--power', '-2']).stdout,
    /53 bytes for the whole frame, 40 of them application payload[^]*-2.00 dBm EIRP/,
  );
  t.match(chirpmeter(['airtime', '--sf', '12', '--bytes', '255']), {
    status: 0,
    stdout: /9019.392 ms/,
    stderr: /at most 51 bytes/,
  });
  refuses(t, ['airtime', '--region', 'US915', '--sf', '10', '--app-bytes', '12'], 1, /at most 11 bytes/);
  refuses(t, ['airtime', '--sf', '7'], 2, /--app-bytes/);
  refuses(t, ['airtime', '--sf', '7', '--bytes', '9', '--bandwidth', '125000'], 2, /in kHz/);
});

t.test('decode', async (t) => {
  const frame = peerDataFrame(WALKER, { fCnt: 65_537, fPort: 2, payload: '6869', fOpts: '02' });
  const keys = ['--nwk-s-key', WALKER.nwkSKey.toUpperCase(), '--app-s-key', `0x${WALKER.appSKey}`];
  t.hasStrict(chirpmeterJson(['decode', frame, ...keys, '--fcnt', '65537']), {
    type: 'unconfirmed-up',
    devAddr: '26011f2a',
    fCnt: 65_537,
    fPort: 2,
    micValid: true,
    payload: '6869',
    macCommands: [{ name: 'LinkCheckReq' }],
  });
  t.match(
    chirpmeter(['decode', ...frame.match(/../g), ...keys]).stdout,
    /As text +hi\nMAC command +LinkCheckReq\nMIC +\w{8}, valid/,
  );
  t.equal(chirpmeterJson(['decode', '-', ...keys], { input: `${frame}\r\n` }).payload, '6869');
  refuses(t, ['decode', frame, WALKER.nwkSKey], 2, /one frame at a time/);
  refuses(t, ['decode', '-'], 2, /one frame at a time/, { input: `${frame}\n${frame}\n` });
  refuses(t, ['decode', '6869'], 1, /not a LoRaWAN frame/);
  refuses(
    t,
    ['decode', frame, '--nwk-s-key', WALKER.nwkSKey.slice(1)],
    2,
    /--nwk-s-key must be 32 hex digits, not 31/,
  );
});

t.test('devices', async (t) => {
  const options = { cwd: scratchFolder(t) };
  const run = (...args) => chirpmeter(['devices', ...args], options);
  const printed = [
    run('add', 'walker'),
    run(
      'add',
      'roof',
      '--dev-eui',
      ROOF.devEui,
      '--join-eui',
      ROOF.joinEui,
      '--app-key',
      ROOF.appKey,
      '--json',
    ),
    run('list'),
  ];
  t.same(
    printed.map(({ status }) => status),
    [0, 0, 0],
  );
  t.notMatch(JSON.stringify(printed), /[0-9a-f]{32}/i, 'add and list print no key');
  t.equal(statSync(join(options.cwd, 'devices.json')).mode & 0o777, 0o600);

  const walker = chirpmeterJson(['devices', 'keys', 'walker'], options);
  const decoded = chirpmeterJson(
    ['decode', peerDataFrame(walker, { fCnt: 1 }), '--devices', 'devices.json'],
    options,
  );
  t.has(decoded, { name: 'walker', micValid: true }, 'the keys shown are the keys used');

  refuses(t, ['devices', 'add', 'walker'], 1, /already/, options);
  refuses(t, ['devices', 'add', 'half', '--nwk-s-key', WALKER.nwkSKey], 2, /Give all of/, options);
  refuses(t, ['devices', 'remove', 'nobody'], 1, /choose from walker, roof/, options);
  t.equal(run('remove', 'walker').status, 0);
  t.strictSame(chirpmeterJson(['devices', 'list', '--devices', join(options.cwd, 'devices.json')]), [
    {
      id: ROOF.devEui,
      name: 'roof',
      activation: 'OTAA',
      devAddr: null,
      devEui: ROOF.devEui,
      joinEui: ROOF.joinEui,
      allowRestarts: false,
    },
  ]);
});
