// Most gateways have no GPS, and without their position no site has a distance.
import type { JSX } from 'preact';
import { useState } from 'preact/hooks';
import type { GatewayReport, Overview } from '../../../analysis/report';
import { saveGatewayPosition } from '../data/agent';
import { coordinates } from '../format';
import { landmarks } from '../map/places';
import { titled } from '../names';
import { Title } from '../parts/title';
import { linkTo } from '../route';
import { PositionField } from '../sites/position-field';
import { readPosition } from '../sites/position-text';
import { SaveForm } from '../sites/save-form';

export function PlaceGatewayView({
  overview,
  gateway,
}: {
  overview: Overview;
  gateway: GatewayReport;
}): JSX.Element {
  const [text, setText] = useState(gateway.position ? coordinates(gateway.position) : '');
  const others = overview.gateways.filter((other) => other !== gateway);

  function save(): string | Promise<void> {
    const position = readPosition(text);
    return typeof position === 'string' ? position : saveGatewayPosition(gateway.gatewayId, position);
  }

  return (
    <div class="stack narrow">
      <Title
        title="Place the gateway"
        note={`Distances are measured from ${gateway.gatewayId}. A position that it reports itself replaces this one.`}
        back={['network', 'Network']}
      />
      <SaveForm action="Save position" save={save} done={linkTo('')}>
        <PositionField
          text={text}
          onChange={setText}
          landmarks={landmarks(others, titled(overview.surveys))}
        />
      </SaveForm>
    </div>
  );
}
