// The LoRaWAN 1.0.x codec for library users. Each call checks its arguments and throws a UsageError that
// names the wrong one. Bytes go in as hex or a Uint8Array, and come out as lower-case hex.
export type {
  DataFrame,
  DataFrameType,
  DataRate,
  JoinAccept,
  JoinRequest,
  MacCommand,
  OpaqueFrame,
  RegionalParameters,
  SessionKeys,
} from '../../wasm/lorawan';
export type { FrameExplanation } from '../explain/frame';
export type { ValidFrame as Frame } from '../explain/frame-text';
export type { Bytes } from './arguments';
export * from './frames';
export * from './joins';
export * from './radio';
