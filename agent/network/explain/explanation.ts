import { MIC_BYTES, type MacCommand, type MessageType } from '../../wasm/lorawan';

/** What a frame does not say about itself. */
export interface Secrets {
  nwkSKey?: string;
  appSKey?: string;
  appKey?: string;
  /** All 32 bits. */
  fCnt?: number;
  /** Of the request that a join accept answers. */
  devNonce?: number;
}

/** What every kind of frame gives. Null is unknown, or not part of that kind. */
export interface Explanation {
  type: MessageType;
  frameBytes: number;
  devAddr: string | null;
  fCnt: number | null;
  fPort: number | null;
  micValid: boolean | null;
  mic: string | null;
  computedMic: string | null;
  /** In clear. */
  payload: string | null;
  macCommands: MacCommand[];
  /** Sentences: what is likely wrong, and which key would show more. */
  hints: string[];
}

export function unexplained(type: MessageType, phyPayload: string): Explanation {
  return {
    type,
    frameBytes: phyPayload.length / 2,
    devAddr: null,
    fCnt: null,
    fPort: null,
    micValid: null,
    mic: phyPayload.slice(-2 * MIC_BYTES),
    computedMic: null,
    payload: null,
    macCommands: [],
    hints: [],
  };
}
