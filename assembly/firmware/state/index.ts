// All the state of one node, in one block at a fixed address. Fixed addresses make the smallest code
// on a microcontroller; a host with many nodes copies each one's block in and out.
import { KEY_BYTES } from '../../lorawan/aes';
import { EUI_BYTES } from '../../lorawan/join';
import { MAX_FRAME_BYTES } from '../../lorawan/mhdr';
import { MAX_SUB_BANDS } from '../../lorawan/region';
import { Radio } from '../radio-port';
import { Controls, Core, Exchange, Fix, Gps, Survey } from './running';
import { BAND_BYTES, Debt, Identity, RecordHeader, Run, Session, Settings } from './saved';

export const CHANNEL_SLOTS: u32 = 16;
export const MAX_EXTRA_CHANNELS: u32 = 6;
/** Five words of 16 bits, as in a CFList. */
export const CHANNEL_MASK_BYTES: u32 = 10;
export const MAX_ANSWERS_BYTES: u32 = 34;
export const RUNS_KEPT: u32 = 8;
/** Room for a key as consoles offer it for C: "{ 0x44, 0x02, ... }". */
export const MAX_LINE_LENGTH: u32 = 111;

export const RUN_BYTES: u32 = (offsetof<Run>() + 3) & ~3;
export const DEBT_BYTES: u32 = offsetof<Debt>() + MAX_SUB_BANDS * BAND_BYTES;

// Each part begins where the one before ends, rounded up to a word.
const SETTINGS_AT: u32 = offsetof<RecordHeader>();
const EXTRAS_AT: u32 = (SETTINGS_AT + offsetof<Settings>() + 3) & ~3;
const IDENTITY_AT: u32 = EXTRAS_AT + 4 * MAX_EXTRA_CHANNELS;
const SESSION_AT: u32 = (IDENTITY_AT + offsetof<Identity>() + 3) & ~3;
const KEYS_AT: u32 = (SESSION_AT + offsetof<Session>() + 3) & ~3;
const CHANNELS_AT: u32 = KEYS_AT + 3 * KEY_BYTES + 2 * EUI_BYTES;
const MASK_AT: u32 = CHANNELS_AT + 9 * CHANNEL_SLOTS;
const DEBT_AT: u32 = MASK_AT + CHANNEL_MASK_BYTES + MAX_ANSWERS_BYTES;
const RUNS_AT: u32 = DEBT_AT + DEBT_BYTES;
/** The saved part comes first. */
export const RECORD_BYTES: u32 = RUNS_AT + RUNS_KEPT * RUN_BYTES;

const CORE_AT: u32 = RECORD_BYTES;
const EXCHANGE_AT: u32 = (CORE_AT + offsetof<Core>() + 3) & ~3;
const RADIO_AT: u32 = (EXCHANGE_AT + offsetof<Exchange>() + 3) & ~3;
const SURVEY_AT: u32 = (RADIO_AT + offsetof<Radio>() + 3) & ~3;
const CONTROLS_AT: u32 = (SURVEY_AT + offsetof<Survey>() + 3) & ~3;
const GPS_AT: u32 = (CONTROLS_AT + offsetof<Controls>() + 3) & ~3;
const FIXES_AT: u32 = (GPS_AT + offsetof<Gps>() + 3) & ~3;
const LINE_AT: u32 = FIXES_AT + 2 * offsetof<Fix>();
const UPLINK_AT: u32 = LINE_AT + MAX_LINE_LENGTH + 1;
export const STATE_BYTES: u32 = UPLINK_AT + MAX_FRAME_BYTES + 1;

export const STATE = memory.data(STATE_BYTES, 4);

export const header = changetype<RecordHeader>(STATE);
export const settings = changetype<Settings>(STATE + SETTINGS_AT);
/** The user's own channels, a u32 each; 0 where there is none. */
export const EXTRA_FREQUENCIES = STATE + EXTRAS_AT;
export const identity = changetype<Identity>(STATE + IDENTITY_AT);
export const session = changetype<Session>(STATE + SESSION_AT);
export const NWK_S_KEY = STATE + KEYS_AT;
export const APP_S_KEY = NWK_S_KEY + KEY_BYTES;
export const APP_KEY = APP_S_KEY + KEY_BYTES;
export const DEV_EUI = APP_KEY + KEY_BYTES;
export const JOIN_EUI = DEV_EUI + EUI_BYTES;
/** For each slot a u32; 0 when it is empty. */
export const UPLINK_FREQUENCIES = STATE + CHANNELS_AT;
/** For each slot a u32; 0 when RX1 is on the uplink's frequency. */
export const RX1_FREQUENCIES = UPLINK_FREQUENCIES + 4 * CHANNEL_SLOTS;
/** For each slot a byte, as in NewChannelReq. */
export const DATA_RATE_RANGES = RX1_FREQUENCIES + 4 * CHANNEL_SLOTS;
export const CHANNEL_MASK = STATE + MASK_AT;
export const ANSWERS = CHANNEL_MASK + CHANNEL_MASK_BYTES;
export const debt = changetype<Debt>(STATE + DEBT_AT);
/** The latest run, under way or not. Earlier ones follow it. */
export const latestRun = changetype<Run>(STATE + RUNS_AT);

export const core = changetype<Core>(STATE + CORE_AT);
export const exchange = changetype<Exchange>(STATE + EXCHANGE_AT);
export const radio = changetype<Radio>(STATE + RADIO_AT);
export const survey = changetype<Survey>(STATE + SURVEY_AT);
export const controls = changetype<Controls>(STATE + CONTROLS_AT);
export const gps = changetype<Gps>(STATE + GPS_AT);
export const fix = changetype<Fix>(STATE + FIXES_AT);
/** What the current sentence has said, until its checksum confirms it. */
export const unconfirmedFix = changetype<Fix>(STATE + FIXES_AT + offsetof<Fix>());
export const LINE = STATE + LINE_AT;
export const UPLINK = STATE + UPLINK_AT;
