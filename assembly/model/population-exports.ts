// The host's calls for populations, in the order that `Population` describes.
import { answer } from './answer';
import { LOWEST_SF, SF_COUNT } from './link-budget';
import { Cell, Zone } from './population/cell';
import { Population } from './population/population';
import { InterSf } from './rejection';
import { Fading, Receiver } from './scenario';

const population = new Population();
const cell = new Cell();
const zones = new StaticArray<Zone>(SF_COUNT);
for (let index = 0; index < SF_COUNT; index++) zones[index] = new Zone();

export function clearPopulation(fading: Fading, sigma: f64, thresholdDb: f64): void {
  population.clear(fading, sigma, thresholdDb);
}

export function addLink(sf: i32, meanSnrDb: f64, framesPerSecond: f64, airtimeS: f64): void {
  population.add(sf, meanSnrDb, framesPerSecond, airtimeS);
}

export function setCell(radiusM: f64, snrAtGatewayDb: f64, alpha: f64, sigma: f64): void {
  cell.set(radiusM, snrAtGatewayDb, alpha, sigma);
}

export function cellSnrAt(distanceM: f64): f64 {
  return cell.medianSnrDb(distanceM);
}

export function addZone(
  sf: i32,
  framesPerSecond: f64,
  airtimeS: f64,
  innerM: f64,
  outerM: f64,
  weakestDb: f64,
  strongestDb: f64,
): f64 {
  const zone = zones[sf - LOWEST_SF];
  zone.innerM = innerM;
  zone.outerM = outerM;
  zone.weakestDb = weakestDb;
  zone.strongestDb = strongestDb;
  return cell.place(zone, population, sf, framesPerSecond, airtimeS);
}

export function closePopulation(): void {
  population.close();
}

export function offerTraffic(
  scale: f64,
  receiver: Receiver,
  channels: f64,
  demodulators: i32,
  matrix: InterSf,
  sameSfMarginDb: f64,
): void {
  population.receiver = receiver;
  population.channels = channels;
  population.demodulators = demodulators;
  population.traffic.matrix = matrix;
  population.traffic.sameSfMarginDb = sameSfMarginDb;
  population.offer(scale);
}

export function exposeFrames(sf: i32, airtimeS: f64): void {
  population.expose(sf, airtimeS);
}

/** A frame is lost to the first of: a weak signal, no free demodulator, a collision. */
function answerOutcome(all: f64, audible: f64, surviving: f64): void {
  const admitted = 1 - population.blocked;
  answer[0] = surviving * admitted;
  answer[1] = Math.max(0, all - audible);
  answer[2] = audible * population.blocked;
  answer[3] = Math.max(0, audible - surviving) * admitted;
}

export function outcomeOfSf(sf: i32): void {
  const group = population.at(sf);
  answerOutcome(1, group.audible.over(group.levels.mass), group.surviving.over(group.levels.mass));
}

export function outcomeOfLink(sf: i32, meanSnrDb: f64): void {
  const group = population.at(sf);
  answerOutcome(1, group.audible.atMean(meanSnrDb), group.surviving.atMean(meanSnrDb));
}

/** The four parts add up to the zone's share of the devices at that distance. */
export function outcomeInZone(sf: i32, distanceM: f64): void {
  const zone = zones[sf - LOWEST_SF];
  const group = population.at(sf);
  answerOutcome(
    cell.shareAt(distanceM, zone, null),
    cell.shareAt(distanceM, zone, group.audible),
    cell.shareAt(distanceM, zone, group.surviving),
  );
}
