// The life cycle that all nodes of an agent share: finding it, starting, showing status, closing.
import type { Node, NodeAPI, NodeDef, NodeMessage, NodeStatus } from 'node-red';
import { UserError, messageOf } from '../../domain/errors';
import type { Agent } from '../../runtime/agent';
import type { HostSettings } from '../../runtime/host-settings';
import { hostSettings } from './settings';

export type Message = NodeMessage & Record<string, unknown>;
export type Send = (messages: Message | (Message | null)[]) => void;
export type Done = (error?: Error) => void;

export interface ConfigNode extends Node {
  /** Null when it could not be made; the configuration node has said why. */
  agent: Agent | null;
  /** Nodes that are still closing. The agent closes after them. */
  closing: Set<Promise<void>>;
}

export interface NodeContext<Settings> {
  node: Node<Record<string, string | undefined>>;
  settings: Settings;
  agent: Agent;
  host: HostSettings;
  /** The agent is not healthy until this part has started. It resolves with a port, if it opens one. */
  start(part: string, started: Promise<number | void>): void;
}

export interface Behaviour {
  input?(msg: Message, send: Send, done: Done): void;
  /** Asked once a second, since a status for every frame would cost more than the frame. */
  status(): NodeStatus;
  /** Node-RED has stopped routing: what the node sends from now on goes nowhere. */
  stopping?(): void;
  close?(): void | Promise<void>;
}

const STATUS_MS = 1000;

export function onInput(node: Node, handle: NonNullable<Behaviour['input']>): void {
  node.on('input', (msg, send, done) => {
    try {
      handle(msg as Message, send, done);
    } catch (error) {
      done(error as Error);
    }
  });
}

/** Shows, logs and hands to the launcher a failure to start. */
export function reportFailure(RED: NodeAPI, node: Node, error: unknown): void {
  node.status({ fill: 'red', shape: 'ring', text: 'could not start' });
  node.error(messageOf(error));
  const failed = Promise.reject(error);
  failed.catch(() => undefined);
  hostSettings(RED).watchStart?.(node.id, failed);
}

/** Keeps a count short enough for a status line. */
export function counted(count: number, what: string): NodeStatus {
  const short =
    count < 100_000
      ? String(count)
      : count < 1e8
        ? `${Math.floor(count / 1e3)}k`
        : `${Math.floor(count / 1e6)}M`;
  return { fill: count > 0 ? 'green' : 'grey', shape: 'dot', text: `${short} ${what}` };
}

function run<Settings>(
  RED: NodeAPI,
  node: NodeContext<Settings>['node'],
  settings: Settings,
  config: ConfigNode,
  create: (context: NodeContext<Settings>) => Behaviour,
): void {
  const { agent } = config;
  if (agent === null) throw new UserError('Its Chirpmeter configuration could not start; see that error.');
  const host = hostSettings(RED);
  const parts: Promise<unknown>[] = [];
  const start = (part: string, started: Promise<number | void>): void => {
    const { unready } = agent.monitor;
    unready.add(started);
    host.watchStart?.(part, started);
    parts.push(started);
    started.then(
      () => unready.delete(started),
      (error: unknown) => {
        clearInterval(timer);
        reportFailure(RED, node, error);
      },
    );
  };
  const behaviour = create({ node, settings, agent, host, start });
  if (behaviour.input) onInput(node, behaviour.input);

  let shown = '';
  const showStatus = (): void => {
    const status = behaviour.status();
    if (status.text !== shown) node.status(status);
    shown = status.text ?? '';
  };
  const timer = setInterval(showStatus, STATUS_MS);
  showStatus();

  const close = async (): Promise<void> => {
    clearInterval(timer);
    behaviour.stopping?.();
    // Messages that are already on a wire arrive in the next turn of the event loop.
    await Promise.allSettled([...parts, new Promise(setImmediate)]);
    for (const part of parts) agent.monitor.unready.delete(part);
    await behaviour.close?.();
  };
  node.on('close', (done: () => void) => {
    const closing: Promise<void> = close()
      .catch((error: unknown) => node.error(messageOf(error)))
      .finally(() => {
        config.closing.delete(closing);
        done();
      });
    config.closing.add(closing);
  });
}

export function registerAgentNode<Settings>(
  RED: NodeAPI,
  type: string,
  create: (context: NodeContext<Settings>) => Behaviour,
  passwords: string[] = [],
): void {
  function AgentNode(
    this: NodeContext<Settings>['node'],
    settings: NodeDef & Settings & { agent: string },
  ): void {
    RED.nodes.createNode(this, settings);
    try {
      const config = RED.nodes.getNode(settings.agent) as ConfigNode | null;
      if (!config) throw new UserError('No Chirpmeter configuration is chosen; open the node and pick one.');
      run(RED, this, settings, config, create);
    } catch (error) {
      reportFailure(RED, this, error);
    }
  }
  RED.nodes.registerType(type, AgentNode, { credentials: passwordFields(passwords) });
}

export function passwordFields(names: string[]): Record<string, { type: 'password' }> {
  return Object.fromEntries(names.map((name) => [name, { type: 'password' }]));
}
