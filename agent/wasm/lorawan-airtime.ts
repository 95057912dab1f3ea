// Time on air of a LoRa frame, for SF7 to SF12.
import { wasm } from './lorawan-module';

export interface LoraFrameShape {
  sf: number;
  bandwidthHz: number;
  /** The whole PHYPayload. */
  frameBytes: number;
  /** "4/5" to "4/8". Anything else counts as 4/5, which is what LoRaWAN uses. */
  codingRate?: string | null;
  /** Downlinks carry no CRC. */
  downlink?: boolean;
}

export interface AirtimeDetails {
  airtimeUs: number;
  symbolUs: number;
  payloadSymbols: number;
  lowDataRateOptimisation: boolean;
}

export const CODING_RATES = ['4/5', '4/6', '4/7', '4/8'] as const;

function denominatorOf(codingRate: string | null | undefined): number {
  return 5 + Math.max(0, (CODING_RATES as readonly unknown[]).indexOf(codingRate));
}

export function airtimeUs({ sf, bandwidthHz, frameBytes, codingRate, downlink }: LoraFrameShape): number {
  if (!(sf >= 7 && sf <= 12 && bandwidthHz >= 7800 && frameBytes >= 0 && frameBytes <= 255)) {
    throw new RangeError('Airtime is defined for SF7 to SF12, at least 7.8 kHz and 0 to 255 bytes.');
  }
  return wasm.airtimeUs(sf, bandwidthHz, frameBytes, denominatorOf(codingRate), downlink ? 0 : 1);
}

export function airtimeDetails(shape: LoraFrameShape): AirtimeDetails {
  const { sf, bandwidthHz, frameBytes, codingRate, downlink } = shape;
  return {
    airtimeUs: airtimeUs(shape),
    symbolUs: wasm.symbolUs(sf, bandwidthHz),
    payloadSymbols: wasm.payloadSymbols(
      sf,
      bandwidthHz,
      frameBytes,
      denominatorOf(codingRate),
      downlink ? 0 : 1,
    ),
    lowDataRateOptimisation: wasm.usesLowDataRateOptimisation(sf, bandwidthHz) !== 0,
  };
}
