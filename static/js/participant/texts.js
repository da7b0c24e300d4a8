// Recognising a scanned text with no signal. It reads a text as nutikas_live/rogaine/rules/course.py does.
import { sha256 } from "./sha256.js";

const UNHYPHENATED = /^\s*([a-z0-9]{5})[\s–—-]*([a-z0-9]{5})\s*$/i;
const LINK = /^(?:https?:\/\/[^/\s]+)?\/c\/([^?#]+?)\/?(?:[?#].*)?$/i;

/** Runs of bytes that are not UTF-8 are left as they are. */
function unquote(text) {
  return text.replace(/(%[0-9a-f]{2})+/gi, (run) => {
    try {
      return decodeURIComponent(run);
    } catch {
      return run;
    }
  });
}

/** The text in one of our checkpoint links, or undefined if this is not one. */
export function linkedText(text) {
  const link = text.trim().match(LINK);
  return link ? unquote(link[1]) : undefined;
}

function tidy(text) {
  // With no "<" left the parser finds no markup, and only decodes entities.
  const plain = text.includes("&") ? new DOMParser().parseFromString(text.replaceAll("<", "&lt;"), "text/html").body.textContent : text;
  return plain.normalize("NFC").trim();
}

function inJson(text) {
  try {
    return Object.entries(JSON.parse(text)).flatMap(([key, value]) => (/^(cpid|checkpointid)$/i.test(key) ? String(value) : []));
  } catch {
    return [];
  }
}

const readings = (text) => [text, text.replace(UNHYPHENATED, "$1-$2"), linkedText(text) ?? text, ...inJson(text), ...inJson(tidy(text))].map((each) => tidy(each).toLowerCase());

export const isFinish = (team, text) => readings(text).some((each) => team.finishHashes.includes(sha256(team.finishSalt + each)));

export function sameCheckpoint(text, other) {
  const known = readings(other);
  return readings(text).some((each) => known.includes(each));
}
