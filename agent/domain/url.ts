import { UsageError } from './errors';

/** Checks a server's URL. The error never repeats the text, which may hold a password. */
export function parseServerUrl(text: string, what: string, schemes: string[]): URL {
  const url = URL.canParse(text) ? new URL(text) : null;
  if (url === null || !schemes.includes(url.protocol.slice(0, -1))) {
    const starts = schemes.map((scheme) => `${scheme}://`).join(', ');
    throw new UsageError(
      `The ${what} URL must start with one of ${starts}, with special characters %-encoded.`,
    );
  }
  return url;
}

/** The part of a URL that may be shown and logged. */
export function withoutCredentials(text: string): string {
  const url = new URL(text);
  return `${url.protocol}//${url.host}${url.pathname}`;
}
