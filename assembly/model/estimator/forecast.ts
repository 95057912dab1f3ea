// From weighed candidates to delivery at each SF.
//
// The fitted law is only the centre of a Dirichlet process. Each frame sent is asked whether it would
// have arrived at the other SF: a received frame answers through its reading, a lost one through the
// candidate. Few frames leave the fitted law in charge; many overrule it, whatever the true law is.
import { SF_COUNT } from '../link-budget';
import { clamp, normalCdf } from '../special';
import { Candidate } from './candidate';
import { Link } from './link';
import { candidates, trust, unexplainedShares, weights } from './posterior';
import { Vector, vectors } from './vector';

const DRAWS: i32 = 200;
/** Coprime with DRAWS and near its golden section, so that noise and candidate vary independently. */
const SHUFFLE: i32 = 77;
/** An SF's own count overrules the other SFs' once it is this many variances from the fit. */
const MISFIT: f64 = 4;
/** Nearer than this to 0 or 1, an interval's end is no different from it. */
const CERTAIN: f64 = 0.002;
/** A link that drifts is predicted for this many frames from now. */
const FRAMES_AHEAD: f64 = 50;

function normalQuantile(share: f64): f64 {
  let z: f64 = 0;
  for (let step: f64 = 2; step > 1e-4; step /= 2) z += normalCdf(z) < share ? step : -step;
  return z;
}

const noise = new Vector(DRAWS);
for (let draw = 0; draw < DRAWS; draw++)
  noise.set(draw, normalQuantile((((draw * SHUFFLE) % DRAWS) + 0.5) / DRAWS));

/** By SF, DRAWS possible deliveries. */
const draws = vectors(SF_COUNT, DRAWS);
/** By SF, the weight of its own count against the pooled answer. */
const ownWeight = new Vector(SF_COUNT);
/** By SF, the frames sent according to the current candidate. */
const sent = new Vector(SF_COUNT);
/** Against the frames, the fit weighs what tempering took from it, so that none is counted twice. */
let fitOdds: f64 = 1;
let burstiness: f64 = 1;

/** Shares out the lost frames of unknown SF, and adds those that a source without counters hides. */
export function imputeSent(link: Link, candidate: Candidate, unexplained: f64): Vector {
  const evidence = link.evidence;
  const unpinned = evidence.unpinned.sum();
  const expected = candidate.expectedGapLoss(link, unexplained);
  const factor = unpinned > 0 ? Math.max(0, 1 - evidence.gaps / unpinned) + evidence.gapLost / expected : 0;
  for (let sf = 0; sf < SF_COUNT; sf++) {
    const odds = evidence.unpinned.at(sf) > 0 ? 1 / candidate.delivery(sf, unexplained) - 1 : 0;
    sent.set(sf, evidence.framesAt(sf) + evidence.unpinned.at(sf) * odds * factor);
  }
  return sent;
}

function weighOwnCount(link: Link, sf: i32): f64 {
  const arrived = link.evidence.received.at(sf) - link.evidence.unpinned.at(sf);
  const frames = arrived + link.evidence.lost.at(sf);
  if (frames == 0) return 0;
  let fitted: f64 = 0;
  for (let entry = 0; entry < weights.length; entry++) {
    fitted += weights.at(entry) * candidates[entry >> 1].delivery(sf, unexplainedShares.at(entry));
  }
  const error = arrived / frames - fitted;
  const between = fitted + error / 2;
  const variance = (between * (1 - between) + 0.5 / frames) / frames;
  return Math.max(0, 1 - (MISFIT * variance) / (error * error));
}

/** Of the frames sent at `sentSf`, how many would have arrived at `sf`, where the reach is `reach`. */
function wouldArrive(
  link: Link,
  candidate: Candidate,
  unexplained: f64,
  sentSf: i32,
  sf: i32,
  reach: f64,
): f64 {
  const received = link.evidence.received.at(sentSf);
  const reachThen = candidate.reach.at(sentSf);
  const failed = Math.max(0, sent.at(sentSf) * candidate.survival.at(sentSf) - received);
  const rescued = (Math.max(0, reach - reachThen) * (1 - unexplained)) / (1 - reachThen * (1 - unexplained));
  const unread = received * link.unread * Math.min(1, reach / reachThen);
  return link.transfer(candidate.edge, sentSf).at(sf) + unread + failed * rescued;
}

