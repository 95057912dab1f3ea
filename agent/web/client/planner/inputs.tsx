import type { JSX } from 'preact';

interface SliderProps {
  label: string;
  /** The values it can take, evenly spaced along it whatever their size. */
  stops: readonly number[];
  value: number;
  show: (value: number) => string;
  onChange: (value: number) => void;
}

export function Slider({ label, stops, value, show, onChange }: SliderProps): JSX.Element {
  return (
    <label class="slider">
      <span>{label}</span>
      <output aria-hidden="true">{show(value)}</output>
      <input
        type="range"
        min={0}
        max={stops.length - 1}
        value={stops.indexOf(value)}
        aria-label={label}
        aria-valuetext={show(value)}
        onInput={(event) => onChange(stops[event.currentTarget.valueAsNumber] ?? value)}
      />
    </label>
  );
}

interface SelectProps<Value extends string> {
  label: string;
  options: readonly (readonly [value: Value, text: string])[];
  value: Value;
  onChange: (value: Value) => void;
}

export function Select<Value extends string>({
  label,
  options,
  value,
  onChange,
}: SelectProps<Value>): JSX.Element {
  return (
    <label class="field">
      <span>{label}</span>
      <select value={value} onChange={(event) => onChange(event.currentTarget.value as Value)}>
        {options.map(([option, text]) => (
          <option key={option} value={option}>
            {text}
          </option>
        ))}
      </select>
    </label>
  );
}
