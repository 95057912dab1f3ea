/** Asserts that a number is within `tolerance` of another. NaN never is. */
export function near(t, actual, expected, tolerance, what = 'value') {
  t.ok(Math.abs(actual - expected) <= tolerance, `${what}: ${actual} is within ${tolerance} of ${expected}`);
}
