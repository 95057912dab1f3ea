// Names a site and gives its position: one that was surveyed, or the one that a node will survey next.
import type { JSX } from 'preact';
import { useState } from 'preact/hooks';
import type { Overview } from '../../../analysis/report';
import { saveSiteNote } from '../data/agent';
import { useAnswer } from '../data/source';
import { coordinates } from '../format';
import { landmarks } from '../map/places';
import { type Site, nodeName, titled } from '../names';
import { Title, Waiting } from '../parts/title';
import { linkTo } from '../route';
import { PositionField } from '../sites/position-field';
import { readPosition } from '../sites/position-text';
import { SaveForm } from '../sites/save-form';

interface FormProps {
  overview: Overview;
  /** Absent for the next run. */
  site?: Site;
  /** By id. The first is chosen to begin with. */
  nodes: Map<string, string>;
}

function Form({ overview, site, nodes }: FormProps): JSX.Element {
  const [device, setDevice] = useState([...nodes.keys()][0] ?? '');
  const [name, setName] = useState(site?.name ?? '');
  const [positionText, setPositionText] = useState(site?.position ? coordinates(site.position) : '');
  const done = site ? linkTo('site', { key: site.key }) : linkTo('');
  const others = titled(overview.surveys).filter(({ key }) => key !== site?.key);

  function save(): string | Promise<void> {
    const untouched = site?.position && positionText === coordinates(site.position);
    const position = untouched
      ? site.position
      : positionText.trim() === ''
        ? null
        : readPosition(positionText);
    if (typeof position === 'string') return position;
    if (!name.trim() && position === null) return 'Give the site a name, a position or both.';
    return saveSiteNote({ device, site: site?.site ?? null, name, position });
  }

  return (
    <SaveForm action="Save site" save={save} done={done}>
      {!site && (
        <label class="field">
          <span>Test node</span>
          <select value={device} onChange={(event) => setDevice(event.currentTarget.value)}>
            {[...nodes].map(([id, title]) => (
              <option key={id} value={id}>
                {title}
              </option>
            ))}
          </select>
        </label>
      )}
      <label class="field">
        <span>Name</span>
        <input
          value={name}
          maxLength={80}
          placeholder="Such as: boiler room, antenna A"
          autocomplete="off"
          onInput={(event) => setName(event.currentTarget.value)}
        />
      </label>
      <PositionField
        text={positionText}
        onChange={setPositionText}
        landmarks={landmarks(overview.gateways, others)}
      />
    </SaveForm>
  );
}

export function EditSiteView({ overview, site }: { overview: Overview; site: Site }): JSX.Element {
  return (
    <div class="stack narrow">
      <Title title={`Name and place site ${site.site}`} back={['', 'Overview']} />
      <Form overview={overview} site={site} nodes={new Map([[site.device, nodeName(site)]])} />
    </div>
  );
}

export function NewSiteView({ overview }: { overview: Overview }): JSX.Element {
  const { answer: known, error } = useAnswer('known-devices', {});
  // Behind another network server the agent holds no keys, and knows a node only once it is heard.
  const { answer: heard } = useAnswer('devices', { sort: 'name', limit: 50 });
  const nodes = new Map([
    ...overview.surveys
      .toSorted((a, b) => (b.lastSeenMs ?? 0) - (a.lastSeenMs ?? 0))
      .map((survey) => [survey.device, nodeName(survey)] as const),
    ...[...(known ?? []), ...(heard?.devices.filter(({ trust }) => trust !== 'unverified') ?? [])].map(
      ({ id, name }) => [id, name || id] as const,
    ),
  ]);
  const loaded = known !== null && heard !== null;
  return (
    <div class="stack narrow">
      <Title
        title="Start a site"
        note="Save the site, then press button one on the test node: its next run is for this site."
        back={['', 'Overview']}
      />
      {!loaded && <Waiting error={error} />}
      {loaded && nodes.size > 0 && <Form overview={overview} nodes={nodes} />}
      {loaded && nodes.size === 0 && (
        <p class="card">
          <span>
            No test node is known yet. Add one with <code>chirpmeter devices add</code>, or press button two
            on a node that another network server handles, so that it is heard.
          </span>
        </p>
      )}
    </div>
  );
}
