// The planner: the same planning code as the `plan` command, on model.wasm in the browser.
import type { JSX } from 'preact';
import { useEffect, useState } from 'preact/hooks';
import { messageOf } from '../../../domain/errors';
import type { RegionName } from '../../../domain/region';
import { planWith } from '../../../planning/plan';
import type { SurveyFit } from '../../../planning/plan-parameters';
import type { Plan } from '../../../planning/plan-result';
import { Model, type ModelExports } from '../../../wasm/model';
import { Answer } from './answer';
import { type Choices, Controls, commandOf, initialChoices, parametersOf } from './controls';
import { DeliveryByDevices, DeliveryByDistance } from './curves';

interface PlannerProps {
  loadWasm: (name: 'model') => Promise<ArrayBuffer>;
  region: RegionName;
  /** The report's path loss, offered as one more environment. */
  survey?: SurveyFit | null;
}

function useModel(loadWasm: PlannerProps['loadWasm']): Model | Error | null {
  const [model, setModel] = useState<Model | Error | null>(null);
  useEffect(() => {
    loadWasm('model')
      .then((bytes) => WebAssembly.instantiate(bytes))
      .then(({ instance }) => setModel(new Model(instance.exports as unknown as ModelExports)))
      .catch((error: unknown) =>
        setModel(new Error(`The model did not load (${messageOf(error)}). Reload the page.`)),
      );
  }, []);
  return model;
}

function tryPlan(model: Model, parameters: unknown): Plan | Error {
  try {
    return planWith(model, parameters);
  } catch (error) {
    return new Error(messageOf(error).replaceAll('`', ''));
  }
}

export function Planner({ loadWasm, region, survey = null }: PlannerProps): JSX.Element {
  const model = useModel(loadWasm);
  const [choices, setChoices] = useState<Choices>(() => initialChoices(region));
  const [plan, setPlan] = useState<Plan | Error | null>(null);
  const parameters = parametersOf(choices, survey);

  // After the slider has been painted, and only for its latest position.
  useEffect(() => {
    if (model === null) return;
    const timer = setTimeout(() => setPlan(model instanceof Error ? model : tryPlan(model, parameters)));
    return () => clearTimeout(timer);
  }, [model, JSON.stringify(parameters)]);

  return (
    <div class="planner">
      <Controls
        choices={choices}
        hasSurvey={survey !== null}
        onChange={(change) => setChoices((old) => ({ ...old, ...change }))}
      />
      <div class="stack">
        {plan === null && <p class="note">Loading the model…</p>}
        {plan instanceof Error && (
          <p class="problem" role="alert">
            {plan.message}
          </p>
        )}
        {plan !== null && !(plan instanceof Error) && (
          <Answer plan={plan}>
            <div class="columns">
              <DeliveryByDevices plan={plan} />
              <DeliveryByDistance plan={plan} />
            </div>
          </Answer>
        )}
        <p class="note">
          The same on the command line, where every value can be set freely: <code>{commandOf(choices)}</code>
        </p>
      </div>
    </div>
  );
}
