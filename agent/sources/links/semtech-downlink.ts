// `txpk` and `txpk_ack`.
import type { Downlink } from '../../domain/downlink';
import { type Fields, fieldsOf, textOf, unsignedOf } from '../values';

const COUNTER_PERIOD_US = 2 ** 32;

/** "tmst", or "tmst:board:antenna" for a gateway with several radios. */
export function replyContextOf(rxpk: Fields, antenna: number | null): string | null {
  const tmst = unsignedOf(rxpk.tmst);
  if (tmst === null) return null;
  return antenna === null ? `${tmst}` : `${tmst}:${unsignedOf(rxpk.brd) ?? 0}:${antenna}`;
}

/** Null when the uplink came by another protocol. */
export function txpkJson({ replyContext, window, phyPayload }: Downlink): string | null {
  const [, tmst, board, antenna] = /^(\d+)(?::(\d+):(\d+))?$/.exec(replyContext) ?? [];
  if (tmst === undefined) return null;
  const frame = Buffer.from(phyPayload, 'hex');
  return JSON.stringify({
    txpk: {
      imme: false,
      tmst: (Number(tmst) + Math.round(window.delayS * 1e6)) % COUNTER_PERIOD_US,
      freq: window.frequencyHz / 1e6,
      rfch: 0,
      powe: Math.round(window.powerDbm),
      modu: 'LORA',
      datr: `SF${window.sf}BW${window.bandwidthHz / 1000}`,
      codr: '4/5',
      ipol: true,
      ncrc: true,
      ...(antenna !== undefined && { brd: Number(board), ant: Number(antenna) }),
      size: frame.length,
      data: frame.toString('base64'),
    },
  });
}

/** Success has three spellings: no JSON, "NONE", or only a warning. */
export function txAckError(body: Fields | null): string | null {
  if (body === null) return 'UNKNOWN';
  const error = textOf(fieldsOf(body.txpk_ack).error);
  if (error === null || error === 'NONE') return null;
  // The value ends up in labels and pages, so only a plain name passes.
  return /^[A-Z_]{1,24}$/.test(error) ? error : 'UNKNOWN';
}
