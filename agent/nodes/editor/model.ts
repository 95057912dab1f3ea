import { optional, registerNode } from './dialog';

function isJsonObject(text: string): boolean {
  try {
    return Object.getPrototypeOf(JSON.parse(text)) === Object.prototype;
  } catch {
    return false;
  }
}

registerNode('model', {
  icon: 'font-awesome/fa-line-chart',
  defaults: {
    call: { value: 'plan' },
    parameters: { ...optional(isJsonObject, 'a JSON object'), value: '{}' },
  },
  oneditprepare(): void {
    ($('#node-input-parameters') as JQuery & { typedInput(options: object): void }).typedInput({
      types: ['json'],
    });
  },
});
