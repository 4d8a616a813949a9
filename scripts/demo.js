// Leaves the song, both figures and the three-way comparison in demo/.
import { execFileSync } from 'node:child_process';

const CAPTURE = 'fixtures/simulated-capture.wav';
const STEPS = [
  ['render', 'cardinal', '--out-dir', 'demo'],
  ['spectrogram', 'cardinal', '-o', 'demo/spectrogram.png'],
  ['envelope', 'swoop,chirp', '-o', 'demo/envelope.png'],
  ['compare', 'cardinal', CAPTURE, 'cardinal-wild', '-o', 'demo/comparison.png'],
  ['check', CAPTURE, '--against', 'cardinal'],
];

for (const args of STEPS) {
  console.log(`\n$ birdsong ${args.join(' ')}`);
  execFileSync(process.execPath, ['bin/birdsong.js', ...args], { stdio: 'inherit' });
}
