#!/usr/bin/env node
import { Command, CommanderError } from 'commander';
import { UsageError, codeOf, messageOf } from '../domain/errors';

interface CommandModule {
  define(command: Command): void;
}

const COMMANDS: Record<string, string> = {
  demo: 'run the agent with a simulated survey of nine sites',
  gateway: 'run the agent: collect uplinks, serve the page, publish to MQTT',
  devices: 'add, list or remove devices and their keys',
  report: 'count and estimate delivery from log files',
  plan: 'how many devices fit, and what limits it',
  model: 'evaluate the capture model',
  figures: "draw the model's figures as SVG, with their data as CSV",
  airtime: "time on air, link budget and the region's limits",
  decode: 'explain a LoRaWAN frame',
  decoder: "print the survey payload's decoder for a network server's console",
  simulate: 'run the firmware on many nodes through a simulated channel',
  firmware: 'write a sketch or an image for a board',
  node: 'run the test node on this computer, with a USB modem',
};

function createProgram(args: string[]): Command {
  const { version } = require('../../package.json') as { version: string };
  const program = new Command('chirpmeter')
    .description('Does this LoRaWAN link work, at which spreading factor, and how many more devices fit?')
    .version(version)
    .exitOverride()
    .configureOutput({
      outputError: (text, write) =>
        write(
          `chirpmeter: ${text
            .replace(/^error: /, '')
            // The value of a mistyped flag may be a key or a password.
            .replace(/(unknown option '[^=']*)=.*'/, "$1'")
            .trim()
            .replaceAll('\n', ' ')}\n`,
        ),
    })
    .addHelpText('after', '\nExample:\n  chirpmeter demo');
  const chosen = args[0] === 'help' ? args[1] : args[0];
  for (const [name, summary] of Object.entries(COMMANDS)) {
    const command = program.command(name).description(summary);
    // Only the chosen command is loaded, so that `airtime` does not wait for a database driver.
    if (name === chosen) (require(`./commands/${name}`) as CommandModule).define(command);
  }
  return program;
}

function exitStatusFor(error: unknown): number {
  if (error instanceof CommanderError) return error.exitCode === 0 ? 0 : 2;
  const stack = process.env['CHIRPMETER_DEBUG'] && error instanceof Error ? error.stack : undefined;
  console.error(`chirpmeter: ${stack ?? messageOf(error)}`);
  return error instanceof UsageError ? 2 : 1;
}

// A reader such as `head` may close the pipe early.
process.stdout.on('error', (error) => process.exit(codeOf(error) === 'EPIPE' ? 0 : exitStatusFor(error)));

const args = process.argv.slice(2);
createProgram(args)
  .parseAsync(args, { from: 'user' })
  .catch((error: unknown) => {
    process.exitCode = exitStatusFor(error);
  });
