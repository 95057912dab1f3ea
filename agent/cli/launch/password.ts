import { randomBytes } from 'node:crypto';
import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { UserError, fileError } from '../../domain/errors';

export interface Password {
  text: string;
  /** Where a generated one is kept. */
  file: string | null;
}

/** The password kept in the data folder, made on first use. */
export function keptPassword(dataFolder: string): Password {
  const file = join(dataFolder, 'password');
  let text: string;
  try {
    if (!existsSync(file))
      writeFileSync(file, `${randomBytes(15).toString('base64url')}\n`, { mode: 0o600, flush: true });
    text = readFileSync(file, 'utf8').trim();
  } catch (error) {
    throw fileError('write', file, error);
  }
  if (text === '')
    throw new UserError(`${file} is empty; write a password into it, or delete it to get a new one.`);
  return { text, file };
}
