// What the edit dialogs share: registration and the checks of their fields.

/** True, or what is wrong. `this` is the node being checked. */
export type Check = (this: EditorNode, value: unknown, options?: unknown) => true | string;

export interface Property {
  value: unknown;
  type?: string;
  required?: boolean;
  validate?: Check;
}

export interface EditorNode {
  name: string;
  credentials?: Record<string, string | boolean | undefined>;
  [property: string]: unknown;
}

interface Definition {
  defaults: Record<string, Property>;
  [option: string]: unknown;
}

declare const RED: { nodes: { registerType(type: string, definition: Definition): void } };

export function registerType(type: string, definition: Definition): void {
  RED.nodes.registerType(type, definition);
}

/** A node of the palette. It has a name, one input and one output unless `definition` says otherwise. */
export function registerNode(name: string, definition: Definition): void {
  registerType(`chirpmeter-${name}`, {
    category: 'chirpmeter',
    color: '#8fc9c0',
    paletteLabel: name,
    inputs: 1,
    outputs: 1,
    label(this: EditorNode): string {
      return this.name || name;
    },
    labelStyle(this: EditorNode): string {
      return this.name ? 'node_label_italic' : '';
    },
    ...definition,
    defaults: { name: { value: '' }, ...definition.defaults },
  });
}

export const AGENT: Property = { value: '', type: 'chirpmeter-config', required: true };
export const PASSWORD = { password: { type: 'password' } };

/** A text field that may be blank or an environment variable, and otherwise has to pass `accepts`. */
export function optional(accepts: (text: string) => boolean = () => true, expected = ''): Property {
  return {
    value: '',
    // Node-RED shows the message only if the check takes two arguments.
    validate(value, _options) {
      const text = String(value ?? '').trim();
      return text === '' || /^\$\{.+\}$/.test(text) || accepts(text) || `Expected ${expected}`;
    },
  };
}

export function between(min: number, max: number): Property {
  return optional((text) => Number(text) >= min && Number(text) <= max, `a number from ${min} to ${max}`);
}

export function matching(pattern: RegExp, expected: string): Property {
  return optional((text) => pattern.test(text), expected);
}

export const HOST: Property = matching(/^[\w.:-]+$/, 'an address such as 127.0.0.1 or 0.0.0.0');

export function isPort(text: string): boolean {
  return /^\d+$/.test(text) && Number(text) <= 65535;
}

/** A password inside the URL would be exported with the flow. */
export function serverUrl(schemes: string[]): Property {
  return optional(
    (text) => schemes.includes(text.split('://')[0] ?? '') && !/\/\/[^/]*:[^/]*@|[?&]password=/.test(text),
    `a ${schemes[0]}:// URL without the password, which has its own field`,
  );
}
