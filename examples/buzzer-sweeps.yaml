# yaml-language-server: $schema=../song.schema.json
# All eleven sweeps between the same two pitches.
board: buzzer
notes:
  linear: &sweep { sweep: linear, from: 1500, to: 3000, steps: 100, periods: 6, pause_ms: 80 }
  chromatic: { <<: *sweep, sweep: chromatic }
  sine-pi: { <<: *sweep, sweep: sine-pi }
  sine-2pi: { <<: *sweep, sweep: sine-2pi }
  cosine-pi: { <<: *sweep, sweep: cosine-pi }
  cosine-2pi: { <<: *sweep, sweep: cosine-2pi }
  atan-pi: { <<: *sweep, sweep: atan-pi }
  atan-2pi: { <<: *sweep, sweep: atan-2pi }
  sinc-both: { <<: *sweep, sweep: sinc-both }
  sinc-rise: { <<: *sweep, sweep: sinc-rise }
  sinc-fall: { <<: *sweep, sweep: sinc-fall }
play: linear chromatic sine-pi sine-2pi cosine-pi cosine-2pi atan-pi atan-2pi sinc-both sinc-rise sinc-fall
