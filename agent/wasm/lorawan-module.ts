// The one instance of lorawan.wasm, and the way bytes get in and out of it.
import { instantiate } from './load';

type Address = number;
type Region = number;
/** WASM has no booleans; it returns 0 or 1. */
type Flag = number;

interface Constant {
  value: number;
}

type ConstantName =
  | 'FRAME'
  | 'NWK_S_KEY'
  | 'APP_S_KEY'
  | 'APP_KEY'
  | 'CMAC_BLOCK'
  | 'MAX_FRAME_BYTES'
  | 'MIC_BYTES'
  | 'DATA_HEADER_BYTES'
  | 'FRAME_OVERHEAD_BYTES'
  | 'MAX_FOPTS_BYTES'
  | 'JOIN_REQUEST_BYTES'
  | 'JOIN_ACCEPT_BYTES'
  | 'CF_LIST_BYTES'
  | 'PRIVATE_NET_ID'
  | 'DWELL_LIMIT_US'
  | 'RX1_DELAY_S'
  | 'JOIN_RX1_DELAY_S'
  | 'RX2_AFTER_RX1_S';

interface LorawanExports extends Record<ConstantName, Constant> {
  memory: { buffer: ArrayBuffer };

  encryptBlock(key: Address, block: Address): void;
  decryptBlock(key: Address, block: Address): void;
  cmac(key: Address, message: Address, length: number): number;

  messageTypeOf(frame: Address): number;
  majorVersionOf(frame: Address): number;
  checkDataFrame(frame: Address, length: number): number;
  devAddrOf(frame: Address): number;
  fCtrlOf(frame: Address): number;
  fCnt16Of(frame: Address): number;
  fOptsLengthOf(frame: Address): number;
  fPortOf(frame: Address, length: number): number;
  payloadOf(frame: Address): Address;
  payloadLengthOf(frame: Address, length: number): number;
  extendFCnt(lowest: number, fCnt16: number): number;
  dataMic(frame: Address, lengthBeforeMic: number, fCnt: number, nwkSKey: Address): number;
  searchFCnt(frame: Address, length: number, first: number, tries: number, nwkSKey: Address): number;
  cryptPayload(frame: Address, length: number, fCnt: number, nwkSKey: Address, appSKey: Address): void;
  writeDataHeader(frame: Address, type: number, devAddr: number, fCtrl: number, fCnt: number): void;
  sealDataFrame(frame: Address, length: number, fCnt: number, nwkSKey: Address, appSKey: Address): number;

  joinEuiOf(request: Address): Address;
  devEuiOf(request: Address): Address;
  devNonceOf(request: Address): number;
  hasValidJoinMic(frame: Address, length: number, appKey: Address): Flag;
  writeJoinRequest(
    frame: Address,
    joinEui: Address,
    devEui: Address,
    devNonce: number,
    appKey: Address,
  ): void;
  isJoinAcceptLength(length: number): Flag;
  openJoinAccept(frame: Address, length: number, appKey: Address): Flag;
  joinNonceOf(accept: Address): number;
  netIdOf(accept: Address): number;
  joinDevAddrOf(accept: Address): number;
  joinRx1OffsetOf(accept: Address): number;
  joinRx2DataRateOf(accept: Address): number;
  joinRx1DelaySOf(accept: Address): number;
  cfListOf(accept: Address): Address;
  writeJoinAccept(
    frame: Address,
    joinNonce: number,
    netId: number,
    devAddr: number,
    rx1Offset: number,
    rx2DataRate: number,
    rx1DelayS: number,
  ): void;
  writeChannelGroupCfList(list: Address, channel: number): void;
  privateDevAddr(seed: number): number;
  sealJoinAccept(frame: Address, length: number, appKey: Address): void;
  deriveSessionKeys(
    accept: Address,
    devNonce: number,
    appKey: Address,
    nwkSKey: Address,
    appSKey: Address,
  ): void;

  uplinkCommandLength(cid: number): number;
  downlinkCommandLength(cid: number): number;
  writeLinkCheckAns(at: Address, marginDb: number, gateways: number): number;
  writeDeviceTimeAns(at: Address, unixS: number, fraction256: number): number;
  eirpDbmOfCode(code: number): number;

