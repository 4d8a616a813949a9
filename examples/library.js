// Render a song, measure it, and find what a slow ISR does to it.
import { analyze, check, compare, decode, encodeWav, render } from 'birdsong-dds';

const song = '(swoop chirp silence)*2';
const model = render(song);
const notes = analyze(model);
console.log(
  `${notes.length} notes, the first ${Math.round(1000 * (notes[0].endSeconds - notes[0].startSeconds))} ms long`,
);

// A simulated capture. For a real one: decode(readFileSync('capture.wav'))
const slowFirmware = `
notes:
  swoop: { hz: -260*sin(-M_PI/5720*x) + 1740, cycles: 1330 }
play: ${song}`;
const [capture] = await decode(encodeWav(render(slowFirmware, { rate: 48000, lowpassHz: 10000 })));

console.log(`similarity ${compare(model, capture).similarity.toFixed(2)}`);
const { verdict, findings } = check(capture, song);
console.log(`${verdict}: ${findings[0].code}`);
