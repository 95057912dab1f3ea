import type { JSX } from 'preact';
import type { DeviceReport, Overview } from '../../../analysis/report';
import type { Trust } from '../../../domain/uplink';
import { History } from '../charts/history';
import { useAnswer } from '../data/source';
import { LinkPrediction, LinkRadio } from '../devices/link-evidence';
import { coordinates, count, dateTime, joined, percent, quantity } from '../format';
import { SiteMap } from '../map/map';
import { gatewayPlaces } from '../map/places';
import { deviceName, needsHigherSf, titled } from '../names';
import { Card } from '../parts/card';
import { Facts } from '../parts/facts';
import { Title, Waiting } from '../parts/title';
import { VerdictCard } from '../parts/verdict';
import { SiteList } from '../sites/site-list';

const TRUST_NAMES: Record<Trust, string> = {
  mic: 'Verified by its key',
  server: 'As its server or log says',
  unverified: 'Unverified: no key',
};

function Counts({ device }: { device: DeviceReport }): JSX.Element {
  const { received, sent, delivery, downlink, signal, position } = device;
  return (
    <Card title="Counts">
      <Facts
        small
        facts={[
          [
            'Received',
            sent === null ? count(received) : `${count(received)} of ${count(sent)} (${percent(delivery)})`,
          ],
          ['Restarts', count(device.restarts)],
          ['Joins', count(device.joins)],
          ['Repeats, not counted', count(device.repeats)],
          device.lostInOutages > 0 && ['Lost in outages', count(device.lostInOutages)],
          device.lostAtUnknownSf > 0 && ['Lost at an unknown SF', count(device.lostAtUnknownSf)],
          downlink && ['Acknowledgements missed', `${count(downlink.missed)} of ${count(downlink.sent)}`],
          signal && ['Median SNR, lost frames too', quantity(signal.snrMedianDb, 'dB')],
          signal && ['SNR spread', quantity(signal.snrSpreadDb, 'dB')],
          device.firstSeenMs !== null && ['First heard', dateTime(device.firstSeenMs)],
          device.lastSeenMs !== null && ['Last heard', dateTime(device.lastSeenMs)],
          device.devAddr !== null && ['DevAddr', device.devAddr],
          position && ['Position', coordinates(position)],
          ['Identity', TRUST_NAMES[device.trust]],
        ]}
      />
    </Card>
  );
}

/** Everything known about a device, under no title of its own. */
export function DeviceDetail({
  device,
  overview,
}: {
  device: DeviceReport;
  overview: Overview;
}): JSX.Element {
  const { verdict, position, charts } = device;
  const sites = titled(overview.surveys).filter((site) => site.device === device.id);
  const heardBy = overview.gateways.filter(({ gatewayId }) =>
    device.gateways.some((own) => own.gatewayId === gatewayId),
  );
  return (
    <>
      <VerdictCard verdict={verdict}>
        {device.site === null && needsHigherSf(device) && (
          <p class="notice">
            It last sent at SF{device.lastSf}. The verdict holds once it is set to SF{verdict.sf}.
          </p>
        )}
        {device.site !== null && (
          <p class="note">
            This is a test node. The verdict and predictions are for its latest site, {device.site}.
          </p>
        )}
      </VerdictCard>
      <LinkPrediction link={device} target={overview.target} />
      {charts && <History points={charts.history} startMs={device.firstSeenMs} target={overview.target} />}
      <LinkRadio link={device} />
      <Counts device={device} />
      {sites.length > 0 && (
        <Card title="Its sites">
          <SiteList sites={sites} />
        </Card>
      )}
      {position && (
        <section class="card map-card" aria-label="Map of the device">
          <SiteMap
            places={[
              ...gatewayPlaces(heardBy),
              { kind: verdict.status, position, mark: '', description: deviceName(device) },
            ]}
          />
        </section>
      )}
    </>
  );
}

/** A large report holds a verdict for every device but the evidence for only some. */
function VerdictAlone({ id }: { id: string }): JSX.Element | null {
  const row = useAnswer('devices', { search: id }).answer?.devices.find((found) => found.id === id);
  return row ? <VerdictCard verdict={row.verdict} /> : null;
}

interface DeviceViewProps {
  id: string;
  overview: Overview;
  back: [view: string, name: string];
}

export function DeviceView({ id, overview, back }: DeviceViewProps): JSX.Element {
  const { answer: device, error } = useAnswer('device', { id });
  return (
    <>
      <Title
        title={<bdi>{device ? deviceName(device) : id}</bdi>}
        note={
          device &&
          joined(deviceName(device) !== id && id, device.trust === 'unverified' && TRUST_NAMES.unverified)
        }
        back={back}
      />
      {error !== null && <VerdictAlone id={id} />}
      {device ? <DeviceDetail device={device} overview={overview} /> : <Waiting error={error} />}
    </>
  );
}
