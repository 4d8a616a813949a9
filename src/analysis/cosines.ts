// Sines and cosines of a phase in cycles, for the inner loops that would spend most of their time in Math.cos.

const TURN_STEPS = 4096;
const COSINES = new Float64Array(TURN_STEPS).map((_, i) => Math.cos((2 * Math.PI * i) / TURN_STEPS));

/** The table's nearest entry, turned by what is left over. That is exact to a part in ten billion. */
export function cosineOf(cycles: number): number {
  const place = TURN_STEPS * (cycles - Math.floor(cycles));
  const step = (place + 0.5) | 0;
  const left = (place - step) * ((2 * Math.PI) / TURN_STEPS);
  const cos = COSINES[step & (TURN_STEPS - 1)];
  const sin = COSINES[(step - TURN_STEPS / 4) & (TURN_STEPS - 1)];
  return cos - left * (sin + 0.5 * left * cos);
}

export function sineOf(cycles: number): number {
  return cosineOf(cycles - 0.25);
}
