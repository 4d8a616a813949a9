// Groups a frame's spectral peaks into tones, by subharmonic summation (Hermes, 1988). Each candidate pitch collects
// the peaks at its multiples. They are weighted as in SWIPE (Camacho and Harris, 2008): by the root of their amplitude,
// over the root of their harmonic number. So a tone is heard at its fundamental even where that is faint or missing.

import { dbToAmplitude } from '../../units.js';

export interface Peak {
  hz: number;
  amplitude: number;
}

/** A pitch with its harmonics. Its amplitude is that of one sine with the power of them all. */
export interface Tone extends Peak {
  /** How well the pitch explains the frame. For a lone peak it is the amplitude. */
  salience: number;
}

export const MOST_TONES = 4;
/** A buzzer that rings at 5 kHz and plays 440 Hz is loudest at its eleventh harmonic. */
export const HIGHEST_HARMONIC = 12;
/** A peak is a harmonic if it lies within this share of the pitch from a multiple of it. */
const HARMONIC_TOLERANCE = 0.03;
/** Two peaks often lie in a whole ratio by chance, so a pitch with only two, of which it is not the stronger, counts for less. */
const LONE_PAIR = dbToAmplitude(-4);

function toneAt(pitchHz: number, peaks: Peak[], lead: Peak): Tone {
  let count = 0;
  let weights = 0;
  let power = 0;
  let strongest = lead;
  for (const peak of peaks) {
    const multiple = peak.hz / pitchHz;
    const number = (multiple + 0.5) | 0;
    if (number < 1 || Math.abs(multiple - number) > HARMONIC_TOLERANCE) continue;
    weights += Math.sqrt(peak.amplitude / number);
    count++;
    power += peak.amplitude ** 2;
    if (peak.amplitude > strongest.amplitude) strongest = peak;
  }
  // The strongest harmonic is the one whose frequency is read best.
  const harmonic = Math.round(strongest.hz / pitchHz);
  const salience = weights ** 2 * (count === 2 && harmonic > 1 ? LONE_PAIR : 1);
  return { hz: strongest.hz / harmonic, amplitude: Math.sqrt(power), salience };
}

/** The likeliest tones, the best first. A pitch with no peak of its own is sought down to `lowestHz`. */
export function tonesOf(peaks: Peak[], lowestHz: number): Tone[] {
  const tones: Tone[] = [];
  // An insertion sort, since the built-in one takes longer to set up than these few take to order.
  const rank = (tone: Tone): void => {
    if (tones.some(({ hz }) => hz === tone.hz)) return;
    let place = tones.length;
    for (; place > 0 && tones[place - 1].salience < tone.salience; place--) tones[place] = tones[place - 1];
    tones[place] = tone;
    if (tones.length > MOST_TONES) tones.pop();
  };
  let strongest = peaks[0];
  for (const peak of peaks) if (peak.amplitude > strongest.amplitude) strongest = peak;
  const mostDivided = peaks.length < 2 ? 1 : Math.min(HIGHEST_HARMONIC, strongest.hz / lowestHz);
  for (let number = 2; number <= mostDivided; number++) {
    const tone = toneAt(strongest.hz / number, peaks, strongest);
    if (tone.salience > strongest.amplitude) rank(tone);
  }
  for (const peak of peaks) rank(toneAt(peak.hz, peaks, peak));
  return tones;
}
