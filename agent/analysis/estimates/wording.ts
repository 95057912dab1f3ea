// The verdict in sentences that can go to a client: the finding, the evidence, the cause, the cure.
import { type CauseShares, type LinkFit, snrLimitDb } from '../../wasm/estimator';
import { framesOf, mainGateway } from '../counting/tally';
import { channelRows } from '../link-report';
import { highest, sum } from '../numbers';
import type { LossSplit, Prediction, Signal, Verdict, WhatIf } from '../report';
import type { Decision } from './decide';
import type { Subject } from './subject';
import { decibels, frames, list, number, percent, sfName } from './words';

/** Less loss than this needs no explanation. */
const WORTH_NAMING = 0.02;
/** With less margin, ordinary changes of weather and foliage matter. */
const THIN_MARGIN_DB = 5;
/** With this much, weak signal is ruled out. */
const AMPLE_MARGIN_DB = 10;
const MOST_CHANNELS_NAMED = 4;

export const NOTHING_YET: Verdict = {
  status: 'unsure',
  sf: null,
  predicted: null,
  confidence: null,
  settled: false,
  airtimeMs: null,
  marginDb: null,
  cause: null,
  headline: 'No frames yet',
  why: 'There is no frame to judge this link by.',
};

interface Findings {
  subject: Subject;
  fit: LinkFit;
  decision: Decision;
  facts: Pick<Verdict, 'marginDb' | 'airtimeMs' | 'cause'> & { predicted: Prediction };
  signal: Signal | null;
  loss: LossSplit | null;
  expectedLoss: CauseShares;
  target: number;
  whatIf: WhatIf | undefined;
}

const isDead = ({ subject }: Findings): boolean => framesOf(subject.tally.all) === 0;

function headline(findings: Findings): string {
  const { status, sf, borderline } = findings.decision;
  if (status === 'works') return `Works at ${sfName(sf)}`;
  if (status === 'unsure') return borderline ? `Borderline at ${sfName(sf)}` : 'Cannot tell yet';
  return isDead(findings) ? 'Nothing gets through' : `No SF reaches ${targetOf(findings)}`;
}

function targetOf({ target }: Findings): string {
  return `${Number((100 * target).toFixed(3))} %`;
}

function supposing({ whatIf = {} }: Findings): string {
  const { extraDevices, powerDb, receiver } = whatIf;
  const changes = [
    extraDevices ? `${number(extraDevices)} more device${extraDevices === 1 ? '' : 's'}` : [],
    powerDb ? `${Math.abs(powerDb)} dB ${powerDb < 0 ? 'less' : 'more'} power` : [],
    receiver === 'multi-capture' ? 'a gateway that decodes several frames at once' : [],
  ].flat();
  return changes.length === 0 ? '' : `With ${list(changes)}, `;
}

function finding(findings: Findings): string {
  const { decision, facts } = findings;
  const { delivery, low, high } = facts.predicted;
  const range = `${Math.floor(100 * low)} to ${Math.ceil(100 * high)} %`;
  const expected = `should deliver ${percent(delivery)} of frames (90 % interval: ${range})`;
  const [sf, target] = [sfName(decision.sf), `the target of ${targetOf(findings)}`];
  const opening = supposing(findings);
  if (decision.status === 'works') {
    const faster =
      decision.faster === null ? '' : ` ${sfName(decision.faster)} may do too, but that is not yet sure.`;
    return `${opening}${sf} ${expected}, which meets ${target}.${faster}`;
  }
  if (decision.status === 'fails')
    return `${opening}${opening ? 'the' : 'The'} best choice, ${sf}, ${expected}, short of ${target}.`;
  const outlook = decision.borderline
    ? `which is right at ${target}`
    : `so more frames are needed to tell whether it meets ${target}`;
  return `${opening}${sf} ${expected}, ${outlook}.`;
}

function evidence({ subject, fit }: Findings): string {
  const { sent, tally, lostInOutages } = subject;
  const received = framesOf(tally.all);
  if (sent === null)
    return `${frames(received)} arrived; without frame counters, the loss cannot be counted.`;
  const outage =
    lostInOutages > 0 ? `; ${number(lostInOutages)} fell in an outage and do not count against the link` : '';
  const recent = fit.firstSegment > 0 ? ` The estimate rests on the latest ${number(fit.frames)}.` : '';
  const unknownSf = sum(tally.sf.map(framesOf)) === 0 ? ' Their SF is not given, so SF12 is assumed.' : '';
  return `${number(received)} of ${frames(sent)} arrived${outage}.${recent}${unknownSf}`;
}

