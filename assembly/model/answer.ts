/** Where a call leaves its results when it has more than one. */
export const answer = new StaticArray<f64>(8);

export function answerAddress(): usize {
  return changetype<usize>(answer);
}
