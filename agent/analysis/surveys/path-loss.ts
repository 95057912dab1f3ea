// Fits path loss and shadowing to the sites of a survey, dead ones included.
import { MAX_FITTED_SITES, fitLine, snrLimitDb } from '../../wasm/estimator';
import type { Assessment } from '../estimates/assess';
import { percent } from '../estimates/words';
import { sum } from '../numbers';
import type { PathLossFit, SurveyReport } from '../report';

const FEWEST_HEARD_SITES = 3;
/** The farthest heard site must be this many times as far as the nearest. */
const LEAST_RANGE = 1.2;
/** Fewer lost frames than this do not show that a site is dead. */
const FEWEST_DEAD_FRAMES = 10;
/** Some frame would have arrived from a site fewer spreads below the limit than this. */
const DEAD_SPREADS = 2;
const EXPLAINS_LITTLE = 0.5;

export interface Site {
  report: SurveyReport;
  assessment: Assessment;
}

/** Of each site, the latest run that says something. */
function usable(sites: Site[]): Site[] {
  const latest = new Map<string, Site>();
  for (const site of sites) {
    const { device, site: number, distanceM, received, sent } = site.report;
    const says = received > 0 ? site.assessment.levelDb !== null : sent >= FEWEST_DEAD_FRAMES;
    if (says && distanceM !== null && distanceM >= 1) latest.set(`${number} ${device}`, site);
  }
  return [...latest.values()].slice(-MAX_FITTED_SITES);
}

function summarise(fit: Omit<PathLossFit, 'summary'>): string {
  const exponent = `${fit.exponent.toFixed(1)} (${fit.exponentLow.toFixed(1)} to ${fit.exponentHigh.toFixed(1)})`;
  const dead = fit.deadSites > 0 ? `, ${fit.deadSites} of them dead` : '';
  const line = `Over ${fit.sites} sites${dead}, the path-loss exponent is ${exponent}, and sites differ from the line by ${fit.shadowingDb.toFixed(1)} dB.`;
  const share = `${percent(fit.explained)} of the differences between sites`;
  return fit.distanceExplainsLittle
    ? `Distance explains little here: ${share}. Terrain and buildings matter, so measure each spot. ${line}`
    : `Distance explains ${share}. ${line}`;
}

/** Null until three sites at different distances have been heard. */
export function fitPathLoss(all: Site[]): PathLossFit | null {
  const sites = usable(all);
  const heard = sites.filter(({ report }) => report.received > 0);
  const distances = heard.map(({ report }) => report.distanceM ?? 0);
  if (heard.length < FEWEST_HEARD_SITES || Math.max(...distances) < LEAST_RANGE * Math.min(...distances))
    return null;
  const fadingDb = sum(heard.map(({ report }) => report.signal?.snrSpreadDb ?? 0)) / heard.length;
  const points = sites.map(({ report, assessment }) => {
    const slowestSf = Object.values(report.sf).findLastIndex(({ sent }) => sent > 0);
    const snrDb = assessment.levelDb ?? snrLimitDb(slowestSf) - DEAD_SPREADS * fadingDb;
    return { key: report.key, distanceM: report.distanceM ?? 0, snrDb, dead: report.received === 0 };
  });
  const { exponentMargin, ...line } = fitLine(points);
  const fit = {
    sites: sites.length,
    deadSites: sites.length - heard.length,
    ...line,
    exponentLow: line.exponent - exponentMargin,
    exponentHigh: line.exponent + exponentMargin,
    fadingDb,
    distanceExplainsLittle: line.explained < EXPLAINS_LITTLE || line.exponent <= exponentMargin,
    points,
  };
  return { ...fit, summary: summarise(fit) };
}
