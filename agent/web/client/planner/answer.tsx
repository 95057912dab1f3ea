import type { ComponentChildren, JSX } from 'preact';
import { CAUSE_NAMES } from '../../../planning/plan-advice';
import { type Delivery, LOSS_CAUSES, type LossCause } from '../../../planning/plan-cell';
import type { Plan } from '../../../planning/plan-result';
import { count, percent, prose, quantity } from '../format';
import { Card } from '../parts/card';
import { Facts } from '../parts/facts';
import { Signed } from '../parts/sign';
import { type Column, Table } from '../parts/table';

interface Group extends Delivery {
  name: string;
  bound: number;
  share?: number;
  airtimeMs?: number;
}

const CAUSE_TITLES: Record<LossCause, string> = {
  'duty-cycle': 'Duty cycle',
  'weak-signal': 'Weak signal',
  'no-demodulator': 'Gateway busy',
  collision: 'Collision',
};

const COLUMNS: Column<Group>[] = [
  { title: 'SF', cell: ({ name }) => name },
  { title: 'Share', minor: true, cell: ({ share }) => share !== undefined && percent(share) },
  {
    title: 'Airtime',
    minor: true,
    cell: ({ airtimeMs }) => airtimeMs !== undefined && quantity(airtimeMs, 'ms', 0),
  },
  { title: 'Arrive', cell: ({ delivery }) => percent(delivery) },
  ...LOSS_CAUSES.map((cause) => ({
    title: CAUSE_TITLES[cause],
    cell: ({ lost }: Group) => percent(lost[cause]),
  })),
  { title: 'Bound', minor: true, cell: ({ bound }) => percent(bound) },
];

function Losses({ plan }: { plan: Plan }): JSX.Element {
  const { delivery, lost, bound } = plan;
  const groups: Group[] = [
    ...Object.entries(plan.sf).map(([sf, use]) => ({ ...use, name: `SF${sf}` })),
    { name: 'All', share: 1, delivery, lost, bound },
    { ...plan.edge, name: 'Edge' },
  ];
  return (
    <Card title="Where frames are lost" note="Shares of the frames that devices want to send.">
      <Table label="Where frames are lost" columns={COLUMNS} rows={groups} />
    </Card>
  );
}

/** The verdict, then `children`, then the table. */
export function Answer({ plan, children }: { plan: Plan; children: ComponentChildren }): JSX.Element {
  const tone = plan.meetsTarget ? 'works' : 'fails';
  return (
    <>
      <section class={`card verdict ${tone}`} aria-label="Verdict">
        <h2>
          <Signed tone={tone}>{plan.meetsTarget ? 'This fits' : 'This misses the target'}</Signed>
        </h2>
        <p class="lead" role="status">
          {prose(plan.summary)}
        </p>
        <p>{prose(plan.advice)}</p>
        {plan.warnings.map((warning) => (
          <p key={warning} class="problem">
            {prose(warning)}
          </p>
        ))}
        <Facts
          facts={[
            ['Devices that fit', count(plan.capacity.devices)],
            ['If the edge must meet it', count(plan.capacity.edge)],
            ['Limited by', CAUSE_NAMES[plan.capacity.limit]],
            ['Multi-capture bound', count(plan.capacity.bound)],
          ]}
        />
        <p class="note">
          For one gateway and unconfirmed frames. The bound is what a gateway could reach if it decoded
          several colliding frames at once; today's gateways do not.
        </p>
      </section>
      {children}
      <Losses plan={plan} />
    </>
  );
}
