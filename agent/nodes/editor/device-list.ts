// The list of devices in the configuration dialog. Key fields carry the ids of credentials, so the
// editor stores them apart from the flow and never shows them again.
import { DEVICE_SLOTS, type DeviceRow, KEY_NAMES } from '../support/device-slots';
import type { EditorNode } from './dialog';

type Credentials = NonNullable<EditorNode['credentials']>;

interface EditableList extends JQuery {
  editableList(options: object): void;
  editableList(method: 'items'): JQuery;
  editableList(method: 'addItems' | 'removeItem', items: unknown): void;
}

/** What the editor puts in a password field that is set and unchanged. */
const UNCHANGED = '__PWRD__';

const FIELDS = [
  { name: 'devAddr', label: 'DevAddr', digits: 8, activation: 'abp' },
  { name: 'nwkSKey', label: 'NwkSKey', digits: 32, activation: 'abp' },
  { name: 'appSKey', label: 'AppSKey', digits: 32, activation: 'abp' },
  { name: 'devEui', label: 'DevEUI', digits: 16, activation: 'otaa' },
  { name: 'joinEui', label: 'JoinEUI', digits: 16, activation: 'otaa' },
  { name: 'appKey', label: 'AppKey', digits: 32, activation: 'otaa' },
] as const;

type FieldName = (typeof FIELDS)[number]['name'];

const list = (): EditableList => $('#chirpmeter-devices') as EditableList;

function isKey(name: FieldName): name is (typeof KEY_NAMES)[number] {
  return KEY_NAMES.some((key) => key === name);
}

function isHex(text: string, digits: number): boolean {
  return new RegExp(`^[\\da-f]{${digits}}$`, 'i').test(text.replace(/0x|[\s:,{}-]/gi, ''));
}

export function checkDevices(rows: unknown, _options: unknown): true | string {
  for (const row of (rows ?? []) as DeviceRow[]) {
    if (row.name === '') return 'Every device needs a name';
    for (const { name, label, digits, activation } of FIELDS) {
      if (activation !== row.activation || isKey(name) || isHex(row[name], digits)) continue;
      return `The ${label} of ${row.name} needs ${digits} hex digits`;
    }
  }
  return true;
}

function keyValue(credentials: Credentials, credential: string): string {
  return String(credentials[credential] || (credentials[`has_${credential}`] ? UNCHANGED : ''));
}

function showRow(container: JQuery, row: Partial<DeviceRow>, slot: number, credentials: Credentials): void {
  const activation = $('<select>', { name: 'activation', 'aria-label': 'Activation' })
    .append($('<option>', { value: 'abp', text: 'ABP' }), $('<option>', { value: 'otaa', text: 'OTAA' }))
    .val(row.activation ?? 'abp');
  const deviceName = $('<input>', { type: 'text', name: 'name', placeholder: 'Name', 'aria-label': 'Name' });
  container
    .addClass('chirpmeter-device')
    .data('slot', slot)
    .append(deviceName.val(row.name ?? ''), activation);

  for (const { name, label, digits, activation: shownFor } of FIELDS) {
    const input = $('<input>', {
      type: isKey(name) ? 'password' : 'text',
      name,
      placeholder: label,
      'aria-label': label,
    });
    if (!isKey(name)) input.val(row[name] ?? '');
    else
      input
        .attr('id', `node-config-input-${name}${slot}`)
        .val(row.slot === undefined ? '' : keyValue(credentials, `${name}${slot}`));
    const refresh = (): void => {
      const text = String(input.val());
      input
        .toggle(activation.val() === shownFor)
        .toggleClass('input-error', text !== UNCHANGED && !isHex(text, digits));
    };
    container.append(input.on('input', refresh));
    activation.on('change', refresh);
    refresh();
  }
}

export function showDeviceList(rows: DeviceRow[], credentials: Credentials): void {
  const taken = new Set(rows.map(({ slot }) => slot));
  list().editableList({
    addButton: 'device',
    removable: true,
    addItem(container: JQuery, _index: number, row: Partial<DeviceRow>): void {
      let slot = row.slot ?? 0;
      while (row.slot === undefined && taken.has(slot)) slot++;
      if (slot >= DEVICE_SLOTS)
        return void container.text(`This list holds ${DEVICE_SLOTS} devices; put more in a devices file.`);
      taken.add(slot);
      container.on('remove', () => taken.delete(slot));
      showRow(container, row, slot, credentials);
    },
  });
  list().editableList('addItems', rows);

  // The editor only updates credentials that have a field, so a removed device's keys need empty ones.
  list().data('forgetRemoved', () => {
    for (const { slot } of rows) {
      for (const id of KEY_NAMES.map((key) => `node-config-input-${key}${slot}`)) {
        if ($(`#${id}`).length === 0) $('<input>', { type: 'hidden', id }).insertAfter(list());
      }
    }
  });
}

export function readDeviceList(): DeviceRow[] {
  (list().data('forgetRemoved') as () => void)();
  return list()
    .find('.chirpmeter-device')
    .toArray()
    .map((element) => {
      const value = (name: string): string => String($(element).find(`[name=${name}]`).val()).trim();
      return {
        slot: $(element).data('slot') as number,
        name: value('name'),
        activation: value('activation') as DeviceRow['activation'],
        devAddr: value('devAddr'),
        devEui: value('devEui'),
        joinEui: value('joinEui'),
      };
    });
}
