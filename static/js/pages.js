// The browser parses a reply as it would any page of ours, so no script handles HTML as text.
const REPLY_WITHIN_MS = 20_000;

/**
 * Resolves to null if there is no such page. A form's page comes back also when the form is refused.
 * @param {string} url
 * @param {FormData} [form]
 * @returns {Promise<Document | null>}
 */
export function loadPage(url, form) {
  return new Promise((resolve) => {
    const request = Object.assign(new XMLHttpRequest(), { responseType: "document", timeout: REPLY_WITHIN_MS });
    request.open(form ? "POST" : "GET", url);
    request.onloadend = () => resolve(request.status === 200 || form ? request.response : null);
    request.send(form);
  });
}
