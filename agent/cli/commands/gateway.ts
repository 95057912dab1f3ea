import type { Command } from 'commander';
import { type AgentOptions, addAgentOptions, launchSettings } from '../launch/agent-options';
import { serve } from '../launch/serve';
import { addExamples } from '../options';

const DEFAULT_DATA = 'chirpmeter-data';

export function define(command: Command): void {
  addAgentOptions(command, `folder for the database and the flow (default: ${DEFAULT_DATA})`).action(
    (options: AgentOptions) => serve(launchSettings(options, options.data ?? DEFAULT_DATA), options.json),
  );
  addExamples(
    command,
    'gateway --devices devices.json',
    'gateway --host 0.0.0.0 --allow-gateway b827ebfffe001122 --forward eu1.cloud.thethings.network:1700',
  );
}
