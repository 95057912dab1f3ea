// A straight line through sites' levels against log distance, with normal shadowing. A dead site is known
// only to be below some level, so the fit is a censored regression, found by expectation-maximisation.
import { normalCdf, normalPdf, toDb } from '../special';
import { Z_90 } from './proportions';
import { Vector } from './vector';

export const MAX_FITTED_SITES: i32 = 1024;
const ROUNDS: i32 = 200;
const LEAST_SHADOWING_DB: f64 = 0.5;

export enum PathLossFigure {
  Exponent,
  /** Half the width of the exponent's 90 % interval. */
  ExponentMargin,
  LevelAt1KmDb,
  ShadowingDb,
  Explained,
}

const distancesDb = new Vector(MAX_FITTED_SITES);
const levelsDb = new Vector(MAX_FITTED_SITES);
const isDead = new StaticArray<bool>(MAX_FITTED_SITES);
const figures = new Vector(5);

/** For a dead site, `levelDb` is the most that its level can be. */
export function pathLossSetSite(index: i32, distanceM: f64, levelDb: f64, dead: bool): void {
  distancesDb.set(index, toDb(distanceM / 1000));
  levelsDb.set(index, levelDb);
  isDead[index] = dead;
}

/** Student's 95th percentile, by the Cornish-Fisher series. */
function studentQuantile(freedom: f64): f64 {
  if (freedom < 2) return 6.314;
  return Z_90 + 1.5238 / freedom + 1.4202 / (freedom * freedom) + 0.983 / (freedom * freedom * freedom);
}

/** The caller sees to it that three sites were heard, at more than one distance. */
export function pathLossFit(sites: i32): void {
  let meanX: f64 = 0;
  let heard: f64 = 0;
  for (let site = 0; site < sites; site++) {
    meanX += distancesDb.at(site) / sites;
    if (!isDead[site]) heard++;
  }
  let centreDb: f64 = 0;
  let slope: f64 = 0;
  let shadowingDb: f64 = 10;
  let squaresX: f64 = 0;
  let informed: f64 = 0;
  let informedX: f64 = 0;
  let informedSquaresX: f64 = 0;
  for (let round = 0; round < ROUNDS; round++) {
    let residuals: f64 = 0;
    let products: f64 = 0;
    let squares: f64 = 0;
    squaresX = informed = informedX = informedSquaresX = 0;
    for (let site = 0; site < sites; site++) {
      const x = distancesDb.at(site) - meanX;
      let residual = levelsDb.at(site) - centreDb - slope * x;
      let unknown: f64 = 0;
      if (isDead[site]) {
        const z = Math.max(-6, residual / shadowingDb);
        const shortfall = normalPdf(z) / normalCdf(z);
        residual = Math.min(residual, -shadowingDb * shortfall);
        unknown = 1 - shortfall * (z + shortfall);
      }
      residuals += residual;
      products += residual * x;
      squares += residual * residual + unknown * shadowingDb * shadowingDb;
      squaresX += x * x;
      informed += 1 - unknown;
      informedX += (1 - unknown) * x;
      informedSquaresX += (1 - unknown) * x * x;
    }
    centreDb += residuals / sites;
    slope += products / squaresX;
    shadowingDb = Math.max(LEAST_SHADOWING_DB, Math.sqrt(squares / sites));
  }
  // Maximum likelihood makes the spread too small by the two parameters of the line.
  const freedom = heard - 2;
  const variance = (shadowingDb * shadowingDb * heard) / freedom;
  const slopeError = Math.sqrt(variance / (informedSquaresX - (informedX * informedX) / informed));
  const byDistance = (slope * slope * squaresX) / (sites - 1);
  figures.set(PathLossFigure.Exponent, -slope);
  figures.set(PathLossFigure.ExponentMargin, studentQuantile(freedom) * slopeError);
  figures.set(PathLossFigure.LevelAt1KmDb, centreDb - slope * meanX);
  figures.set(PathLossFigure.ShadowingDb, Math.sqrt(variance));
  figures.set(PathLossFigure.Explained, byDistance / (byDistance + variance));
}

export function pathLossFigure(figure: PathLossFigure): f64 {
  return figures.at(figure);
}
