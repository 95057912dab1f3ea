// What a table's columns are usually called.
import { UsageError } from '../../../domain/errors';

/** Names as `simplify` leaves them, likeliest first. */
const NAMES = {
  time: 'datetime dateandtime dateheure datumzeit fechahora datahora receivedat rxtime time timestamp ts reportedat publishedat createdat gatewaytime gpstime localtime unixtime epoch horodatage zeitstempel zeit uhrzeit heure hora',
  date: 'date day datum fecha jour',
  deveui: 'deveui deviceeui deviceeuigroup enddeviceeui nodeeui hardwareserial eui',
  devaddr: 'devaddr deviceaddr deviceaddress devaddress address addr',
  device:
    'deviceid devid enddeviceid device enddevice nodeid nodeaddr node sensorid sensor mote moteid link gerat appareil dispositivo',
  name: 'devicename devname nodename name',
  fcnt: 'fcnt fcntup uplinkfcnt framecounter framecount framecnt fcount uplinkcounter uplinkcount ulcounter fcounter seqno seqnum seqnumber sequencenumber sequenceno sequence seq counter cnt packetcounter packetnumber packetno packetnum framenumber frameno packetid pktid msgcount messagecount messagecounter messagenumber upcnt count packet zahler compteur contador',
  fport: 'fport port',
  sf: 'sf spreadingfactor spreadfactor spreading spfact sfused sfbw',
  datarate: 'datarate datr dr txdr uldr uplinkdr datarateindex rate',
  bandwidth: 'bandwidth bw',
  codingrate: 'codingrate coderate codr cr',
  frequency: 'frequency freq channelfreq channelfrequency frequenz frequence frecuencia channel',
  rssi: 'rssi gwrssi gatewayrssi uplinkrssi ulrssi rssiul rssiup lrrrssi channelrssi rssic bestrssi maxrssi rssimax rxrssi packetrssi rssimean meanrssi rssiavg avgrssi averagerssi signalstrength rss',
  snr: 'snr lsnr lorasnr gwsnr gatewaysnr uplinksnr ulsnr snrul snrup lrrsnr bestsnr maxsnr snrmax rxsnr packetsnr snrmean meansnr snravg avgsnr averagesnr signaltonoiseratio signaltonoise',
  'rssi-snr': 'rssisnr',
  gateway:
    'gatewayeui gweui gatewayid gwid gtwid gwaddr gatewaymac gateway gw gatewayname gwname lrrid hotspot hotspotname passerelle',
  'gateway-latitude': 'gatewaylatitude gatewaylat gwlatitude gwlat',
  'gateway-longitude': 'gatewaylongitude gatewaylon gatewaylng gwlongitude gwlon gwlng',
  latitude: 'latitude lat gpslat gpslatitude devicelatitude breitengrad latitud',
  longitude: 'longitude lon lng long gpslon gpslng gpslongitude devicelongitude langengrad longitud',
  altitude: 'altitude alt elevation height',
  frame: 'phypayload physicalpayload rawpacket rawpayload rawframe',
  payload: 'frmpayload payloadhex payload data',
  'rx-info': 'rxinfo',
  'tx-info': 'txinfo',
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
  delivery: 'pdr prr delivery deliveryratio deliveryrate packetdeliveryratio successrate',
  loss: 'per plr loss lossrate packetloss packetlossrate packeterrorrate',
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

/** Names that mean the same at the end of a longer title. "Name", "count" or "type" do not. */
const TELLING =
  /^(rssi|l?snr|lorasnr|sf|spreading(factor)?|bandwidth|freq(uency)?|datarate|fcnt(up)?|framecount(er)?|fport|frmpayload|dev(ice)?(eui|addr|id)|devicename|receivedat|time(stamp)?|lat(itude)?|lon(gitude)?|lng|gateway(id|eui|lat.*|lon.*|lng))$/;
/** Words that make a title one about another signal, or about its spread. */
const ELSEWHERE = /^(down(link)?|dl|dn|wifi|wlan|ble|gsm|lte|noise|min|std(ev)?|sd|delta|margin|air|cpu)$/;

/** "RSSI (dBm)" is rssi. So, less surely, are "LoRa RSSI" and a flattened path such as "rx_metadata.0.rssi". */
function rankOf(title: string): { column: Column; rank: number } | undefined {
  const words = wordsOf(title.replace(/\([^)]*\)|\[[^\]]*\]/g, ' '));
  const exact = RANKS.get(simplify(words));
  if (exact !== undefined || words.some((word) => ELSEWHERE.test(word))) return exact;
  const ofGateway = /gateway|\bgw|rx_?(info|metadata)|hotspot/i.test(title);
  const named = words.filter((word) => !UNIT.test(word) && !/^\d+$/.test(word));
  const endings = [3, 2, 1].map((count) => named.slice(-count).join(''));
  const names = endings.flatMap((ending) => (ofGateway ? [`gateway${ending}`, ending] : [ending]));
  const known = RANKS.get(names.find((name) => TELLING.test(name) && RANKS.has(name)) ?? '');
  return known && { column: known.column, rank: known.rank + RANKS.size };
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
    // Whoever says which column tells the devices apart does not want an EUI to overrule it.
    const isOverruled = overrides.device && (known?.column === 'deveui' || known?.column === 'devaddr');
    return isFree && !isOverruled ? [{ ...known, index }] : [];
  });
  const candidates: Candidates = {};
  for (const { column, index } of [...chosen, ...guesses.sort((a, b) => a.rank - b.rank)]) {
    if (index >= 0) (candidates[column as Column] ??= []).push(index);
  }
  return candidates;
}

export function isTotalsTable(columns: Partial<Record<Column, unknown>>): boolean {
  const hasOutcome = ['received', 'lost', 'delivery', 'loss'].some((column) => column in columns);
  return 'sent' in columns && hasOutcome && !('fcnt' in columns);
}

/** Whether these columns say anything about a link. */
export function isUsable(columns: Partial<Record<Column, unknown>>): boolean {
  const hasFrames = ['rssi', 'snr', 'rssi-snr', 'frame', 'rx-info'].some((column) => column in columns);
  return hasFrames || isTotalsTable(columns) || ('fcnt' in columns && Object.keys(columns).length > 1);
}
