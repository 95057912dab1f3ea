// The figures of Pacheco, "Performance Evaluation of Class A LoRa Communications" (2019), recomputed.
import type { Trials } from '../planning/monte-carlo';
import { loadModel } from '../wasm/model-node';
import { accessFigure, collisionSizeFigure, concurrencyFigure, concurrencyMapFigure } from './access-figures';
import {
  exponentFigure,
  fadingFigure,
  spreadFigure,
  thresholdFigure,
  validationFigure,
  yieldFigure,
} from './capture-figures';
import type { Figure } from './figure';
import { Laboratory } from './laboratory';
import { airtimeFigure, coverageFigure, pathLossFigure, shadowingFigure } from './link-figures';

export { figureCsv } from './csv';
export { figureSvg } from './svg';

const FIGURES = {
  '3.4': airtimeFigure,
  '4.2': coverageFigure,
  '4.3': shadowingFigure,
  '4.4': fadingFigure,
  '4.5': accessFigure,
  '4.6': validationFigure,
  '4.7': concurrencyFigure,
  '4.8': concurrencyMapFigure,
  '4.9': pathLossFigure,
  '4.10': yieldFigure,
  '4.11': collisionSizeFigure,
  '4.12': exponentFigure,
  '4.13': spreadFigure,
  '4.14': thresholdFigure,
};

export type FigureNumber = keyof typeof FIGURES;
export const FIGURE_NUMBERS = Object.keys(FIGURES) as FigureNumber[];

export function computeFigure(number: FigureNumber, trials: Trials): Figure {
  return FIGURES[number](new Laboratory(loadModel(), trials));
}
