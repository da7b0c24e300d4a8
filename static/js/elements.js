/**
 * An element that the page's template has.
 * @param {string} id
 */
export const part = (id) => /** @type {HTMLInputElement} */ (document.getElementById(id));
