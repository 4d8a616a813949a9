# yaml-language-server: $schema=../song.schema.json
# The cardinal on a board whose swoop takes too long to compute. Rendering it warns of the overrun.
notes:
  swoop:
    hz: -260*sin(-M_PI/5720*x) + 1740
    cycles: 1330 # the timer allows 909
play: (swoop chirp silence)*3