function margin({ facts: { marginDb }, decision, signal }: Findings): string {
  if (marginDb === null || signal === null)
    return 'No frame gave an SNR, so nothing can be said of unused SFs.';
  const side = marginDb < 0 ? 'below' : 'above';
  const distance = Math.abs(marginDb) < 0.5 ? 'right at' : `${decibels(Math.abs(marginDb))} ${side}`;
  const thin =
    decision.status === 'works' && marginDb < THIN_MARGIN_DB ? ', which leaves little room for change' : '';
  return `The signal is typically ${distance} the limit of ${sfName(decision.sf)}${thin}.`;
}

function unexplained({ signal, fit, facts, decision }: Findings): string {
  const fastestUsed = Math.max(
    0,
    fit.framesAt.findIndex((count) => count > 0),
  );
  const isAmple = signal !== null && signal.snrMedianDb - snrLimitDb(fastestUsed) >= AMPLE_MARGIN_DB;
  let opening = 'Neither signal strength nor the traffic heard explains most of the loss';
  if (isAmple) opening = 'Signal strength is not the cause of the loss, nor is the traffic heard';
  else if (facts.cause === 'weakSignal')
    opening = `Weak signal caused most of the loss so far, but neither it nor the traffic heard explains what ${sfName(decision.sf)} would lose`;
  return `${opening}: check that the gateway listens on every channel the device uses, and look for interference or a poor backhaul.`;
}

function cause(findings: Findings): string {
  const { decision, loss, expectedLoss, whatIf, signal, subject } = findings;
  // What holds a link back is what it would lose at its best; one that works is asked what it did lose.
  const isPast = decision.status === 'works' && whatIf === undefined && loss !== null;
  const { weakSignal, collisions, unexplained: rest } = isPast ? loss : expectedLoss;
  const total = weakSignal + collisions + rest;
  const hasLost =
    whatIf !== undefined || subject.sent === null || (loss !== null && loss.total > loss.outage);
  if (total < WORTH_NAMING || !hasLost) return '';
  if (signal === null && collisions < total / 2) return '';
  const works = decision.status === 'works';
  if (weakSignal >= Math.max(collisions, rest)) {
    if (works) return isPast ? 'The loss was mostly from weak signal.' : '';
    return 'Weak signal is the main cause of loss: raise or move the antenna, or add a gateway nearer by.';
  }
  if (collisions >= rest) {
    const cure = works ? '' : ': send less often, use more channels or add a gateway';
    return `Collisions with other devices are the main cause of loss${cure}.`;
  }
  return subject.sent === null || (works && total < 2.5 * WORTH_NAMING) ? '' : unexplained(findings);
}

function poorChannels({ subject }: Findings): string {
  const poor = channelRows(subject.tally, subject.sent).filter((channel) => channel.poor);
  if (poor.length === 0) return '';
  const names =
    poor.length > MOST_CHANNELS_NAMED
      ? `${poor.length} channels`
      : `${list(poor.map(({ frequencyHz }) => String(frequencyHz / 1e6)))} MHz`;
  return `Clearly fewer frames arrive on ${names} than on the other channels.`;
}

function reliance({ subject: { tally } }: Findings): string {
  const heard = tally.gateways.filter(({ meter }) => framesOf(meter) > 0);
  const sole = highest(heard, ({ alone }) => alone);
  if (heard.length < 2 || sole === undefined || sole !== mainGateway(tally)) return '';
  const share = sole.alone / framesOf(tally.all);
  return share < 0.5
    ? ''
    : `Of the frames that arrived, ${percent(share)} were heard by gateway ${sole.gatewayId} alone.`;
}

function deadSite({ subject, decision }: Findings): string {
  const sent = subject.sent ?? 0;
  const none =
    sent === 1 ? 'The one frame sent did not arrive.' : `None of the ${frames(sent)} sent arrived.`;
  if (decision.status !== 'fails') return `${none} That is too few to judge by.`;
  return `${none} If the gateway was running, this spot is out of its reach: raise or move the antenna, or add a gateway nearer by.`;
}

export function wordVerdict(findings: Findings): Pick<Verdict, 'headline' | 'why'> {
  const sentences = isDead(findings)
    ? [deadSite]
    : [finding, evidence, margin, cause, poorChannels, reliance];
  const why = sentences.map((sentence) => sentence(findings)).filter((text) => text !== '');
  return { headline: headline(findings), why: why.join(' ') };
}
