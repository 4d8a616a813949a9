/** One turn of a cosine, for the inner loops that would spend most of their time in Math.cos. */
export const TURN_STEPS = 4096;
export const COSINES = Float64Array.from({ length: TURN_STEPS }, (_, i) => Math.cos((2 * Math.PI * i) / TURN_STEPS));
