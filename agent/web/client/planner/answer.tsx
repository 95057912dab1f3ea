import type { ComponentChildren, JSX } from 'preact';
import { CAUSE_NAMES } from '../../../planning/plan-advice';
import { type Delivery, LOSS_CAUSES } from '../../../planning/plan-cell';
import type { Plan } from '../../../planning/plan-result';
import { count, percent, quantity } from '../format';
import { Card } from '../parts/card';

const COLUMNS = [
  'Share',
  'Airtime',
  'Delivered',
  'Duty cycle',
  'Weak signal',
  'Gateway busy',
  'Collision',
  'Bound',
];

interface RowProps {
  name: string;
  share?: number;
  airtimeMs?: number;
  figures: Delivery & { bound: number };
}

function Row({ name, share, airtimeMs, figures: { delivery, lost, bound } }: RowProps): JSX.Element {
  const cells = [
    share === undefined ? '' : percent(share),
    airtimeMs === undefined ? '' : quantity(airtimeMs, 'ms', 0),
    ...[delivery, ...LOSS_CAUSES.map((cause) => lost[cause]), bound].map(percent),
  ];
  return (
    <tr>
      <th scope="row">{name}</th>
      {cells.map((cell, index) => (
        <td key={index} class="number">
          {cell}
        </td>
      ))}
    </tr>
  );
}

function Losses({ plan }: { plan: Plan }): JSX.Element {
  return (
    <Card title="Where frames are lost" note="Shares of the frames that devices want to send.">
      <div class="table-scroll" tabIndex={0}>
        <table>
          <thead>
            <tr>
              <th scope="col">Devices</th>
              {COLUMNS.map((column) => (
                <th key={column} scope="col" class="number">
                  {column}
                </th>
              ))}
            </tr>
          </thead>
          <tbody>
            {Object.entries(plan.sf).map(([sf, use]) => (
              <Row key={sf} name={`SF${sf}`} share={use.share} airtimeMs={use.airtimeMs} figures={use} />
            ))}
            <Row name="All" share={1} figures={plan} />
            <Row name="At the edge" figures={plan.edge} />
          </tbody>
        </table>
      </div>
    </Card>
  );
}

/** The verdict, then `children`, then the table. */
export function Answer({ plan, children }: { plan: Plan; children: ComponentChildren }): JSX.Element {
  const facts = [
    ['Devices that fit', count(plan.capacity.devices)],
    ['If the edge must meet it', count(plan.capacity.edge)],
    ['Limited by', CAUSE_NAMES[plan.capacity.limit]],
    ['Multi-capture bound', count(plan.capacity.bound)],
  ];
  return (
    <>
      <Card title={plan.meetsTarget ? 'This fits' : 'This misses the target'}>
        <p class="lead" role="status">
          {plan.summary}
        </p>
        <p>{plan.advice}</p>
        {plan.warnings.map((warning) => (
          <p key={warning} class="problem">
            {warning}
          </p>
        ))}
        <dl class="facts">
          {facts.map(([name, value]) => (
            <div key={name}>
              <dt>{name}</dt>
              <dd>{value}</dd>
            </div>
          ))}
        </dl>
        <p class="note">
          For one gateway and unconfirmed frames. The bound is what a gateway could reach if it decoded
          several colliding frames at once; today's gateways do not.
        </p>
      </Card>
      {children}
      <Losses plan={plan} />
    </>
  );
}
