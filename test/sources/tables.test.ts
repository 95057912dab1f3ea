import t from 'tap';
import { parseColumnOverride } from '../../agent/sources/files/table/columns';
import * as logs from '../support/logs';
import { scratchFolder } from '../support/project';

const { DEV_EUI, GATEWAY, WALK, iso, lines, radioOf, radioOfFrame } = logs;
const folder = scratchFolder(t);
const read = (content, options) => logs.readPaths([logs.writeInto(folder, content)], options);

const TITLES = ['time', 'device', 'fcnt', 'sf', 'frequency', 'rssi', 'snr'];
const cellsOf = (f) => [iso(f.timeMs), 'Café', f.fCnt, f.sf, f.hz / 1e6, f.rssi, f.snr];
const table = (titles = TITLES, cells = cellsOf, separator = ',', frames = WALK) =>
  lines([titles, ...frames.map(cells)].map((row) => row.join(separator)));
const clock = (f) => iso(f.timeMs).slice(11, 16);
const comma = (value) => String(value).replace('.', ',');
const quoted = (value) =>
  `"${(typeof value === 'string' ? value : JSON.stringify(value)).replaceAll('"', '""')}"`;

async function readsTheWalk(t, files, id = 'Café') {
  for (const [name, content] of Object.entries(files)) {
    const { uplinks } = await read(content);
    t.strictSame(
      uplinks.map((uplink) => [uplink.id, uplink.fCnt, ...radioOf(uplink)]),
      WALK.map((f) => [id, f.fCnt, ...radioOfFrame(f)]),
      name,
    );
  }
}

t.test('encodings, separators and layout', async (t) => {
  await readsTheWalk(t, {
    clean: table(),
    'with a mark and CRLF': `\ufeff${table().replaceAll('\n', '\r\n')}`,
    'UTF-16 with tabs': Buffer.from(`\ufeff${table(TITLES, cellsOf, '\t')}`, 'utf16le'),
    'Windows-1252': Buffer.from(table(), 'latin1'),
    'old Mac line ends': table().replaceAll('\n', '\r'),
    'semicolons and decimal commas': table(
      TITLES,
      (f) => cellsOf(f).map((cell, at) => (at > 3 ? comma(cell) : cell)),
      ';',
    ),
    'quoted decimal commas': table(TITLES, (f) =>
      cellsOf(f).map((cell, at) => quoted(at > 3 ? comma(cell) : cell)),
    ),
    'title rows and a sum': `sep=,\nWalk of 14 March,,,\n\n${table()},,,,,,\nAverage,,,,,-103,-6.5\n`,
    'two files joined':
      table(TITLES, cellsOf, ',', WALK.slice(5)) + table(TITLES, cellsOf, ',', WALK.slice(0, 5)),
    'newest first': table(TITLES, cellsOf, ',', WALK.toReversed()),
    'accounting formats': table(TITLES, (f) => [...cellsOf(f).slice(0, 5), `(${-f.rssi})`, `${-f.snr}-`]),
    'no last line end': table().trimEnd(),
    'units and a true minus': table(TITLES, (f) => [
      ...cellsOf(f).slice(0, 3),
      'SF9',
      '868.3 MHz',
      `−${-f.rssi} dBm`,
      `${f.snr} dB`,
    ]),
  });
});

t.test('columns by their usual names', async (t) => {
  const named = (titles) => table(titles.split(','));
  await readsTheWalk(t, {
    spreadsheet: named('Date/Time,Device ID,Frame Count,Spreading Factor,Freq. (MHz),RSSI [dBm],SNR_dB'),
    longer: named('Server time,Node,Uplink FCnt,LoRa SF,TX frequency,Best gateway RSSI,Best gateway SNR'),
    flattened: named(
      'received_at,end_device_ids.device_id,uplink_message.f_cnt,uplink_message.settings.data_rate.lora.spreading_factor,uplink_message.settings.frequency,uplink_message.rx_metadata.0.rssi,uplink_message.rx_metadata.0.snr',
    ),
    Telegraf: named(
      '_time,end_device_ids_device_id,uplink_message_f_cnt,uplink_message_settings_data_rate_lora_spreading_factor,uplink_message_settings_frequency,uplink_message_rx_metadata_0_rssi,uplink_message_rx_metadata_0_snr',
    ),
    decoys: table(['Timestamp', 'Channel', 'Downlink RSSI', ...TITLES], (f) => [
      1_911_976_398 - 97e6 * f.fCnt,
      1,
      -60,
      ...cellsOf(f),
    ]),
    'data rate only': table(TITLES.with(3, 'DR'), (f) => cellsOf(f).with(3, 'DR3')),
  });
});

