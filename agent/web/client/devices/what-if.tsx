import type { ComponentChildren, JSX } from 'preact';
import { useState } from 'preact/hooks';
import type { WhatIf } from '../../../analysis/report';
import { WHAT_IFS } from '../../what-ifs';
import { useAnswer, useSource } from '../data/source';
import { count, estimated, estimatedRange, prose, signed } from '../format';
import { Card } from '../parts/card';
import { Signed } from '../parts/sign';
import { Waiting } from '../parts/title';
import { Slider } from '../planner/inputs';

const DEVICE_STOPS = [10, 20, 50, 100, 200, 500, 1000, 2000, 5000, 10_000, 20_000, 50_000];
const POWER_STOPS = [-20, -15, -12, -9, -6, -3, 3, 6, 9, 12];

interface CaseProps {
  id: string;
  whatIf: WhatIf;
  children: ComponentChildren;
}

function Case({ id, whatIf, children }: CaseProps): JSX.Element {
  const { answer, error } = useAnswer('estimate', { id, ...whatIf });
  const { predicted, sf } = answer?.verdict ?? {};
  return (
    <li>
      {children}
      {answer === null ? (
        <Waiting error={error} />
      ) : (
        <Signed tone={answer.verdict.status}>
          <b>{prose(answer.verdict.headline)}</b>{' '}
          {predicted && (
            <small>
              {estimated(predicted.delivery)} ({estimatedRange(predicted.low, predicted.high)}){' '}
              {sf ? `at SF${sf}` : 'at best'}
            </small>
          )}
        </Signed>
      )}
    </li>
  );
}

/** `id` is a device's id or a run's key. */
export function WhatIfs({ id }: { id: string }): JSX.Element {
  const { live } = useSource();
  const [extraDevices, setExtraDevices] = useState<number>(WHAT_IFS.moreDevices.extraDevices);
  const [powerDb, setPowerDb] = useState<number>(WHAT_IFS.lessPower.powerDb);
  const decibels = (db: number): string => `${signed(db, 0)} dB`;
  return (
    <Card title="What if">
      <ul class="what-ifs">
        <Case id={id} whatIf={{ extraDevices }}>
          {live ? (
            <Slider
              label="More devices"
              stops={DEVICE_STOPS}
              value={extraDevices}
              show={count}
              onChange={setExtraDevices}
            />
          ) : (
            <span>{count(extraDevices)} more devices</span>
          )}
        </Case>
        <Case id={id} whatIf={{ powerDb }}>
          {live ? (
            <Slider
              label="Power or antenna"
              stops={POWER_STOPS}
              value={powerDb}
              show={decibels}
              onChange={setPowerDb}
            />
          ) : (
            <span>{-powerDb} dB less power</span>
          )}
        </Case>
        <Case id={id} whatIf={WHAT_IFS.betterGateway}>
          <span>The gateway decoded several frames at once</span>
        </Case>
      </ul>
    </Card>
  );
}
