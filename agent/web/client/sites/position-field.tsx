import type { JSX } from 'preact';
import { useState } from 'preact/hooks';
import { coordinates, distance } from '../format';
import type { Place } from '../map/draw';
import { SiteMap } from '../map/map';
import { readPosition } from './position-text';

interface PositionFieldProps {
  text: string;
  onChange: (text: string) => void;
  /** What is on the map already, to find one's way by. */
  landmarks: Place[];
}

const PASTE = 'Hold a finger on your spot in a map app, copy its coordinates or link, and paste them here.';

export function PositionField({ text, onChange, landmarks }: PositionFieldProps): JSX.Element {
  const [progress, setProgress] = useState<string | null>(null);
  const position = readPosition(text);
  const picked: Place[] =
    typeof position === 'string' ? [] : [{ kind: 'planned', position, mark: '+', description: 'This spot' }];

  function locate(): void {
    setProgress('Looking for your position…');
    navigator.geolocation.getCurrentPosition(
      ({ coords: { latitude, longitude, accuracy } }) => {
        onChange(coordinates({ latitude, longitude, altitudeM: null }));
        setProgress(`Found, to within ${distance(accuracy)}.`);
      },
      (error) =>
        setProgress(
          `${error.code === error.PERMISSION_DENIED ? 'The browser refused.' : 'No position was found.'} ${PASTE}`,
        ),
      { enableHighAccuracy: true, timeout: 30_000 },
    );
  }

  return (
    <>
      <div class="field-row">
        <label class="field">
          <span>Position</span>
          <input
            value={text}
            placeholder="Latitude, longitude, or a map link"
            autocomplete="off"
            spellcheck={false}
            aria-describedby="position-help"
            onInput={(event) => onChange(event.currentTarget.value)}
          />
        </label>
        {isSecureContext && (
          <button type="button" onClick={locate}>
            Use my position
          </button>
        )}
      </div>
      <p class="note" id="position-help" role="status">
        {progress ?? (isSecureContext ? PASTE : `Browsers share their position only over https. ${PASTE}`)}
      </p>
      {landmarks.length + picked.length > 0 && (
        <>
          <p class="note">Or tap the spot on the map.</p>
          <SiteMap places={[...landmarks, ...picked]} onPick={(spot) => onChange(coordinates(spot))} />
        </>
      )}
    </>
  );
}
