import type { Coordinates } from '../scenario/schema';

function angle(degrees: number, degreeDigits: number, hemispheres: string): string {
  const tenThousandths = Math.round(Math.abs(degrees) * 600_000);
  const whole = String(Math.floor(tenThousandths / 600_000)).padStart(degreeDigits, '0');
  const minutes = ((tenThousandths % 600_000) / 10_000).toFixed(4).padStart(7, '0');
  return `${whole}${minutes},${hemispheres[degrees < 0 ? 1 : 0]}`;
}

/** The GGA sentence of a GPS receiver that has a fix and gives no altitude. */
export function gpsFix({ latitude, longitude }: Coordinates): string {
  const body = `GPGGA,120000.00,${angle(latitude, 2, 'NS')},${angle(longitude, 3, 'EW')},1,09,0.9,,M,,M,,`;
  const checksum = Buffer.from(body).reduce((sum, byte) => sum ^ byte, 0);
  return `$${body}*${checksum.toString(16).toUpperCase().padStart(2, '0')}\r\n`;
}
