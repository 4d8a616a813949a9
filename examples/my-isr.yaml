# yaml-language-server: $schema=../song.schema.json
# Model your own ISR: paste its formulas, and copy its constants.
board: pic32
firmware:
  timer_period: 908 # PR2
  increment: hz * (4294967296.0/44000.0)
  amplitude: 2000
notes:
  swoop: # replaces the built-in one
    hz: Fout = 2000 - 3.1786e-5*(note_time - 2860)*(note_time - 2860);
    attack: 700
    decay: 1300
    cycles: 680 # as measured; more than 909 would overrun
  gap: { ms: 60, silent: true }
play: (swoop chirp gap)*3
