// An Arduino sketch folder, ready to open and upload.
import { existsSync, readFileSync, readdirSync, rmSync, statSync } from 'node:fs';
import { basename, join, resolve } from 'node:path';
import { UserError } from '../domain/errors';
import { ARDUINO_BOARDS, type ArduinoBoard } from './catalogue';
import { type BuildRequest, packagedFile, sharedSources, writeFiles } from './sources';

export interface Sketch {
  /** The file to open in the IDE. */
  sketch: string;
  files: string[];
}

const EVERY_BOARD = ['node.h', 'node.cpp', 'radio.h', 'storage.h'];
const RADIOLIB_ADAPTER = ['radiolib-radio.h', 'radiolib-radio.cpp'];
/** The IDE's rule for a sketch and its folder, which share their name. */
const SKETCH_NAME = /^\w[\w.-]{0,62}(?<!\.)$/;
const OUR_FIRST_WORDS = '// Chirpmeter test node';

function commonFilesOf(board: ArduinoBoard): string[] {
  return [...EVERY_BOARD, ...(board.usesRadioLib ? RADIOLIB_ADAPTER : []), ...board.files];
}

/** The IDE compiles everything in the folder, so another sketch, or another board's files, cannot stay. */
function makeRoom(folder: string, sketchName: string): void {
  if (!existsSync(folder) || !statSync(folder).isDirectory()) return;
  const sketches = readdirSync(folder).filter((name) => name.endsWith('.ino'));
  const foreign = sketches.find(
    (name) => name !== sketchName || !readFileSync(join(folder, name), 'utf8').startsWith(OUR_FIRST_WORDS),
  );
  if (foreign !== undefined)
    throw new UserError(`${folder} already holds the sketch ${foreign}; choose another folder with --out.`);
  if (sketches.length === 0) return;
  for (const name of ARDUINO_BOARDS.flatMap(commonFilesOf)) rmSync(join(folder, name), { force: true });
}

/** A folder whose name the IDE would refuse gets the sketch in a folder inside it. */
export function writeSketch(board: ArduinoBoard, request: BuildRequest, out: string): Sketch {
  const folder = SKETCH_NAME.test(basename(resolve(out))) ? out : join(out, `chirpmeter-${board.name}`);
  const sketchName = `${basename(resolve(folder))}.ino`;
  makeRoom(folder, sketchName);
  const files = writeFiles(folder, [
    { ...packagedFile('boards/arduino/sketches', `${board.name}.ino`), name: sketchName },
    ...commonFilesOf(board).map((name) => packagedFile('boards/arduino/common', name)),
    ...sharedSources(request),
  ]);
  return { sketch: join(folder, sketchName), files };
}