/** How much a frame sent with one reach tells of arriving with another: their squared correlation. */
function relevance(reachThen: f64, reach: f64): f64 {
  return reach <= reachThen ? 1 : (reachThen * (1 - reach)) / (reach * (1 - reachThen));
}

function drawDelivery(link: Link, candidate: Candidate, unexplained: f64, sf: i32, z: f64): f64 {
  const evidence = link.evidence;
  const reach = link.powerDb == 0 ? candidate.reach.at(sf) : candidate.reachAt(sf, link.powerDb);
  const survival = candidate.survivalOf(link.exposureAhead.at(sf));
  const own = ownWeight.at(sf);
  let arrivals: f64 = 0;
  let trials: f64 = 0;
  let informative: f64 = 0;
  for (let sentSf = 0; sentSf < SF_COUNT; sentSf++) {
    if (sent.at(sentSf) == 0) continue;
    const weight = sentSf == sf ? 1 : 1 - own;
    arrivals += weight * wouldArrive(link, candidate, unexplained, sentSf, sf, reach);
    trials += weight * sent.at(sentSf) * candidate.survival.at(sentSf);
    informative += weight * sent.at(sentSf) * relevance(candidate.reach.at(sentSf), reach);
  }
  const fitFrames = (1 - own) * fitOdds * sent.sum();
  const fitTrials = (1 - own) * fitOdds * Math.max(1e-9, trials);
  const clear = (fitTrials * reach * (1 - unexplained) + arrivals) / (fitTrials + trials);
  // Only an SF's own frames can show that it meets fewer collisions than the traffic suggests.
  const delivery = Math.min(1, survival * (evidence.framesAt(sf) > 0 ? clear : Math.min(1, clear)));
  const variance =
    delivery * (1 - delivery) * (burstiness / (fitFrames + informative) + evidence.drift * FRAMES_AHEAD);
  return clamp(delivery + z * Math.sqrt(variance), 0, 1);
}

/** The dispersion of loss, less what chance alone would add to it. */
function provenDispersion(link: Link): f64 {
  const runs = Math.min(link.evidence.counted, link.evidence.allLost);
  return runs > 0 ? Math.max(1, link.evidence.dispersion - 3 / Math.sqrt(runs)) : 1;
}

/** Call after `fitPosterior`. */
export function forecast(link: Link): void {
  fitOdds = trust(link) / Math.max(1e-9, 1 - trust(link));
  burstiness = provenDispersion(link);
  for (let sf = 0; sf < SF_COUNT; sf++) ownWeight.set(sf, weighOwnCount(link, sf));
  let entry = 0;
  let covered = weights.at(0);
  for (let draw = 0; draw < DRAWS; draw++) {
    while (covered < (draw + 0.5) / DRAWS && entry < weights.length - 1) covered += weights.at(++entry);
    const candidate = candidates[entry >> 1];
    const unexplained = unexplainedShares.at(entry);
    imputeSent(link, candidate, unexplained);
    for (let sf = 0; sf < SF_COUNT; sf++) {
      draws[sf].set(draw, drawDelivery(link, candidate, unexplained, sf, noise.at(draw)));
    }
  }
}

/** For a `share` from 0.01 to 0.99. */
export function deliveryQuantile(sf: i32, share: f64): f64 {
  const above = <i32>Math.round(share * DRAWS);
  const delivery = (draws[sf].ranked(above - 1) + draws[sf].ranked(above)) / 2;
  if (share > 0.5 && delivery > 1 - CERTAIN) return 1;
  return share < 0.5 && delivery < CERTAIN ? 0 : delivery;
}

/** Never quite 0 or 1, since the draws are few. */
export function chanceOfDelivery(sf: i32, target: f64): f64 {
  let below = 0;
  for (let draw = 0; draw < DRAWS; draw++) below += <i32>(draws[sf].at(draw) < target);
  return (DRAWS - below + 0.5) / (DRAWS + 1);
}
