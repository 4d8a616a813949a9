/** Input past these limits is refused before anything is allocated for it. */
export const LIMITS = {
  songSeconds: 12 * 3600,
  noteSeconds: 600,
  notesPlayed: 10_000_000,
  nesting: 64,
  formulaCharacters: 10_000,
  songFileBytes: 4 * 2 ** 20,
  songFileValues: 500_000,
  figurePixels: 10_000,
} as const;