t.test('dates in many spellings', async (t) => {
  const spellings = {
    'day first': (f) => `14/03/2025 ${clock(f)}`,
    'month first': (f) => `3/14/25 ${clock(f).slice(1)}:00 AM`,
    points: (f) => `14.03.2025 ${clock(f)}:00`,
    'month by name': (f) => `Fri 14 Mar 2025 ${clock(f)} UTC`,
    French: (f) => `14 mars 2025 ${clock(f).replace(':', 'h')}`,
    PostgreSQL: (f) => `2025-03-14 10${clock(f).slice(2)}:00+01`,
    JavaScript: (f) => `Fri Mar 14 2025 10${clock(f).slice(2)}:00 GMT+0100 (Central European Standard Time)`,
    'Unix seconds': (f) => f.timeMs / 1000,
    'Unix nanoseconds': (f) => `${f.timeMs}000000`,
    'spreadsheet days': (f) => f.timeMs / 86_400_000 + 25_569,
  };
  for (const [name, spell] of Object.entries(spellings))
    await readsTheWalk(t, { [name]: table(TITLES, (f) => cellsOf(f).with(0, spell(f))) });
  await readsTheWalk(t, {
    'two columns': table(['Date', ...TITLES], (f) => ['2025-03-14', ...cellsOf(f).with(0, clock(f))]),
  });
});

t.test('what mapping apps and servers export', async (t) => {
  const mapper = (counter) =>
    table(
      'id, time, nodeaddr, gwaddr, modulation, datarate, snr, rssi, freq, fcount, lat, lon, alt'.split(','),
      (f) => [
        f.fCnt,
        iso(f.timeMs),
        'Café',
        GATEWAY,
        'LORA',
        'SF9BW125',
        f.snr,
        f.rssi,
        '868.300',
        counter(f),
        38.66,
        -9.2,
        95,
      ],
      ', ',
      counter(WALK[0]) === 0 ? Array.from({ length: 20 }, (_, fCnt) => logs.frame(fCnt)) : WALK,
    );
  await readsTheWalk(t, { mapper: `${mapper((f) => f.fCnt)}\nNumber of rows dumped: 10\n` });
  const stuck = await read(mapper(() => 0));
  t.equal(stuck.uplinks.length, 20);
  t.hasStrict(stuck.uplinks[19], {
    fCnt: null,
    position: { latitude: 38.66, longitude: -9.2, altitudeM: 95 },
  });
  t.match(stuck.warnings, [/no frame counter/]);

  const stored = (f) => [
    iso(f.timeMs),
    `\\x${DEV_EUI}`,
    3,
    f.fCnt,
    quoted(logs.radioV4(f).rxInfo),
    quoted(logs.radioV4(f).txInfo),
  ];
  await readsTheWalk(
    t,
    { "ChirpStack's event_up": table(['time', 'dev_eui', 'dr', 'f_cnt', 'rx_info', 'tx_info'], stored) },
    DEV_EUI,
  );
});

t.test('util_pkt_logger, with its titles or without', async (t) => {
  const titles =
    '"gateway ID","node MAC","UTC timestamp","us count","frequency","RF chain","RX chain","status","size","modulation","bandwidth","datarate","coderate","RSSI","SNR","payload"';
  const row = (f, status = 'CRC_OK ') =>
    `"${GATEWAY.toUpperCase()}","","${iso(f.timeMs).replace('T', ' ')}",  81234567, ${f.hz},1, 2,"${status}", 16,"LORA",125000,"SF9"   ,"4/5",${f.rssi}, ${f.snr},"${f.phyPayload.toUpperCase().match(/.{8}/g).join('-')}"`;
  const rows = [...WALK.map((f) => row(f)), row(WALK[9], 'CRC_BAD')];
  for (const content of [lines([titles, ...rows]), lines(rows)]) {
    const { uplinks, skipped } = await read(content);
    t.same(
      uplinks.map((uplink) => [uplink.phyPayload, ...radioOf(uplink)]),
      WALK.map((f) => [f.phyPayload, ...radioOfFrame(f)]),
    );
    t.same(skipped, { 'bad-crc': 1 });
  }
});

t.test('a row per gateway makes one frame, however the rows are sorted', async (t) => {
  const far = WALK.map((f) => ({ ...f, gateway: 'far', rssi: -120, snr: -14 }));
  const perGateway = (frames, titles = TITLES) =>
    table([...titles, 'gateway'], (f) => [...cellsOf(f), f.gateway], ',', frames);
  await readsTheWalk(t, {
    'by frame': perGateway(WALK.flatMap((f, index) => [far[index], f])),
    'by gateway': perGateway([...far, ...WALK]),
  });
  const { uplinks } = await read(perGateway([...far, ...WALK], TITLES.with(2, 'note')));
  t.same(
    uplinks.map(({ receptions }) => receptions.map(({ gatewayId }) => gatewayId)),
    WALK.map(() => [GATEWAY, 'far']),
    'also with no counter',
  );
});

