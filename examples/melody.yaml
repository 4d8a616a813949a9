# yaml-language-server: $schema=../song.schema.json
# A list of pitches, a formula with ?: (which YAML needs quoted), and a seeded choice.
board: rp2040
notes:
  steps: { hz: [2093, 2637, 3136, 4186], ms: 280 }
  trill:
    hz: "x < 3000 ? 3500 + 300*sinf(x*0.005f) : 3500 - 0.4*(x - 3000)"
    samples: 6000
    attack: 256
    decay: 512
    gain: 0.7
play: (steps pick(trill chirp) silence)*3
