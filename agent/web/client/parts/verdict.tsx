import type { ComponentChildren, JSX } from 'preact';
import type { Verdict } from '../../../analysis/report';
import { joined, percent, percentRange, quantity, signed } from '../format';
import { CAUSE_NAMES } from '../names';
import { Facts } from './facts';
import { Signed } from './sign';

/** No estimate is certain, so this never reads 100%. */
function sureness(confidence: number): string {
  return confidence > 0.99 ? '>99%' : percent(confidence);
}

/** Works or not, at which SF, how sure and why, in two lines. */
export function VerdictLine({ verdict }: { verdict: Verdict }): JSX.Element {
  const { status, headline, confidence, cause } = verdict;
  const odds = confidence !== null && `${sureness(confidence)} ${status === 'unsure' ? 'likely' : 'sure'}`;
  return (
    <Signed tone={status}>
      <b>{headline}</b> <small>{joined(odds, cause && CAUSE_NAMES[cause].toLowerCase())}</small>
    </Signed>
  );
}

interface VerdictCardProps {
  verdict: Verdict;
  children?: ComponentChildren;
}

export function VerdictCard({ verdict, children }: VerdictCardProps): JSX.Element {
  const { status, headline, why, predicted, confidence, marginDb, airtimeMs, sf } = verdict;
  return (
    <section class={`card verdict ${status}`} aria-label="Verdict">
      <h2>
        <Signed tone={status}>{headline}</Signed>
      </h2>
      <p>{why}</p>
      <Facts
        facts={[
          predicted && [
            sf === null ? 'Delivery at best' : `Delivery at SF${sf}`,
            <>
              {percent(predicted.delivery)} <small>{percentRange(predicted.low, predicted.high)}</small>
            </>,
          ],
          confidence !== null && ['How sure', sureness(confidence)],
          marginDb !== null && ['Margin', `${signed(marginDb)}\u00a0dB`],
          airtimeMs !== null && ['Airtime', quantity(airtimeMs, 'ms', 0)],
        ]}
      />
      {children}
    </section>
  );
}
