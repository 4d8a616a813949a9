# yaml-language-server: $schema=../song.schema.json
# A northern cardinal. Recording: xeno-canto XC797998, by steve. https://xeno-canto.org/797998
# This song is adapted from it and has the same licence: CC BY-SA 4.0. https://creativecommons.org/licenses/by-sa/4.0/
# Fitted to cardinal_XC797998.mp3, 2.4 to 4.8 s.
board: pic32
notes:
  fall1: # exponential, within 47 cents
    hz: 4400*exp(-2.13e-4*x)
    samples: 2360
    attack: 80
    decay: 510
    gain: 0.61
  arch1: # parabola, within 32 cents
    hz: 1800 + 0.28*x - 5.7e-5*x*x
    samples: 3900
    attack: 1250
    decay: 660
    gain: 0.35
  arch2: # parabola, within 33 cents
    hz: 1740 + 0.3*x - 6e-5*x*x
    samples: 3950
    attack: 1000
    decay: 1160
    gain: 0.34
  rise: # parabola, within 36 cents
    hz: 2100 - 3e-5*(x - 3220)*(x - 3220)
    samples: 3220
    attack: 1210
    decay: 260
    gain: 0.42
  fall2: # exponential, within 47 cents
    hz: 4250*exp(-2.3e-4*x)
    samples: 2110
    attack: 130
    decay: 370
  arch3: # parabola, within 49 cents
    hz: 1730 + 0.25*x - 5e-5*x*x
    samples: 3730
    attack: 1110
    decay: 530
    gain: 0.41
  arch4: # parabola, within 31 cents
    hz: 1730 + 0.32*x - 7.4e-5*x*x
    samples: 3540
    attack: 970
    decay: 440
    gain: 0.43
  rest1: { samples: 5222, silent: true }
  rest2: { samples: 1332, silent: true }
  rest3: { samples: 2564, silent: true }
  rest4: { samples: 1781, silent: true }
  rest5: { samples: 1905, silent: true }
  rest6: { samples: 1604, silent: true }
  rest7: { samples: 1845, silent: true }
  rest8: { samples: 2486, silent: true }
  rest9: { samples: 2107, silent: true }
  rest10: { samples: 2281, silent: true }
  rest11: { samples: 2186, silent: true }
  rest12: { samples: 1878, silent: true }
  rest13: { samples: 2358, silent: true }
  rest14: { samples: 1945, silent: true }
  rest15: { samples: 2335, silent: true }
  rest16: { samples: 8657, silent: true }
play: >-
  rest1 fall1 rest2 arch1 rest3 fall1 rest4 arch2 rest5 fall1 rest6 arch2 rest7 fall1 rest6 rise rest8
  fall1 rest4 arch2 rest9 fall2 rest7 arch3 rest10 fall2 rest7 arch3 rest11 fall2 rest12 arch4 rest13
  fall2 rest14 arch3 rest15 fall2 rest16
