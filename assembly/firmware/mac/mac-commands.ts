// The network's MAC commands. Each handler is given the bytes after the identifier.
import { loadFrequencyHz } from '../../lorawan/bytes';
import { Cid, UNKNOWN_COMMAND, downlinkCommandLength, eirpDbmOfCode } from '../../lorawan/mac-command';
import { hasDwellSetting, isDownlinkDataRate, maxRx1Offset, maxUplinkDataRate } from '../../lorawan/region';
import { Notice, batteryLevel, notify } from '../host';
import { endLine, sayNumber } from '../output';
import { CHANNEL_SLOTS, radio, session, settings } from '../state';
import { ascii } from '../text';
import { handleLinkAdrBlock } from './adr';
import { queueAnswer } from './answers';
import {
  defineChannel,
  isAllowedFrequency,
  isDefaultChannel,
  isFixedPlan,
  setRx1Frequency,
  uplinkFrequencyHz,
} from './channels';
import { slowestDataRate } from './session';

/** An answer's status byte, from its lowest bit up. */
function statusOf(bit0: bool, bit1: bool, bit2: bool): u32 {
  return u32(bit0) | (u32(bit1) << 1) | (u32(bit2) << 2);
}

function handleLinkCheck(marginDb: u32, gateways: u32): void {
  sayNumber(ascii('margin dB '), marginDb);
  sayNumber(ascii(', gateways '), gateways);
  endLine();
  notify(Notice.LinkCheck, marginDb, gateways);
}

function handleDeviceTime(gpsSeconds: u32, fraction: u32): void {
  sayNumber(ascii('GPS time '), gpsSeconds);
  endLine();
  notify(Notice.DeviceTime, gpsSeconds, fraction);
}

function handleRxParamSetup(rates: u32, frequencyHz: u32): void {
  const offset = (rates >> 4) & 0x07;
  const dataRate = rates & 0x0f;
  const status = statusOf(
    isAllowedFrequency(frequencyHz),
    isDownlinkDataRate(settings.region, dataRate),
    offset <= maxRx1Offset(settings.region),
  );
  queueAnswer(Cid.RxParamSetup, status);
  if (status != 0b111) return;
  session.rx1Offset = u8(offset);
  session.rx2DataRate = u8(dataRate);
  session.rx2FrequencyHz = frequencyHz;
}

function handleDevStatus(): void {
  const marginDb = max<i32>(-32, min<i32>(31, radio.snrDb));
  queueAnswer(Cid.DevStatus, (batteryLevel() & 0xff) | ((marginDb & 0x3f) << 8));
}

function handleNewChannel(slot: u32, frequencyHz: u32, dataRates: u32): void {
  const mayChange = slot < CHANNEL_SLOTS && !isDefaultChannel(slot);
  const removes = frequencyHz == 0;
  const fastest = dataRates >> 4;
  const ratesFit = (dataRates & 0x0f) <= fastest && fastest <= maxUplinkDataRate(settings.region);
  const status = mayChange
    ? statusOf(removes || isAllowedFrequency(frequencyHz), removes || ratesFit, false)
    : 0;
  queueAnswer(Cid.NewChannel, status);
  if (status == 0b11) defineChannel(slot, frequencyHz, dataRates);
}

function handleDlChannel(slot: u32, frequencyHz: u32): void {
  const exists = slot < CHANNEL_SLOTS && uplinkFrequencyHz(slot) != 0;
  const status = statusOf(isAllowedFrequency(frequencyHz), exists, false);
  queueAnswer(Cid.DlChannel, status);
  if (status == 0b11) setRx1Frequency(slot, frequencyHz);
}

function handleTxParamSetup(bits: u32): void {
  session.downlinkDwell = (bits & 0x20) != 0;
  session.uplinkDwell = (bits & 0x10) != 0;
  session.maxEirpDbm = i8(eirpDbmOfCode(bits));
  session.dataRate = u8(max<u32>(session.dataRate, slowestDataRate()));
  queueAnswer(Cid.TxParamSetup, 0);
}

/** A command that the region lacks gets no answer. */
function handleCommand(cid: Cid, fields: usize): void {
  const first: u32 = load<u8>(fields);
  switch (cid) {
    case Cid.LinkCheck:
      return handleLinkCheck(first, load<u8>(fields, 1));
    case Cid.DutyCycle:
      session.dutyExponent = u8(first & 0x0f);
      return queueAnswer(cid, 0);
    case Cid.RxParamSetup:
      return handleRxParamSetup(first, loadFrequencyHz(fields + 1));
    case Cid.DevStatus:
      return handleDevStatus();
    case Cid.NewChannel:
      if (!isFixedPlan()) handleNewChannel(first, loadFrequencyHz(fields + 1), load<u8>(fields, 4));
      return;
    case Cid.RxTimingSetup:
      session.rx1DelayS = u8(max<u32>(1, first & 0x0f));
      return queueAnswer(cid, 0);
    case Cid.TxParamSetup:
      if (hasDwellSetting(settings.region)) handleTxParamSetup(first);
      return;
    case Cid.DlChannel:
      if (!isFixedPlan()) handleDlChannel(first, loadFrequencyHz(fields + 1));
      return;
    case Cid.DeviceTime:
      return handleDeviceTime(load<u32>(fields), load<u8>(fields, 4));
  }
}

/** Lengths are implicit, so this stops at a command that is unknown or cut short. */
export function handleMacCommands(at: usize, length: u32): void {
  const end = at + length;
  while (at < end) {
    const cid: u32 = load<u8>(at);
    const fieldBytes = downlinkCommandLength(cid);
    if (fieldBytes == UNKNOWN_COMMAND || at + 1 + fieldBytes > end) return;
    if (cid == Cid.LinkAdr) {
      at = handleLinkAdrBlock(at, end);
    } else {
      handleCommand(cid, at + 1);
      at += 1 + fieldBytes;
    }
  }
}