t.test('an empty or unreadable cell is unknown, and does not cost its frame', async (t) => {
  const found = await read(
    'fcnt;rssi;snr\n1;null;NULL\n2;N/A;#N/A\n3;;-\n4;0;loud\n1.005;-99;0\n;-99;1\nx;-99;1\n',
  );
  t.strictSame(
    found.uplinks.map(({ fCnt, receptions: [{ rssiDbm, snrDb }] }) => [fCnt, rssiDbm, snrDb]),
    [
      [1, null, null],
      [2, null, null],
      [3, null, null],
      [4, null, null],
      [1005, -99, 0],
    ],
  );
  t.same(found.skipped, { malformed: 1, 'no-counter': 1 });
  t.match(found.warnings.at(-1), /line 5: "loud" in column "snr" is no number/);
  t.match((await read('fcnt,sf,rssi\n1,7,104\n')).warnings, [/"104" in column "rssi" is out of range/]);
  t.match(found.details, /line 8: "x" in column "fcnt"/);
});

t.test('what is ambiguous gets a message that names the cause and the flag', async (t) => {
  const early = table(TITLES, (f) => cellsOf(f).with(0, `03/04/2025 ${clock(f)}`));
  t.match((await read(early)).warnings, [/"03\/04\/2025 09:33" is ambiguous.*--date-order month-first/]);
  const told = await read(early, { dateOrder: 'month-first' });
  t.same([told.warnings, iso(told.uplinks[0].timeMs)], [[], '2025-03-04T09:33:00.000Z']);

  const polish = Buffer.from(table().replaceAll('Café', '\xa3\xf3d\x9f'), 'latin1');
  t.match((await read(polish)).warnings, [/--encoding/]);
  t.equal((await read(polish, { encoding: 'windows-1250' })).uplinks[0].id, 'Łódź');

  await t.rejects(read(table(TITLES, (f) => cellsOf(f).map(comma))), /decimal commas are not quoted/);
  await t.rejects(read('time,fcnt,rssi\n14/03/2025,1,-90\n03/15/2025,2,-90\n'), /line 3.*--date-order/);
  t.match((await read('deveui,fcnt,sf\n"7,03E+15",1,7\n')).warnings, [/rounded by a spreadsheet/]);
});

t.test('flags name the columns', async (t) => {
  const columns = (...flags) => ({ columns: Object.assign({}, ...flags.map(parseColumnOverride)) });
  const content = 'Nr,Pegel,count,C\n7,-99,1,2.5\n9,-98,1,3\n';
  const { uplinks } = await read(content, columns('fcnt=nr', 'RSSI=Pegel', 'snr=4'));
  t.hasStrict(uplinks, [{ fCnt: 7, receptions: [{ rssiDbm: -99, snrDb: 2.5 }] }, { fCnt: 9 }]);
  await t.rejects(read(content, columns('fcnt=Number')), /no column "Number"; it has Nr, Pegel, count, C/);
  t.throws(() => parseColumnOverride('colour=Red'), /give one of time, date/);
});

t.test('totals per site', async (t) => {
  const found = await read(
    'Site;Lat;Lon;Distance (km);SF;Packets sent;Lost;Mean SNR\nQuay;38,66;-9,2;1,25;SF7;50;50;\n;;;;SF12;50;3;-14,5\nBarn;;;0,3;7;50;0;6\nBarn;;;;8;50;51;6\n',
  );
  t.hasStrict(found.observations, [
    { reason: 'malformed', detail: found.details },
    { site: 1, name: 'Barn', distanceM: 300, sf: 7, sent: 50, received: 50 },
    {
      site: 2,
      name: 'Quay',
      distanceM: 1250,
      sf: 7,
      received: 0,
      snrMeanDb: null,
      position: { longitude: -9.2 },
    },
    { site: 2, sf: 12, received: 47, snrMeanDb: -14.5 },
  ]);
  t.match(found.details, /line 5: "51" in column "Lost" is not from 0 to the 50 sent/);
});

t.test('totals with shares in place of counts, or with no column of sites', async (t) => {
  const totals = ({ observations }) => observations.map(({ name, received }) => [name, received]);
  const expected = [
    ['300 m', 49],
    ['1250 m', 10],
  ];
  const tables = [
    ['PDR (%)', '98', '20', []],
    ['Lost', '2%', '80 %', []],
    ['PER', '0.02', '0.8', [/"PER" has no % and was read as fractions of 1/]],
    ['Packet loss', '2', '80', [/read as percentages/]],
  ];
  for (const [title, near, far, warnings] of tables) {
    const found = await read(`Distance,SF,Sent,${title}\n1250,7,50,${far}\n300,7,50,${near}\n`);
    t.same([totals(found), found.warnings.length], [expected, warnings.length], title);
    t.match(found.warnings, warnings);
  }
  t.match((await read('SF,Sent,Received\n7,1,1\n7,2,1\n')).warnings, [
    /added up; if they are running totals/,
  ]);
  t.same(totals(await read('Site,SF,Sent,Lost\n2 m,7,9,1\n2 km,7,9,2\n')), [
    ['2 km', 7],
    ['2 m', 8],
  ]);
});
