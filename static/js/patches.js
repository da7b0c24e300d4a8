// A patch stands in for a snapshot, with only what has changed. docs/live.md describes it.

/**
 * The latest markings after a frame, oldest first.
 * @template {{id: string}} Marking
 * @param {Marking[]} known
 * @param {{markings: Marking[], editedMarkings?: Marking[], removedMarkings?: string[]}} data
 * @returns {Marking[]}
 */
export function patchedMarkings(known, { markings, editedMarkings = [], removedMarkings = [] }) {
  const edited = new Map(editedMarkings.map((marking) => [marking.id, marking]));
  const kept = known.filter(({ id }) => !removedMarkings.includes(id));
  return [...kept.map((marking) => edited.get(marking.id) ?? marking), ...markings];
}
