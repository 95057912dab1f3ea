import type { NextFunction, Request, RequestHandler, Response } from 'express';
import type { NodeAPI } from 'node-red';
import { UserError } from '../domain/errors';
import { admitByPassword, isLocalRequest, refuse } from '../runtime/access';
import { pageBackend } from '../runtime/page-backend';
import { createPageHandler } from '../web/handler';
import { type Behaviour, type NodeContext, registerAgentNode } from './support/agent-node';
import { type Field, text } from './support/settings';

interface Settings {
  path: Field;
}

export = function register(RED: NodeAPI): void {
  // Express cannot forget a route, so each path is mounted once and a redeploy swaps what it serves.
  const pages = new Map<string, RequestHandler | null>();

  function create({ node, settings, agent, host }: NodeContext<Settings>): Behaviour {
    const path = `/${(text(settings.path) ?? 'chirpmeter').replace(/^\/|\/$/g, '')}`;
    if (!/^(\/[\w-]+)+$/.test(path))
      throw new UserError('The path may hold letters, digits, - and /, such as /chirpmeter.');
    if (pages.get(path)) throw new UserError(`Another page node serves ${path}; give this one its own path.`);
    if (!pages.has(path)) {
      RED.httpNode.use(path, (request: Request, response: Response, next: NextFunction) => {
        const page = pages.get(path);
        return page ? page(request, response, next) : next();
      });
    }

    const handler = createPageHandler(pageBackend(agent, host.simulated ?? false));
    const password = node.credentials?.['password'] || host.password;
    const guardedByNodeRed = Boolean(RED.settings.httpNodeAuth);
    pages.set(path, (request, response, next) => {
      if (password) {
        if (!admitByPassword(request, response, password)) return;
      } else if (!guardedByNodeRed && !isLocalRequest(request)) {
        return refuse(
          response,
          403,
          'Set a password in the page node to open this page from another machine.',
        );
      }
      // Before that, an empty report would pass for the truth.
      void agent.ledger.opened.then(() => handler(request, response, next));
    });
    return {
      status: () => ({ fill: 'green', shape: 'dot', text: path.slice(0, 19) }),
      close: () => void pages.set(path, null),
    };
  }

  registerAgentNode(RED, 'chirpmeter-page', create, ['password']);
};
