// How every search compares text, as in nutikas_live/core/search.py.

/** @type {Record<string, string>} */
const PLAIN = { ł: "l", ø: "o", đ: "d", ð: "d", ħ: "h", ŧ: "t", ŋ: "n", ı: "i", ς: "σ", ß: "ss", æ: "ae", œ: "oe", þ: "th", "’": "'", "‘": "'", ʼ: "'" };

/** @param {string} text */
export const searchKey = (text) =>
  text.normalize("NFKD").toLowerCase().replace(/[\p{Mn}\p{Cf}]/gu, "").replace(/[^ -~]/g, (letter) => PLAIN[letter] ?? letter);

/**
 * Every word must be somewhere in the text, or be the number.
 * @param {string} search
 * @returns {(text: string, number: number | string) => boolean}
 */
export function finder(search) {
  const words = searchKey(search).split(/\s+/);
  return (text, number) => {
    const key = searchKey(text);
    return words.every((word) => key.includes(word) || word === String(number));
  };
}
