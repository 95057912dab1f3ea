// The survey payload's decoder for the consoles of network servers. They run ECMAScript 5.1 and no WASM,
// so this is a second reader of assembly/survey/payload.ts; a test holds the two together.
import { SURVEY_PORT } from '../domain/survey';

export const CONSOLE_DECODER = `// Chirpmeter survey frames, format version 1. Paste all of this as the uplink decoder.

// The Things Stack and ChirpStack v4.
function decodeUplink(input) {
  var bytes = input.bytes;
  if (input.fPort !== ${SURVEY_PORT} || bytes.length !== 11 || bits(bytes, 0, 3) !== 6 || bytes[10] !== checkByte(bytes)) {
    return { data: {}, warnings: ['Not a Chirpmeter survey frame.'] };
  }
  if (bits(bytes, 3, 3) !== 1) {
    return { data: {}, warnings: ['Another version of the survey format; paste the newest decoder.'] };
  }
  return { data: [readProbe, readEnd, readPosition, readPing][bits(bytes, 6, 2)](bytes) };
}

// ChirpStack v3.
function Decode(fPort, bytes) {
  return decodeUplink({ fPort: fPort, bytes: bytes }).data;
}

// Helium.
function Decoder(bytes, port) {
  return Decode(port, bytes);
}

function bits(bytes, first, count) {
  var value = 0;
  for (var bit = first; bit < first + count; bit++) value = 2 * value + ((bytes[bit >> 3] >> (7 - (bit & 7))) & 1);
  return value;
}

// CRC-8/AUTOSAR.
function checkByte(bytes) {
  var crc = 0xff;
  for (var i = 0; i < 10; i++) {
    crc ^= bytes[i];
    for (var bit = 0; bit < 8; bit++) crc = (crc << 1) ^ (crc & 0x80 ? 0x12f : 0);
  }
  return crc ^ 0xff;
}

function readRun(bytes, kind) {
  var spreadingFactors = [];
  for (var sf = 7; sf <= 12; sf++) if (bits(bytes, 54 - (sf - 7), 1)) spreadingFactors.push(sf);
  return {
    kind: kind,
    site: bits(bytes, 24, 12),
    run: bits(bytes, 8, 16),
    plan: {
      spreadingFactors: spreadingFactors,
      framesPerSf: bits(bytes, 40, 8),
      order: bits(bytes, 48, 1) ? 'sequential' : 'interleaved'
    },
    streak: bits(bytes, 36, 4)
  };
}

function readProbe(bytes) {
  var probe = readRun(bytes, 'probe');
  probe.index = bits(bytes, 55, 11);
  probe.remainingS = bits(bytes, 66, 14) === 0x3fff ? null : bits(bytes, 68, 12) * Math.pow(4, bits(bytes, 66, 2));
  return probe;
}

function readEnd(bytes) {
  var end = readRun(bytes, 'end');
  end.sent = bits(bytes, 55, 11);
  end.outcome = ['complete', 'stopped', 'power-cut', null][bits(bytes, 66, 2)];
  return end;
}

// At the top level, where mapping integrations look for them.
function readPosition(bytes) {
  var altitude = bits(bytes, 67, 13);
  return {
    kind: 'position',
    runLowByte: bits(bytes, 8, 8),
    latitude: (bits(bytes, 16, 25) - 9000000) / 100000,
    longitude: (bits(bytes, 41, 26) - 18000000) / 100000,
    altitude: altitude === 0 ? null : altitude - 500
  };
}

function readPing(bytes) {
  return { kind: 'ping', site: bits(bytes, 68, 12), lastRun: bits(bytes, 8, 16) === 0 ? null : readEnd(bytes) };
}
`;
