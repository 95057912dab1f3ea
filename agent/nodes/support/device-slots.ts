// Devices that are typed into the configuration dialog. Node-RED wants every credential declared
// beforehand, so each device takes one of a fixed number of slots for its keys.

export const DEVICE_SLOTS = 32;

export interface DeviceRow {
  slot: number;
  name: string;
  activation: 'abp' | 'otaa';
  devAddr: string;
  devEui: string;
  joinEui: string;
}

export const KEY_NAMES = ['nwkSKey', 'appSKey', 'appKey'] as const;

export const KEY_CREDENTIALS: string[] = KEY_NAMES.flatMap((key) =>
  Array.from({ length: DEVICE_SLOTS }, (_, slot) => `${key}${slot}`),
);

/** In the form of the devices file. */
export function deviceOfRow(row: DeviceRow, credentials: Record<string, string | undefined>): object {
  const { name, slot, devAddr, devEui, joinEui } = row;
  return row.activation === 'otaa'
    ? { name, devEui, joinEui, appKey: credentials[`appKey${slot}`] }
    : { name, devAddr, nwkSKey: credentials[`nwkSKey${slot}`], appSKey: credentials[`appSKey${slot}`] };
}
