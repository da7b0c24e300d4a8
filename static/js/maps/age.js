// How old a position is.
export const STALE_SECONDS = 300;

/** @param {number} seconds */
export function ageText(seconds) {
  if (seconds < 60) return `${Math.round(seconds)} s`;
  const minutes = Math.floor(seconds / 60);
  return minutes < 120 ? `${minutes} min` : `${Math.floor(minutes / 60)} h`;
}
