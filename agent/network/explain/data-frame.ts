import { SURVEY_PORT, type SurveyFrame } from '../../domain/survey';
import {
  type DataFrame,
  type DataFrameType,
  type MacCommand,
  dataMicOf,
  decryptPayload,
  findFCnt,
  parseMacCommands,
  reverseHex,
} from '../../wasm/lorawan';
import { decodeSurveyFrame } from '../../wasm/survey';
import { DEEP_SEARCH } from '../sender';
import { type Explanation, type Secrets, unexplained } from './explanation';

export interface DataExplanation extends Explanation {
  type: DataFrameType;
  adr: boolean;
  adrAckReq: boolean;
  ack: boolean;
  /** In an uplink this bit means Class B. */
  fPending: boolean;
  fOpts: string;
  /** As sent. */
  frmPayload: string;
  survey: SurveyFrame | null;
}

/** With the key, the MIC shows the half of the counter that is not sent. */
function counterOf(frame: DataFrame, nwkSKey: string | undefined): number | null {
  return nwkSKey === undefined ? null : findFCnt(frame, frame.fCnt16, DEEP_SEARCH, nwkSKey);
}

function wrongMicHint(frame: DataFrame, nwkSKey: string, { appSKey, fCnt }: Secrets): string {
  const fits = (key: string | undefined): boolean =>
    key !== undefined && (findFCnt(frame, fCnt ?? frame.fCnt16, 1, key) ?? counterOf(frame, key)) !== null;
  if (fits(reverseHex(nwkSKey)))
    return 'The MIC verifies with the NwkSKey in reversed byte order; keys are written most significant byte first.';
  if (fits(appSKey)) return 'The MIC verifies with the AppSKey: the two keys are swapped.';
  const found = counterOf(frame, nwkSKey);
  if (found !== null) return `The MIC verifies with the counter ${found}, not ${fCnt}.`;
  return 'The MIC is wrong: check the NwkSKey. A LoRaWAN 1.1 frame, a changed byte or a very high counter (--fcnt) fails too.';
}

function macCommandsOf(frame: DataFrame, payload: string | null): MacCommand[] {
  return parseMacCommands(
    frame.fPort === 0 ? (payload ?? '') : frame.fOpts,
    frame.uplink ? 'uplink' : 'downlink',
  );
}

export function explainDataFrame(frame: DataFrame, secrets: Secrets): DataExplanation {
  const { phyPayload, type, devAddr, fPort, adr, adrAckReq, ack, fPending, fOpts, frmPayload } = frame;
  const { nwkSKey, appSKey } = secrets;
  const fCnt = secrets.fCnt ?? counterOf(frame, nwkSKey) ?? frame.fCnt16;
  const common = unexplained(type, phyPayload);
  const computedMic = nwkSKey === undefined ? null : dataMicOf(frame, fCnt, nwkSKey);
  const micValid = computedMic === null ? null : computedMic === common.mic;
  const payloadKey = fPort === 0 ? nwkSKey : appSKey;
  const decrypted = payloadKey === undefined ? null : decryptPayload(frame, fCnt, payloadKey);
  const payload = frmPayload === '' ? '' : decrypted;

  const hints: string[] = [];
  if (nwkSKey === undefined) hints.push('The MIC can be checked with --nwk-s-key.');
  else if (!micValid) hints.push(wrongMicHint(frame, nwkSKey, secrets));
  if (micValid === false && payload) hints.push('With a wrong MIC, the decrypted payload may be noise.');
  if (secrets.appKey !== undefined && nwkSKey === undefined && appSKey === undefined)
    hints.push(
      'An AppKey opens only joins. The join accept, decoded with --dev-nonce, gives the session keys.',
    );
  if (payload === null)
    hints.push(`The payload can be decrypted with ${fPort === 0 ? '--nwk-s-key' : '--app-s-key'}.`);
  return {
    ...common,
    type,
    devAddr,
    fCnt,
    fPort,
    micValid,
    computedMic,
    payload,
    macCommands: macCommandsOf(frame, payload),
    hints,
    adr,
    adrAckReq,
    ack,
    fPending,
    fOpts,
    frmPayload,
    survey:
      frame.uplink && fPort === SURVEY_PORT && payload !== null && micValid !== false
        ? decodeSurveyFrame(payload)
        : null,
  };
}
