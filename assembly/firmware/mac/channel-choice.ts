// Which channel a frame takes: any, at random, whose sub-band has airtime for it.
import { subBandOf } from '../../lorawan/region';
import { RadioKind } from '../radio-port';
import { randomBelow } from '../random';
import { CHANNEL_MASK, debt, exchange, radio, settings } from '../state';
import { Mode } from '../state/saved';
import { bandWaitMs } from './airtime-debt';
import { channelCount, isDefaultChannel, isUsable, uplinkFrequencyHz } from './channels';

function bandOfChannel(channel: u32): u32 {
  return subBandOf(settings.region, uplinkFrequencyHz(channel));
}

/** The first channel from `from` on that a frame may take; `channelCount()` when there is none. */
function nextCandidate(from: u32, dataRate: u32): u32 {
  const count = channelCount();
  if (from > 0 && (settings.mode & Mode.SingleChannel) != 0) return count;
  // Join requests keep to the default channels. So does a modem's own stack, which may not obey our choice.
  const keepsToDefaults = exchange.wantsJoin || radio.kind == RadioKind.ModemStack;
  let channel = from;
  for (; channel < count; channel++)
    if (isUsable(CHANNEL_MASK, channel, dataRate) && (!keepsToDefaults || isDefaultChannel(channel))) break;
  return channel;
}

/** A bit for each sub-band with a channel for this data rate. */
export function candidateBands(dataRate: u32): u32 {
  let bands: u32 = 0;
  for (let at = nextCandidate(0, dataRate); at < channelCount(); at = nextCandidate(at + 1, dataRate))
    bands |= 1 << bandOfChannel(at);
  return bands;
}

/** Sets the exchange's channel and sub-band. At least one sub-band must be free. */
export function chooseChannel(): void {
  const dataRate = exchange.dataRate;
  const avoided: i32 = exchange.wasSent ? exchange.channel : -1;
  let seen: u32 = 0;
  for (let at = nextCandidate(0, dataRate); at < channelCount(); at = nextCandidate(at + 1, dataRate)) {
    // A repeat moves to another channel if one is free, and otherwise stays where it was.
    if (at == avoided || bandWaitMs(debt, bandOfChannel(at), exchange.airtimeUs) > 0) continue;
    if (randomBelow(++seen) == 0) exchange.channel = u8(at);
  }
  exchange.band = u8(bandOfChannel(exchange.channel));
}
