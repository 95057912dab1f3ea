// The one line that describes the node. It names no key.
import { endLine, say, sayDuration, sayHex, sayNumber } from '../output';
import { exchange, gps, session, settings } from '../state';
import { Phase } from '../state/running';
import { Mode } from '../state/saved';
import { ascii } from '../text';
import { sayWord } from './arguments';
import { modeWords, pacingWords, regionWords } from './words';

export function sayMode(): void {
  sayWord(modeWords(), settings.mode & Mode.SingleChannel);
  sayWord(modeWords(), settings.mode & Mode.Confirmed ? 3 : 2);
}

/** Such as "EU868 offtime multi unconfirmed devaddr 26011f2a fcnt 32 gps next frame, 2 min". */
export function reportStatus(): void {
  sayWord(regionWords(), settings.region);
  sayWord(pacingWords(), settings.pacing);
  sayMode();
  if (session.active) {
    say(ascii('devaddr '));
    sayHex(session.devAddr, 8);
    sayNumber(ascii(' fcnt '), session.fCntUp);
  } else {
    say(ascii('no session'));
  }
  if (gps.freshMs > 0) say(ascii(' gps'));
  if (exchange.phase == Phase.Waiting) {
    say(ascii(' waiting'));
    sayDuration(max(exchange.delayMs, exchange.dutyWaitMs));
  }
  endLine();
}