  symbolUs(sf: number, bandwidthHz: number): number;
  usesLowDataRateOptimisation(sf: number, bandwidthHz: number): Flag;
  payloadSymbols(sf: number, bandwidthHz: number, bytes: number, codingRate: number, crc: Flag): number;
  airtimeUs(sf: number, bandwidthHz: number, bytes: number, codingRate: number, crc: Flag): number;
  hourlyBudgetMs(dutyDivisor: number): number;
  offTimeMs(airtimeUs: number, dutyDivisor: number): number;

  hasFixedChannels(region: Region): Flag;
  defaultChannelCount(region: Region): number;
  defaultChannelHz(region: Region, index: number): number;
  defaultChannelAt(region: Region, frequencyHz: number): number;
  subBandOf(region: Region, frequencyHz: number): number;
  dutyDivisor(region: Region, subBand: number): number;
  spreadingFactor(region: Region, dataRate: number): number;
  bandwidthHz(region: Region, dataRate: number): number;
  maxPayloadBytes(region: Region, dataRate: number, dwellLimited: Flag): number;
  maxUplinkDataRate(region: Region): number;
  isDownlinkDataRate(region: Region, dataRate: number): Flag;
  uplinkDataRate(region: Region, sf: number, bandwidthHz: number): number;
  hasDwellSetting(region: Region): Flag;
  startsDwellLimited(region: Region): Flag;
  maxRx1Offset(region: Region): number;
  rx1DataRate(region: Region, uplink: number, offset: number, downlinkDwell: Flag): number;
  rx1FrequencyHz(region: Region, uplinkHz: number): number;
  rx2FrequencyHz(region: Region): number;
  rx2DataRate(region: Region): number;
  maxEirpDbm(region: Region): number;
  maxPowerIndex(region: Region): number;
  gatewayEirpDbm(region: Region, subBand: number): number;
}

export const wasm: LorawanExports = instantiate<LorawanExports>('lorawan');

// The module has no heap, so its memory never grows and this view stays valid.
const memory = Buffer.from(wasm.memory.buffer);

export const FRAME: Address = wasm.FRAME.value;
export const MAX_FRAME_BYTES: number = wasm.MAX_FRAME_BYTES.value;
export const MIC_BYTES: number = wasm.MIC_BYTES.value;
export const KEY_BYTES = 16;

export function readHex(address: Address, length: number): string {
  return memory.toString('hex', address, address + length);
}

/** False when the text is not hex, or holds more than `capacity` bytes. */
export function writeHex(address: Address, capacity: number, hex: string): boolean {
  return memory.write(hex, address, capacity, 'hex') * 2 === hex.length;
}

/** Puts bytes in FRAME, from `offset` on, and returns the offset of their end. */
export function putFrame(hex: string, offset = 0): number {
  if (!writeHex(FRAME + offset, MAX_FRAME_BYTES - offset, hex)) {
    throw new RangeError(`A frame is at most ${MAX_FRAME_BYTES} bytes, given as pairs of hex digits.`);
  }
  return offset + hex.length / 2;
}

function keyWriter(name: string, { value: address }: Constant): (hex: string) => Address {
  return (hex) => {
    if (hex.length !== 2 * KEY_BYTES || !writeHex(address, KEY_BYTES, hex)) {
      throw new RangeError(`${name} must be ${2 * KEY_BYTES} hex digits.`);
    }
    return address;
  };
}

export const putNwkSKey = keyWriter('NwkSKey', wasm.NWK_S_KEY);
export const putAppSKey = keyWriter('AppSKey', wasm.APP_S_KEY);
export const putAppKey = keyWriter('AppKey', wasm.APP_KEY);

export function toHex(value: number, bytes: number): string {
  return (value >>> 0).toString(16).padStart(2 * bytes, '0');
}

/** Between the order on air and the order in which people write. */
export function reverseHex(hex: string): string {
  return Buffer.from(hex, 'hex').reverse().toString('hex');
}
