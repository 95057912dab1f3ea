// The LoRaWAN 1.0.x codec and regional parameters, computed by lorawan.wasm.
// Bytes, keys and identifiers are lower-case hex; identifiers have their most significant byte first.
export * from './lorawan-airtime';
export * from './lorawan-frames';
export {
  type JoinAccept,
  type JoinRequest,
  type JoinRequestFields,
  MAX_DEV_NONCE,
  MAX_JOIN_NONCE,
  PRIVATE_NET_ID,
  channelGroupCfList,
  privateDevAddr,
  buildJoinAccept,
  buildJoinRequest,
  decryptJoinAccept,
  deriveSessionKeys,
  joinMicOf,
  readJoinAccept,
  hasValidJoinMic,
  openJoinAccept,
} from './lorawan-joins';
export * from './lorawan-mac';
export { MAX_FRAME_BYTES, MIC_BYTES, reverseHex } from './lorawan-module';
export * from './lorawan-regions';
