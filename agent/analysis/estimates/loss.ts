// Splits a link's loss by cause.
import { type CauseShares, type LinkFit, causesOfLoss, summariseSpan } from '../../wasm/estimator';
import { framesOf } from '../counting/tally';
import { highest, sum } from '../numbers';
import type { LossCause, LossSplit } from '../report';
import { type Subject, linkOf } from './subject';

/** Less loss than this has no cause worth naming. */
const NEGLIGIBLE_LOSS = 0.02;

export function scaled({ weakSignal, collisions, unexplained }: CauseShares, loss: number): CauseShares {
  return { weakSignal: weakSignal * loss, collisions: collisions * loss, unexplained: unexplained * loss };
}

/** As the link stands now, which is what its verdict speaks of. */
export function presentLoss({ sent, tally, lostInOutages }: Subject, fit: LinkFit): LossSplit | null {
  if (!sent) return null;
  const onAir = sent - lostInOutages;
  const lost =
    onAir - (fit.firstSegment > 0 ? (onAir * sum(fit.received)) / fit.frames : framesOf(tally.all));
  return {
    total: (lost + lostInOutages) / sent,
    ...scaled(fit.causes(), lost / sent),
    outage: lostInOutages / sent,
  };
}

/** Over all its frames. Those before `firstSegment` get a fit of their own, as their loss may have had another cause. */
export function lifetimeLoss(
  subject: Subject,
  present: LossSplit | null,
  firstSegment: number,
): LossSplit | null {
  const { evidence, sent, tally, lostInOutages } = subject;
  if (present === null || !sent || firstSegment === 0 || !('timeline' in evidence)) return present;
  const { timeline } = evidence;
  const lost = sent - framesOf(tally.all) - lostInOutages;
  const since = summariseSpan({ timeline, from: firstSegment });
  const lostSince = Math.min(lost, since.frames - sum(since.received));
  const earlier = scaled(
    causesOfLoss({ timeline, from: 0, to: firstSegment }, linkOf(subject)),
    (lost - lostSince) / sent,
  );
  const later = scaled(present, lostSince && lostSince / sent / (present.total - present.outage));
  return {
    total: (lost + lostInOutages) / sent,
    weakSignal: earlier.weakSignal + later.weakSignal,
    collisions: earlier.collisions + later.collisions,
    unexplained: earlier.unexplained + later.unexplained,
    outage: present.outage,
  };
}

export function mainCause({ total: _total, ...losses }: Partial<LossSplit>): LossCause | null {
  const entries = Object.entries(losses) as [LossCause, number][];
  if (sum(Object.values(losses)) < NEGLIGIBLE_LOSS) return null;
  return highest(entries, ([, loss]) => loss)?.[0] ?? null;
}
