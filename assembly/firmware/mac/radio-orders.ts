// The two things that the state machine asks of a radio, whichever kind it is.
import { POWER_STEP_DB, bandwidthHz, spreadingFactor } from '../../lorawan/region';
import { listen, transmit } from '../host';
import { modemListen, modemTransmit } from '../modem';
import { RadioKind } from '../radio-port';
import { UPLINK, exchange, radio, session, settings } from '../state';
import { uplinkFrequencyHz } from './channels';

/** A half-wave dipole, to the nearest dB. */
const ANTENNA_GAIN_DBI: i32 = 2;

function tune(frequencyHz: u32, dataRate: u32): void {
  radio.frequencyHz = frequencyHz;
  radio.dataRate = u8(dataRate);
  radio.sf = u8(spreadingFactor(settings.region, dataRate));
  radio.bandwidthHz = bandwidthHz(settings.region, dataRate);
}

export function orderTransmit(): void {
  tune(uplinkFrequencyHz(exchange.channel), exchange.dataRate);
  const reductionDb = exchange.usesAdr ? POWER_STEP_DB * session.powerIndex : 0;
  radio.powerDbm = i8(
    min<i32>(settings.maxPowerDbm, i32(session.maxEirpDbm) - ANTENNA_GAIN_DBI - reductionDb),
  );
  radio.acknowledged = false;
  radio.receivedLength = 0;
  if (radio.kind != RadioKind.Host) modemTransmit();
  else transmit(UPLINK, radio.length, radio.frequencyHz, radio.sf, radio.bandwidthHz, radio.powerDbm);
}

export function orderListen(delayS: u32, frequencyHz: u32, dataRate: u32): void {
  tune(frequencyHz, dataRate);
  radio.delayMs = u16(1000 * delayS);
  if (radio.kind != RadioKind.Host) modemListen();
  else listen(radio.delayMs, frequencyHz, radio.sf, radio.bandwidthHz);
}
