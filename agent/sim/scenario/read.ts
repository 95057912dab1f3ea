import { closeSync, existsSync, openSync, readSync, readdirSync } from 'node:fs';
import { basename, join } from 'node:path';
import { UsageError, UserError, fileError, messageOf } from '../../domain/errors';
import { decodeText, parseJsonText } from '../../domain/json-text';
import type { ScenarioInput } from './schema';

const MAX_FILE_BYTES = 4 * 2 ** 20;
const STANDARD_INPUT = '-';
const EXAMPLES_FOLDER = join(__dirname, '..', 'scenarios');

/** The names of the scenarios that come with the package. */
export function exampleScenarios(): string[] {
  return readdirSync(EXAMPLES_FOLDER)
    .map((file) => basename(file, '.json'))
    .sort();
}

/** Reads the example of that name, or else a file; `-` is standard input. The content is checked when it is run. */
export function readScenario(fileOrName: string): ScenarioInput {
  if (fileOrName === STANDARD_INPUT) return readJson(fileOrName);
  if (existsSync(fileOrName) && !exampleScenarios().includes(fileOrName)) return readJson(fileOrName);
  const name = fileOrName.replace(/\.json$/, '');
  if (exampleScenarios().includes(name)) return readJson(join(EXAMPLES_FOLDER, `${name}.json`));
  throw new UsageError(
    `There is no scenario "${fileOrName}"; name a JSON file or an example: ${exampleScenarios().join(', ')}.`,
  );
}

function readJson(path: string): ScenarioInput {
  const bytes = readBounded(path);
  try {
    const text = decodeText(bytes);
    if (text.trim() === '')
      throw new UserError('The file is empty; start from `chirpmeter simulate --print`.');
    return parseJsonText(text) as ScenarioInput;
  } catch (error) {
    throw new UserError(`${path}: ${messageOf(error)}`);
  }
}

/** Reads in pieces, since a pipe has no size to ask for. */
function readBounded(path: string): Buffer {
  const buffer = Buffer.alloc(MAX_FILE_BYTES + 1);
  let length = 0;
  try {
    const file = path === STANDARD_INPUT ? 0 : openSync(path, 'r');
    try {
      for (let read = 1; read > 0; length += read)
        read = readSync(file, buffer, length, buffer.length - length, null);
    } finally {
      if (path !== STANDARD_INPUT) closeSync(file);
    }
  } catch (error) {
    throw fileError('read', path, error);
  }
  if (length > MAX_FILE_BYTES) throw new UserError(`${path} is larger than the 4 MB that a scenario may be.`);
  return buffer.subarray(0, length);
}
