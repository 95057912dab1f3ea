// Who may reach the agent: anybody on loopback, and elsewhere those who know the password.
import { createHash, timingSafeEqual } from 'node:crypto';
import type { IncomingMessage, ServerResponse } from 'node:http';

export function isLoopback(host: string): boolean {
  return /^(localhost|::1|\[::1\]|(::ffff:)?127(\.\d{1,3}){3})$/i.test(host);
}

export function samePassword(given: string, password: string): boolean {
  const digest = (text: string): Buffer => createHash('sha256').update(text).digest();
  return timingSafeEqual(digest(given), digest(password));
}

/** HTTP Basic, with any user name. Answers the request itself when it returns false. */
export function admitByPassword(
  request: IncomingMessage,
  response: ServerResponse,
  password: string,
): boolean {
  const encoded = /^Basic (.+)$/i.exec(request.headers.authorization ?? '')?.[1] ?? '';
  const pair = Buffer.from(encoded, 'base64').toString();
  if (samePassword(pair.slice(pair.indexOf(':') + 1), password)) return true;
  response.setHeader('WWW-Authenticate', 'Basic realm="Chirpmeter", charset="UTF-8"');
  refuse(response, 401, 'Give the user name admin and the password of this agent.');
  return false;
}

/**
 * Whether a request comes from this machine's own user. A web page elsewhere can make a browser here
 * call loopback, but cannot give it a loopback Host and Origin.
 */
export function isLocalRequest({ socket, headers }: IncomingMessage): boolean {
  const isLocalUrl = (url: string): boolean => URL.canParse(url) && isLoopback(new URL(url).hostname);
  return (
    isLoopback(socket.remoteAddress ?? '') &&
    isLocalUrl(`http://${headers.host ?? 'localhost'}`) &&
    (headers.origin === undefined || isLocalUrl(headers.origin))
  );
}

export function refuse(response: ServerResponse, status: number, message: string): void {
  response.writeHead(status, { 'Content-Type': 'text/plain; charset=utf-8' }).end(`${message}\n`);
}
