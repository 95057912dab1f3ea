/** A failure that the user can cure. The message is one line naming the cause and the cure. Exit status 1. */
export class UserError extends Error {
  override name = 'UserError';
}

/** A flag or parameter that is missing, contradictory or out of range. Exit status 2. */
export class UsageError extends UserError {
  override name = 'UsageError';
}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}

/** The `code` of a system or driver error, such as ENOENT or SQLITE_FULL. */
export function codeOf(error: unknown): string | null {
  return error instanceof Error && 'code' in error && typeof error.code === 'string' ? error.code : null;
}

const FILE_CAUSES: Record<string, string> = {
  ENOENT: 'no such file or folder; check the path',
  ENOTDIR: 'part of the path is not a folder; check the path',
  EEXIST: 'a file of that name is in the way; choose another path',
  EISDIR: 'it is a folder; name a file',
  EACCES: 'permission denied; check its owner and mode',
  EROFS: 'the disk is read-only; choose another path',
  ENOSPC: 'the disk is full; free some space',
};

export function fileError(action: 'read' | 'write', path: string, error: unknown): UserError {
  return new UserError(`Cannot ${action} ${path}: ${FILE_CAUSES[codeOf(error) ?? ''] ?? messageOf(error)}.`);
}

/** For a server that could not bind. `what` is such as "UDP port" and `flag` such as "--udp-port". */
export function listenError(
  what: string,
  host: string,
  port: number,
  flag: string,
  error: unknown,
): UserError {
  const causes: Record<string, string> = {
    EADDRINUSE: `is busy; stop the program that holds it or choose another with ${flag}`,
    EACCES: `needs more privileges; choose one above 1023 with ${flag}`,
    EADDRNOTAVAIL: 'cannot be opened: this machine has no such address; check --host',
    ENOTFOUND: 'cannot be opened: that host name is unknown; check --host',
  };
  return new UserError(
    `${what} ${port} on ${host} ${causes[codeOf(error) ?? ''] ?? `failed: ${messageOf(error)}`}.`,
  );
}
