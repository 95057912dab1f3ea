import type { Command } from 'commander';
import { CONSOLE_DECODER } from '../../exports/console-decoder';
import { addExamples, jsonOption } from '../options';
import { printResult } from '../output';

export function define(command: Command): void {
  command
    .addOption(jsonOption())
    .addHelpText(
      'after',
      `
Paste the script into:
  The Things Stack  Payload formatters > Uplink > Custom Javascript formatter
  ChirpStack        Device profile > Codec > JavaScript functions
  Helium            Functions > Custom script
It only makes survey frames readable in the console. Chirpmeter reads them without it.`,
    )
    .action(({ json }: { json?: boolean }) =>
      printResult(json, { script: CONSOLE_DECODER }, () => CONSOLE_DECODER.trimEnd()),
    );
  addExamples(command, 'decoder > survey-decoder.js');
}
