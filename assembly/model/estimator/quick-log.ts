// An estimate takes some 15,000 logarithms, and a likelihood needs no more than five digits of each.
import { Vector } from './vector';

const STEP_BITS: u64 = 8;
const STEPS: i32 = 1 << (<i32>STEP_BITS);
const MANTISSA_BITS: u64 = 52;
const REST_BITS: u64 = MANTISSA_BITS - STEP_BITS;
const REST_RANGE: u64 = 1 << REST_BITS;
const EXPONENT_BIAS: i32 = 1023;

const logs = new Vector(STEPS + 1);
for (let step = 0; step <= STEPS; step++) logs.set(step, Math.log(1 + <f64>step / STEPS));

/** Of a positive number, within 2e-6. */
export function quickLog(value: f64): f64 {
  const bits = reinterpret<u64>(value);
  const exponent = <i32>(bits >> MANTISSA_BITS) - EXPONENT_BIAS;
  const step = (<i32>(bits >> REST_BITS)) & (STEPS - 1);
  const rest = <f64>(<i64>(bits & (REST_RANGE - 1))) * (1 / <f64>REST_RANGE);
  return Math.LN2 * exponent + logs.at(step) + rest * (logs.at(step + 1) - logs.at(step));
}
