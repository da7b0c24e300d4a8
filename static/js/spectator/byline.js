/**
 * What stands under a team's name. A team that is known only by its number has that as its name.
 * @param {{number: number, name: string, memberNames: string}} team
 */
export const byline = ({ number, name, memberNames }) => (name === `#${number}` && !memberNames ? "" : `#${number} ${memberNames}`);
