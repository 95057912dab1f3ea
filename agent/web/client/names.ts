// What things are called, the same in every view.
import type { DeviceRow, LossCause, RunState, SurveyReport } from '../../analysis/report';

export const CAUSE_NAMES: Record<LossCause, string> = {
  weakSignal: 'Weak signal',
  collisions: 'Collisions',
  outage: 'Outage',
  unexplained: 'Unexplained',
};

export const RUN_STATE_NAMES: Record<RunState, string> = {
  running: 'Under way',
  silent: 'Fell silent',
  complete: 'Complete',
  'cut-short': 'Cut short',
};

export function deviceName({ id, name }: Pick<DeviceRow, 'id' | 'name'>): string {
  return name || id;
}

/** Its verdict is good, but not for the SF that it uses. */
export function needsHigherSf({ verdict: { status, sf }, lastSf }: DeviceRow): boolean {
  return status === 'works' && sf !== null && lastSf !== null && lastSf < sf;
}

export function nodeName({ device, deviceName: name }: SurveyReport): string {
  return name || device;
}

/** A run, with a title that tells it from all the others. */
export interface Site extends SurveyReport {
  title: string;
}

export function titled(surveys: SurveyReport[]): Site[] {
  const plain = (survey: SurveyReport): string => survey.name || `Site ${survey.site}`;
  const namesakes = new Map<string, SurveyReport[]>();
  for (const survey of surveys)
    namesakes.set(plain(survey), [...(namesakes.get(plain(survey)) ?? []), survey]);
  return surveys.map((survey) => {
    const others = (namesakes.get(plain(survey)) ?? []).filter((other) => other !== survey);
    const parts = [
      plain(survey),
      others.some(({ device }) => device !== survey.device) && nodeName(survey),
      others.some(({ device }) => device === survey.device) && survey.run !== null && `run ${survey.run}`,
    ];
    return { ...survey, title: parts.filter(Boolean).join(', ') };
  });
}
