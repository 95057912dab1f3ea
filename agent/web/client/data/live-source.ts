// Polls the agent's pulse, and asks every open question again when the pulse says that something changed.
import { useEffect, useRef, useState } from 'preact/hooks';
import type { Answer, Params, Pulse, Question } from '../../api';
import { Refusal, getJson } from './agent';
import type { Reply, Source } from './source';

const PULSE_MS = 1000;
/** A run falls silent and its time left shrinks with no new frame. */
const STALE_MS = 10_000;
/** A question rests this many times as long as it took, so that pages never crowd out the network server. */
const REST_FACTOR = 4;

const sleep = (ms: number): Promise<void> => new Promise((resolve) => setTimeout(resolve, ms));

let announceChange: () => void;
let nextChange = awaitChange();

function awaitChange(): Promise<void> {
  return new Promise((resolve) => (announceChange = resolve));
}

export function askAgain(): void {
  announceChange();
  nextChange = awaitChange();
}

function pathOf(name: Question, params: object): string {
  const given = Object.entries(params).filter(([, value]) => value !== undefined && value !== '');
  return `api/${name}?${new URLSearchParams(given).toString()}`;
}

/** The last answer stays while the next is on its way, and while the agent is out of reach. */
function useAnswer<Name extends Question>(name: Name, params: Params<Name>): Reply<Answer<Name>> {
  const [reply, setReply] = useState<Reply<Answer<Name>>>({ answer: null, error: null });
  const path = pathOf(name, params);
  useEffect(() => {
    const question = { open: true };
    async function follow(): Promise<void> {
      while (question.open) {
        const changed = nextChange;
        const startedMs = performance.now();
        try {
          const answer = await getJson<Answer<Name>>(path);
          if (question.open) setReply({ answer, error: null });
        } catch (error) {
          if (question.open && error instanceof Refusal) setReply({ answer: null, error: error.message });
        }
        await Promise.all([
          changed,
          sleep(Math.min(STALE_MS, REST_FACTOR * (performance.now() - startedMs))),
        ]);
      }
    }
    void follow();
    return () => void (question.open = false);
  }, [path]);
  return reply;
}

export const liveSource: Source = { live: true, useAnswer };

export interface Heartbeat {
  pulse: Pulse | null;
  connected: boolean;
}

export function useHeartbeat(paused: boolean): Heartbeat {
  const [heartbeat, setHeartbeat] = useState<Heartbeat>({ pulse: null, connected: true });
  const asked = useRef({ edition: '', atMs: 0 });
  useEffect(() => {
    const polling = { on: !paused };
    async function beat(): Promise<void> {
      const pulse = await getJson<Pulse>('api/pulse').catch(() => null);
      if (!polling.on) return;
      setHeartbeat((old) => ({ pulse: pulse ?? old.pulse, connected: pulse !== null }));
      const edition = pulse === null ? '' : `${pulse.status.startedMs}/${pulse.revision}`;
      if (edition === asked.current.edition && performance.now() - asked.current.atMs < STALE_MS) return;
      asked.current = { edition, atMs: performance.now() };
      askAgain();
    }
    async function poll(): Promise<void> {
      while (polling.on) {
        if (!document.hidden || asked.current.atMs === 0) await beat();
        await sleep(PULSE_MS);
      }
    }
    void poll();
    return () => void (polling.on = false);
  }, [paused]);
  return heartbeat;
}
