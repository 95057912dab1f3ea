// The evidence on one link, which a site and a device have in common.
import type { JSX } from 'preact';
import type {
  DeviceReport,
  LinkChannel,
  LinkGateway,
  LossCause,
  LossSplit,
  SurveyReport,
} from '../../../analysis/report';
import { SPREADING_FACTORS, type SpreadingFactor } from '../../../domain/region';
import { Densities } from '../charts/densities';
import { type SfCount, SuccessLegend, SuccessPlot } from '../charts/success';
import {
  UNKNOWN,
  count,
  decimal,
  estimated,
  estimatedRange,
  megahertz,
  percent,
  percentRange,
  quantity,
} from '../format';
import { CAUSE_NAMES } from '../names';
import { Card } from '../parts/card';
import { Signed } from '../parts/sign';
import { type Column, Pair, Table } from '../parts/table';
import { WhatIfs } from './what-if';

type Link = DeviceReport | SurveyReport;

function Share({ value }: { value: number | null }): JSX.Element {
  return (
    <span class="share">
      <progress value={value ?? 0} aria-hidden="true" />
      <span>{percent(value)}</span>
    </span>
  );
}

function lossCell({ sent, received, perLow, perHigh }: SfCount): JSX.Element | string {
  if (!sent) return UNKNOWN;
  return <Pair main={percent(1 - received / sent)} sub={perLow !== null && percentRange(perLow, perHigh)} />;
}

function predictedLossCell({ predicted }: SfCount): JSX.Element | string {
  if (predicted === null) return UNKNOWN;
  return (
    <Pair
      main={estimated(1 - predicted.delivery)}
      sub={estimatedRange(1 - predicted.high, 1 - predicted.low)}
    />
  );
}

function SfTable({ link }: { link: Link }): JSX.Element {
  const isBarred = (at: SfCount): boolean => 'allowed' in at && !at.allowed;
  const frames = ({ sent, received }: SfCount): JSX.Element | string =>
    sent ? <Pair main={count(received)} sub={`of ${count(sent)}`} /> : count(received || null);
  const columns: Column<SpreadingFactor>[] = [
    { title: 'SF', cell: (sf) => <Pair main={`SF${sf}`} sub={isBarred(link.sf[sf]) && 'not in region'} /> },
    { title: 'Received', cell: (sf) => frames(link.sf[sf]) },
    { title: 'Loss', cell: (sf) => lossCell(link.sf[sf]) },
    { title: 'Predicted loss', cell: (sf) => predictedLossCell(link.sf[sf]) },
    { title: 'SNR, dB', cell: (sf) => decimal(link.sf[sf].snrMean) },
    { title: 'RSSI, dBm', minor: true, cell: (sf) => decimal(link.sf[sf].rssiMean) },
    { title: 'Airtime', minor: true, cell: (sf) => quantity(link.sf[sf].airtimeMs, 'ms', 0) },
  ];
  return <Table label="Per SF" columns={columns} rows={SPREADING_FACTORS} />;
}

function LossCauses({ loss }: { loss: LossSplit }): JSX.Element {
  const columns: Column<LossCause>[] = [
    { title: 'Cause', cell: (cause) => CAUSE_NAMES[cause] },
    { title: 'Share of frames sent', cell: (cause) => <Share value={loss[cause]} /> },
  ];
  return (
    <Card title="Why frames were lost" note={`${percent(loss.total)} of the frames sent were lost.`}>
      <Table label="Loss by cause" columns={columns} rows={Object.keys(CAUSE_NAMES) as LossCause[]} />
    </Card>
  );
}

const CHANNEL_COLUMNS: Column<LinkChannel>[] = [
  {
    title: 'MHz',
    cell: ({ frequencyHz, poor }) =>
      poor ? <Signed tone="fails">{megahertz(frequencyHz)}, poor</Signed> : megahertz(frequencyHz),
  },
  { title: 'Received', cell: ({ received }) => count(received) },
  { title: 'SNR, dB', cell: ({ snrMean }) => decimal(snrMean) },
  { title: 'Loss', cell: ({ loss }) => <Share value={loss} /> },
];

const GATEWAY_COLUMNS: Column<LinkGateway>[] = [
  {
    title: 'Gateway',
    cell: ({ gatewayId }) => (
      <span class="id" title={gatewayId}>
        {gatewayId}
      </span>
    ),
  },
  {
    title: 'Heard',
    cell: ({ received, delivery }) => (
      <Pair main={count(received)} sub={delivery !== null && percent(delivery)} />
    ),
  },
  { title: 'Alone', cell: ({ alone }) => count(alone) },
  { title: 'SNR, dB', cell: ({ snrMean }) => decimal(snrMean) },
  { title: 'RSSI, dBm', minor: true, cell: ({ rssiMean }) => decimal(rssiMean) },
];

export function LinkPrediction({ link, target }: { link: Link; target: number }): JSX.Element {
  return (
    <>
      <div class="columns wide">
        <Card title="Delivery at each SF">
          <SuccessPlot bySf={link.sf} target={target} />
          <SuccessLegend />
        </Card>
        <Card
          title="Measured beside predicted"
          note={
            'key' in link
              ? 'Ranges are 90% intervals.'
              : 'Counts cover all frames; predictions follow the latest. Ranges are 90% intervals.'
          }
        >
          <SfTable link={link} />
        </Card>
      </div>
      <div class="columns">
        {link.loss && link.loss.total > 0 && <LossCauses loss={link.loss} />}
        <WhatIfs id={'key' in link ? link.key : link.id} />
      </div>
    </>
  );
}

export function LinkRadio({ link: { channels, gateways, charts } }: { link: Link }): JSX.Element {
  return (
    <>
      <Densities charts={charts} />
      <div class="columns wide">
        {channels.length > 0 && (
          <Card
            title="Loss per channel"
            note="Assumes that the device hops evenly over the channels it was heard on."
          >
            <Table atFirst={16} label="Loss per channel" columns={CHANNEL_COLUMNS} rows={channels} />
          </Card>
        )}
        {gateways.length > 0 && (
          <Card title="Heard by" note="Alone: frames that no other gateway heard.">
            <Table atFirst={6} label="Heard by" columns={GATEWAY_COLUMNS} rows={gateways} />
          </Card>
        )}
      </div>
    </>
  );
}
