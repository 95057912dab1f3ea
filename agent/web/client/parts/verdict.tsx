import type { ComponentChildren, JSX } from 'preact';
import type { Verdict } from '../../../analysis/report';
import { estimated, joined, estimatedRange, prose, quantity, signed } from '../format';
import { CAUSE_NAMES } from '../names';
import { Facts } from './facts';
import { Signed } from './sign';

function odds({ status, sf, confidence }: Verdict): string | null {
  if (confidence === null) return null;
  if (status !== 'unsure') return `${estimated(confidence)} sure`;
  return sf === null ? null : `SF${sf} is ${estimated(confidence)} likely`;
}

/** Works or not, at which SF, how sure and why, in two lines. */
export function VerdictLine({ verdict }: { verdict: Verdict }): JSX.Element {
  const { status, headline, cause } = verdict;
  return (
    <Signed tone={status}>
      <b>{prose(headline)}</b>{' '}
      <small>{joined(odds(verdict), cause && `loss: ${CAUSE_NAMES[cause].toLowerCase()}`)}</small>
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
        <Signed tone={status}>{prose(headline)}</Signed>
      </h2>
      <p>{prose(why)}</p>
      <Facts
        facts={[
          predicted && [
            sf === null ? 'Delivery at best' : `Delivery at SF${sf}`,
            <>
              {estimated(predicted.delivery)} <small>{estimatedRange(predicted.low, predicted.high)}</small>
            </>,
          ],
          confidence !== null && [
            status === 'unsure' ? 'Chance that it works' : 'How sure',
            estimated(confidence),
          ],
          marginDb !== null && ['Margin', `${signed(marginDb)}\u00a0dB`],
          airtimeMs !== null && ['Airtime', quantity(airtimeMs, 'ms', 0)],
        ]}
      />
      {children}
    </section>
  );
}
