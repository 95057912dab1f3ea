export { parseDevicesText, readDevicesFile, updateDevicesFile, writeDevicesFile } from './file';
export { devicesById, findDevice } from './find';
export { type Activation, generateDevice } from './generate';
export { type HexField, normaliseHex, readHexField } from './hex';
export { parseDevices } from './parse';
