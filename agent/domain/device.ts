// Identifiers and keys are lower-case hex, most significant byte first.

interface DeviceBase {
  name: string;
  /** False refuses an ABP counter that starts again, which keeps replay protection whole. Default true. */
  allowRestarts?: boolean;
}

export interface AbpDevice extends DeviceBase {
  devAddr: string;
  nwkSKey: string;
  appSKey: string;
  devEui?: string;
}

export interface OtaaDevice extends DeviceBase {
  devEui: string;
  joinEui: string;
  appKey: string;
}

export type Device = AbpDevice | OtaaDevice;

export function isOtaa(device: Device): device is OtaaDevice {
  return 'appKey' in device;
}

export function deviceId(device: Device): string {
  return isOtaa(device) ? device.devEui : (device.devEui ?? device.devAddr);
}
