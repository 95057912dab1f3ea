// A server's answers to the two requests that a node can make. Each returns the bytes written.
import { Cid, downlinkCommandLength } from './mac-command';

const GPS_EPOCH_UNIX_S: u32 = 315_964_800;
/** GPS time has no leap seconds. The last one was at the end of 2016. */
const LEAP_SECONDS: u32 = 18;
const MAX_MARGIN_DB: i32 = 254;

export function writeLinkCheckAns(at: usize, marginDb: i32, gateways: u32): u32 {
  store<u8>(at, Cid.LinkCheck);
  store<u8>(at, max(0, min(marginDb, MAX_MARGIN_DB)), 1);
  store<u8>(at, min<u32>(gateways, 255), 2);
  return 1 + downlinkCommandLength(Cid.LinkCheck);
}

/** The time is that of the end of the uplink. */
export function writeDeviceTimeAns(at: usize, unixS: u32, fraction256: u32): u32 {
  store<u8>(at, Cid.DeviceTime);
  store<u32>(at, unixS - GPS_EPOCH_UNIX_S + LEAP_SECONDS, 1);
  store<u8>(at, fraction256, 5);
  return 1 + downlinkCommandLength(Cid.DeviceTime);
}
