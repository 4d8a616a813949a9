import type { Warn } from '../../errors.js';
import { MIDSCALE } from '../mcp4822.js';
import { levelAt } from './pins.js';
import { noteWarner } from './pitch.js';
import type { DdsProgram, Voice } from './program.js';

/** One lab group saw the display starve above about 850 of 909 cycles. */
const STARVING_LOAD = 0.93;
/** A note that stops at more than this share of its peak clicks audibly. */
const CLICKING_SHARE = 0.05;

/** Warns where the envelope or the ISR's cost is modelled faithfully but is surely not meant. */
export function warnAboutVoice(program: DdsProgram, voice: Voice, warn: Warn): void {
  const { chip, setup, periodCycles } = program;
  const say = noteWarner(program.song, voice.name, warn);
  const { cycles = 0, ticks, attack, decay } = voice;
  if (cycles > periodCycles) {
    const stretch = (cycles / periodCycles).toFixed(2);
    say(
      'cycles',
      `the ISR overruns: it needs ${cycles} cycles and has ${periodCycles}, so the note runs ${stretch} times too long and too low.`,
    );
  } else if (cycles > STARVING_LOAD * periodCycles) {
    say('cycles', `the ISR takes ${cycles} of ${periodCycles} cycles, so near the limit that other threads starve.`);
  }
  if (!voice.tone) return;

  const peak = levelAt(program, voice, Math.min(ticks, attack + chip.extraAttackTicks));
  const last = levelAt(program, voice, ticks);
  const highest = chip.code(peak, setup.table[setup.table.length / 4]);
  const lowest = chip.code(peak, setup.table[(3 * setup.table.length) / 4]);
  if (lowest < 0 || highest >= 2 * MIDSCALE) {
    say(
      'gain',
      `codes span ${lowest} to ${highest} and wrap around the DAC's 0 to 4095. Lower the amplitude or the gain.`,
    );
  }
  if (attack > 0 && voice.up === 0 && program.song.notes.get(voice.name)?.gain !== 0) {
    say('attack', "the attack's step rounds to 0, so the note never sounds. Shorten the attack.");
  } else if (Math.abs(last) > CLICKING_SHARE * peak) {
    const cause =
      attack + decay > ticks ? `Its ramps need ${attack + decay} ticks and it has ${ticks}.` : 'Check its decay.';
    say(
      'decay',
      `it ends far from zero, at ${Math.round((100 * last) / (peak || last))}% of its peak, so it clicks. ${cause}`,
    );
  }
}
