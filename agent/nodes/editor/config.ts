import { REGIONS } from '../../domain/region';
import { DATABASE_SCHEMES } from '../../runtime/host-settings';
import { type DeviceRow, KEY_CREDENTIALS } from '../support/device-slots';
import { checkDevices, readDeviceList, showDeviceList } from './device-list';
import { type EditorNode, between, optional, registerType, serverUrl } from './dialog';

registerType('chirpmeter-config', {
  category: 'config',
  defaults: {
    name: optional(),
    region: optional(),
    target: between(0.01, 0.999),
    devicesFile: optional(),
    devices: { value: [], validate: checkDevices },
    dataFolder: optional(),
    database: serverUrl(DATABASE_SCHEMES),
    retentionDays: between(1, 36_500),
  },
  credentials: Object.fromEntries(
    ['databasePassword', ...KEY_CREDENTIALS].map((name) => [name, { type: 'password' }]),
  ),
  label(this: EditorNode): string {
    return this.name || 'Chirpmeter';
  },
  oneditprepare(this: EditorNode): void {
    $('#node-config-input-region')
      .append(REGIONS.map((region) => $('<option>', { value: region, text: region })))
      .val(String(this['region'] ?? ''));
    showDeviceList((this['devices'] ?? []) as DeviceRow[], this.credentials ?? {});
  },
  oneditsave(this: EditorNode): void {
    this['devices'] = readDeviceList();
  },
});
