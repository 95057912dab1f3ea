// Reads a position as a phone's map or compass app hands it over.
import type { Position } from '../../../domain/uplink';

const DECIMAL = String.raw`[-+]?\d+(?:\.\d+)?`;

/** In order of trust: a link's pin comes before the centre of its view. */
const LINK_FORMS = [
  `!3d(${DECIMAL})!4d(${DECIMAL})`,
  `[?&]mlat=(${DECIMAL})&mlon=(${DECIMAL})`,
  `[?&](?:q|ll|query|coordinate)=(${DECIMAL}),[+ ]?(${DECIMAL})`,
  `(?:^geo:|/@|/(?:search|place)/)(${DECIMAL}),[+ ]?(${DECIMAL})`,
  `#map=[\\d.]+/(${DECIMAL})/(${DECIMAL})`,
].map((form) => new RegExp(form, 'i'));

const NUMBER = String.raw`\d+(?:[.,]\d+)?`;
const ANGLE = String.raw`([-+]?${NUMBER})(?:\s*°(?:\s*(${NUMBER})\s*'(?:\s*(${NUMBER})\s*")?)?)?`;
const TEXT_FORMS = [
  String.raw`()${ANGLE}\s*([NSEW])[\s,;/]*()${ANGLE}\s*([NSEW])`,
  String.raw`([NSEW])\s*${ANGLE}()[\s,;/]*([NSEW])\s*${ANGLE}()`,
  String.raw`()${ANGLE}()[\s,;/]+()${ANGLE}()`,
].map((form) => new RegExp(`^${form}$`));

interface Angle {
  degrees: number;
  hemisphere: string;
}

function angleOf([before = '', whole = '', minutes = '0', seconds = '0', after = '']: (
  string | undefined
)[]): Angle {
  const [d = 0, m = 0, s = 0] = [whole, minutes, seconds].map((part) =>
    Math.abs(Number(part.replace(',', '.'))),
  );
  const hemisphere = before + after;
  const sign = whole.startsWith('-') || /[SW]/.test(hemisphere) ? -1 : 1;
  return { degrees: m < 60 && s < 60 ? sign * (d + m / 60 + s / 3600) : NaN, hemisphere };
}

function fromText(text: string): number[] {
  const plain = text
    .toUpperCase()
    .replace(/[−–]/g, '-')
    .replace(/[º˚]/g, '°')
    .replace(/[′’]/g, "'")
    .replace(/[″”]|''/g, '"')
    .replace(/^\(|\)$/g, '');
  // "38,66" is more likely half a position with a decimal comma than two whole degrees.
  if (/^[-+]?\d+,\d+$/.test(plain)) return [];
  const match = TEXT_FORMS.map((form) => form.exec(plain)).find(Boolean);
  if (!match) return [];
  const angles = [angleOf(match.slice(1, 6)), angleOf(match.slice(6))];
  const [first, second] = angles.map(({ hemisphere }) => /[EW]/.test(hemisphere));
  if (angles[0]?.hemisphere && first === second) return [];
  return (first ? angles.reverse() : angles).map(({ degrees }) => degrees);
}

function fromLink(link: string): number[] {
  const plain = link.replace(/%2C/gi, ',').replaceAll('%20', ' ');
  const match = LINK_FORMS.map((form) => form.exec(plain)).find(Boolean);
  return match?.slice(1).map(Number) ?? [];
}

/** The position, or a sentence that says what to type instead. */
export function readPosition(text: string): Position | string {
  const isLink = /https?:\/\/|^\s*geo:/i.test(text);
  const [latitude = NaN, longitude = NaN] = (isLink ? fromLink : fromText)(text.trim());
  if (Number.isNaN(latitude + longitude)) {
    return isLink
      ? 'That link holds no coordinates. Hold a finger on the spot in the map app and copy the numbers.'
      : 'Give the latitude, then the longitude, such as 38.6614, -9.2053.';
  }
  if (Math.abs(latitude) > 90) return 'The latitude comes first, and lies between -90 and 90.';
  if (Math.abs(longitude) > 180) return 'The longitude lies between -180 and 180.';
  return { latitude, longitude, altitudeM: null };
}
