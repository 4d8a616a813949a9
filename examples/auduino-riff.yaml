# yaml-language-server: $schema=../song.schema.json
# A pentatonic run up and down, then a held note whose second grain opens like a vowel.
board: auduino
notes:
  up: { ms: 900, sync: [540, 350], grain1: 230, decay1: 90, grain2: 170, decay2: 60 }
  down: { ms: 600, sync: [350, 470], grain1: 230, decay1: 90, grain2: [170, 260], decay2: 60 }
  wah: { ms: 1200, sync: 520, grain1: 260, decay1: 70, grain2: [300, 110], decay2: 25 }
  hush: { ms: 200, sync: 1023, decay1: 1023, decay2: 1023 } # the lowest step never restarts the grain
play: (up down wah hush)*2
