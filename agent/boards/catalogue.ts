// The boards that `chirpmeter firmware` knows. An Arduino board's sketch is boards/arduino/sketches/<name>.ino.
import { UsageError } from '../domain/errors';

export interface Board {
  name: string;
  title: string;
  /** How a survey is started, as the end of a sentence. */
  startWith: string;
  /** The modem's own stack has no OTAA. */
  abpOnly?: true;
}

export interface ArduinoBoard extends Board {
  /** The package to install in the IDE's Boards Manager, and the entry to choose under Tools > Board. */
  core: string;
  menuEntry: string;
  usesRadioLib: boolean;
  /** Files of boards/arduino/common that this board needs besides those that all do. */
  files: string[];
}

export const MICROBIT: Board = {
  name: 'microbit',
  title: 'BBC micro:bit v1 with a Wio-E5',
  startWith: 'press button A',
};

export const PLAIN_WASM: Board = {
  name: 'wasm',
  title: 'The plain module, for wasm3, WAMR or another runtime',
  startWith: 'type "start" on its console',
};

const ESP32 = { core: 'esp32 by Espressif Systems', usesRadioLib: true, files: ['storage-esp32.cpp'] };

export const ARDUINO_BOARDS: readonly ArduinoBoard[] = [
  {
    name: 'seeeduino-lorawan',
    title: 'Seeeduino LoRaWAN',
    startWith: 'press a button wired from D5 to ground',
    abpOnly: true,
    core: 'Seeed SAMD Boards',
    menuEntry: 'Seeeduino LoRaWAN',
    usesRadioLib: false,
    files: ['storage-samd21.cpp'],
  },
  {
    name: 'feather-m0-lora',
    title: 'Adafruit Feather M0 LoRa',
    startWith: 'press a button wired from pin 11 to ground',
    core: 'Adafruit SAMD Boards',
    menuEntry: 'Adafruit Feather M0 (SAMD21)',
    usesRadioLib: true,
    files: ['storage-samd21.cpp'],
  },
  {
    ...ESP32,
    name: 'ttgo-lora32-v21',
    title: 'LilyGO TTGO LoRa32 V2.1',
    startWith: 'press a button wired from GPIO 4 to ground',
    menuEntry: 'TTGO LoRa32-OLED',
  },
  {
    ...ESP32,
    name: 't-beam',
    title: 'LilyGO T-Beam',
    startWith: 'press the middle button briefly',
    menuEntry: 'T-Beam',
    files: [...ESP32.files, 't-beam-power.h'],
  },
  {
    ...ESP32,
    name: 'heltec-v3',
    title: 'Heltec WiFi LoRa 32 V3',
    startWith: 'press PRG briefly',
    menuEntry: 'Heltec WiFi LoRa 32(V3)',
  },
  {
    name: 'rak4631',
    title: 'RAKwireless RAK4631',
    startWith: 'briefly press a button wired from AIN1 to ground',
    core: 'RAKwireless nRF Boards',
    menuEntry: 'WisBlock RAK4631',
    usesRadioLib: true,
    files: ['storage-nrf52840.cpp'],
  },
];

export const BOARDS: readonly Board[] = [MICROBIT, ...ARDUINO_BOARDS, PLAIN_WASM];
export const BOARD_NAMES: string[] = BOARDS.map((board) => board.name);

export function isArduino(board: Board): board is ArduinoBoard {
  return 'core' in board;
}

/** Letter case and punctuation do not matter, so "micro:bit" and "TBeam" are found. */
export function findBoard(name: string): Board {
  const bare = (text: string): string => text.toLowerCase().replace(/[^a-z\d]/g, '');
  const board = BOARDS.find((known) => bare(known.name) === bare(name));
  if (board === undefined)
    throw new UsageError(`Unknown board "${name}"; choose from ${BOARD_NAMES.join(', ')}.`);
  return board;
}
