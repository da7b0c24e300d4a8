// Translations for scripts. The page brings those of its own language.
const messages = JSON.parse(document.getElementById("messages")?.textContent ?? "{}");

export const locale = { en: "en-GB" }[document.documentElement.lang] ?? document.documentElement.lang;

function fill(text, values) {
  return text.replace(/%\((\w+)\)[sd]/g, (place, name) => values[name] ?? place);
}

export function _(text, values = {}) {
  return fill(Object.hasOwn(messages, text) ? messages[text] : text, values);
}

/** `%(num)d` is the count. English and Estonian both have one form for 1 and one for the rest. */
export function ngettext(one, many, num, values = {}) {
  const forms = Object.hasOwn(messages, one) ? messages[one] : [one, many];
  return fill(forms[num === 1 ? 0 : 1], { num, ...values });
}
