// What a table's columns are usually called.
import { UsageError } from '../../../domain/errors';

/** Names as `simplify` leaves them, likeliest first. */
const NAMES = {
  time: 'datetime dateandtime dateheure datumzeit fechahora datahora receivedat rxtime time timestamp ts reportedat publishedat createdat gatewaytime gpstime localtime unixtime epoch horodatage zeitstempel zeit uhrzeit heure hora',
  date: 'date day datum fecha jour',
  deveui: 'deveui deviceeui enddeviceeui nodeeui hardwareserial eui',
  devaddr: 'devaddr deviceaddr deviceaddress devaddress address addr',
  device:
    'deviceid devid enddeviceid device enddevice nodeid nodeaddr node sensorid sensor mote moteid link gerat appareil dispositivo',
  name: 'devicename devname nodename name',
  fcnt: 'fcnt fcntup uplinkfcnt framecounter framecount framecnt fcount uplinkcounter uplinkcount ulcounter fcounter seqno seqnum seqnumber sequencenumber sequenceno sequence seq counter cnt packetcounter packetnumber packetno packetnum framenumber frameno packetid pktid msgcount count zahler compteur contador',
  fport: 'fport port',
  sf: 'sf spreadingfactor spreadfactor spreading spfact sfused sfbw',
  datarate: 'datarate datr dr datarateindex rate',
  bandwidth: 'bandwidth bw',
  codingrate: 'codingrate coderate codr cr',
  frequency: 'frequency freq channelfreq channelfrequency frequenz frequence frecuencia channel',
  rssi: 'rssi gwrssi gatewayrssi uplinkrssi ulrssi rssiul rssiup lrrrssi channelrssi rssic bestrssi maxrssi rssimax rxrssi packetrssi rssimean meanrssi rssiavg avgrssi averagerssi signalstrength rss',
  snr: 'snr lsnr lorasnr gwsnr gatewaysnr uplinksnr ulsnr snrul snrup lrrsnr bestsnr maxsnr snrmax rxsnr packetsnr snrmean meansnr snravg avgsnr averagesnr signaltonoiseratio signaltonoise',
  gateway:
    'gatewayeui gweui gatewayid gwid gtwid gwaddr gatewaymac gateway gw gatewayname gwname lrrid hotspot hotspotname passerelle',
  'gateway-latitude': 'gatewaylatitude gatewaylat gwlatitude gwlat',
  'gateway-longitude': 'gatewaylongitude gatewaylon gatewaylng gwlongitude gwlon gwlng',
  latitude: 'latitude lat gpslat gpslatitude devicelatitude breitengrad latitud',
  longitude: 'longitude lon lng long gpslon gpslng gpslongitude devicelongitude langengrad longitud',
  altitude: 'altitude alt elevation height',
  frame: 'phypayload physicalpayload rawpacket rawpayload rawframe',
  payload: 'frmpayload payloadhex payload data',
  size: 'size framesize framelength packetsize length',
  crc: 'crcstatus crc crcok stat status',
  modulation: 'modulation modu',
  direction: 'direction dir',
  type: 'mtype messagetype frametype packettype type',
  site: 'site siteid sitename location point place spot position',
  distance: 'distance dist distanz distancia',
  sent: 'sent packetssent framessent sentpackets transmitted txpackets txcount tx',
  received: 'received packetsreceived framesreceived receivedpackets rxpackets rxcount delivered success rx',
  lost: 'lost packetslost frameslost lostpackets missed',
} as const;

export type Column = keyof typeof NAMES;
export const COLUMNS = Object.keys(NAMES) as Column[];

/** By column: its title in the file, its number from 1, or "" to leave it out. */
export type ColumnOverrides = Partial<Record<Column, string>>;
/** By column: the indices that may hold it, likeliest first. */
export type Candidates = Partial<Record<Column, number[]>>;

