# yaml-language-server: $schema=../song.schema.json
# Play one note, then record three and play them back.
keypad:
  - { at_ms: 100, key: 2, hold_ms: 90 }
  - { at_ms: 400, switch: record }
  - { at_ms: 500, key: 1, hold_ms: 90 }
  - { at_ms: 700, key: 3, hold_ms: 90 }
  - { at_ms: 900, key: 2, hold_ms: 90 }
  - { at_ms: 1100, switch: play }
