import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { type Command, Option } from 'commander';
import { fileError } from '../../domain/errors';
import { FIGURE_NUMBERS, type FigureNumber, computeFigure, figureCsv, figureSvg } from '../../figures';
import { addExamples, integerBetween, jsonOption } from '../options';
import { formatTable, printResult, startProgress } from '../output';

interface Flags {
  out: string;
  only?: FigureNumber[];
  trials: number;
  seed: number;
  json?: boolean;
}

function writing(path: string, write: () => unknown): string {
  try {
    write();
  } catch (error) {
    throw fileError('write', path, error);
  }
  return path;
}

function run({ out, only = FIGURE_NUMBERS, trials, seed, json }: Flags): void {
  writing(out, () => mkdirSync(out, { recursive: true }));
  const save = (name: string, content: string): string =>
    writing(join(out, name), () => writeFileSync(join(out, name), content));
  const progress = startProgress('Drawing');
  const figures = only.map((number, index) => {
    progress.update(index / only.length, `Figure ${number}`);
    const figure = computeFigure(number, { trials, seed });
    const svg = save(`figure-${number}.svg`, figureSvg(figure));
    return { number, title: figure.title, svg, csv: save(`figure-${number}.csv`, figureCsv(figure)) };
  });
  progress.finish();
  const rows = figures.map(({ svg, title }) => [svg, title]);
  printResult(
    json,
    { trials, seed, figures },
    () => `${formatTable(null, rows)}\n\nEach has its data beside it as CSV.`,
  );
}

export function define(command: Command): void {
  command
    .option('--out <dir>', 'folder to write to', 'figures')
    .addOption(
      new Option('--only <number...>', "these figures, by the thesis' numbers").choices(FIGURE_NUMBERS),
    )
    .option('--trials <n>', 'Monte Carlo trials for each mark', integerBetween(1, 1_000_000), 5000)
    .option('--seed <n>', "the Monte Carlo's seed", integerBetween(0, 2 ** 32 - 1), 1)
    .addOption(jsonOption())
    .action(run);
  addExamples(command, 'figures --out figures', 'figures --only 4.12 4.13 --trials 100000');
}