const RANKS = new Map(
  COLUMNS.flatMap((column) =>
    NAMES[column].split(' ').map((name, rank) => [name, { column, rank }] as const),
  ),
);
const UNIT = /^(dbm?|[kmg]?hz|utc|gmt|local|iso|m?s|k?m|met(er|re)s|deg|bytes|hex|value)$/;
const MAX_TITLE_LENGTH = 200;

function wordsOf(title: string): string[] {
  const plain = title
    .normalize('NFKD')
    .replace(/\p{M}/gu, '')
    .replace(/([a-z])(Dbm?|[KM]?Hz|Ms)$/, '$1 $2');
  return plain.toLowerCase().match(/[\p{L}\d]+/gu) ?? [];
}

function simplify(words: string[]): string {
  return words.filter((word) => !UNIT.test(word)).join('');
}

/** "RSSI (dBm)" is rssi. So is a flattened path such as "rx_metadata.0.rssi", though less surely. */
function rankOf(title: string): { column: Column; rank: number } | undefined {
  const bare = title.replace(/\([^)]*\)|\[[^\]]*\]/g, ' ');
  const exact = RANKS.get(simplify(wordsOf(bare)));
  if (exact !== undefined || !/\w[./]\w|__|\]\./.test(title)) return exact;
  const last = simplify(wordsOf(bare.split(/[./]|__/).at(-1) ?? ''));
  const ofGateway = /gateway|rx_?(info|metadata)|hotspot/i.test(title);
  const known = (ofGateway ? RANKS.get(`gateway${last}`) : undefined) ?? RANKS.get(last);
  // A path such as application.name is about something else.
  return known && known.column !== 'name'
    ? { column: known.column, rank: known.rank + RANKS.size }
    : undefined;
}

/** Reads `--column fcnt=Sequence`. */
export function parseColumnOverride(text: string): ColumnOverrides {
  const [, wanted = '', title] = /^([^=]*)=(.*)$/s.exec(text) ?? [];
  const column = COLUMNS.find((known) => known === wanted) ?? rankOf(wanted)?.column;
  if (column === undefined || title === undefined) {
    throw new UsageError(
      `"${text}" is not like fcnt=Sequence; before the = give one of ${COLUMNS.join(', ')}.`,
    );
  }
  return { [column]: title.trim() };
}

/** -1 when the table has no such column. */
export function indexOfTitle(titles: string[], wanted: string): number {
  const exact = titles.indexOf(wanted);
  if (exact >= 0) return exact;
  if (/^\d+$/.test(wanted)) return Number(wanted) <= titles.length ? Number(wanted) - 1 : -1;
  const loose = wordsOf(wanted).join('');
  return loose === '' ? -1 : titles.findIndex((title) => wordsOf(title).join('') === loose);
}

export function findCandidates(titles: string[], overrides: ColumnOverrides = {}): Candidates {
  const chosen = Object.entries(overrides).map(([column, title]) => ({
    column,
    index: indexOfTitle(titles, title),
  }));
  const guesses = titles.flatMap((title, index) => {
    const known = title.length > MAX_TITLE_LENGTH ? undefined : rankOf(title);
    const isFree = known && !chosen.some((one) => one.column === known.column || one.index === index);
    return isFree ? [{ ...known, index }] : [];
  });
  const candidates: Candidates = {};
  for (const { column, index } of [...chosen, ...guesses.sort((a, b) => a.rank - b.rank)]) {
    if (index >= 0) (candidates[column as Column] ??= []).push(index);
  }
  return candidates;
}

export function isTotalsTable(columns: Partial<Record<Column, unknown>>): boolean {
  return 'sent' in columns && ('received' in columns || 'lost' in columns) && !('fcnt' in columns);
}

/** Whether these columns say anything about a link. */
export function isUsable(columns: Partial<Record<Column, unknown>>): boolean {
  const hasFrames = ['rssi', 'snr', 'frame'].some((column) => column in columns);
  return hasFrames || isTotalsTable(columns) || ('fcnt' in columns && Object.keys(columns).length > 1);
}
