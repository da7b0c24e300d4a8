// The class tables. Rows are kept and moved, so that the eye can follow a team up the list.
import { arrange, el, fromTemplate, prefersStillness, setText } from "../dom.js";
import { Row } from "./row.js";

// Rows lie in groups of this many, as in templates/spectator/tables.html. Only the groups on screen are laid out,
// animated and have their clocks run, so a long list costs little more than a short one.
const GROUP = 20;

export class Board {
  // Each section's element, and its rows by team.
  #sections = new Map();
  #rowOf = new WeakMap();
  #onScreen = new Set();
  #watcher = new IntersectionObserver((entries) => {
    for (const { target, isIntersecting } of entries) {
      this.#onScreen[isIntersecting && target.isConnected ? "add" : "delete"](target);
      target.classList.toggle("on-screen", isIntersecting);
    }
    if (this.now) this.tick(this.now);
  });

  /** Takes over the rows that the server rendered. `options` are a `Row`'s. */
  constructor(container, options) {
    Object.assign(this, { container, options });
    for (const element of container.children) {
      const rows = new Map();
      for (const row of element.querySelectorAll("[data-team]")) this.#adopt(rows, row, row.dataset.team);
      for (const group of element.querySelectorAll("tbody")) this.#watcher.observe(group);
      this.#sections.set(element.dataset.class, { element, rows });
    }
  }

  /**
   * A section is `{key, title, entries, best, pinned, decided}`, with entries as `ranked` gives them, and `best` the points that
   * fill a row's bar. `gains` are the points of teams that have just scanned; without them nothing is shown as news.
   */
  render(sections, { classes, now, zone, gains, isFollowed = () => false, linked }) {
    this.now = now;
    const animated = !prefersStillness() && !document.hidden;
    const before = animated && this.#tops();
    const focused = document.activeElement;
    const rules = new Map(classes.map((each) => [each.id, each]));
    const wanted = new Set(sections.map(({ key }) => key));
    for (const [key, { element }] of this.#sections) {
      if (wanted.has(key)) continue;
      for (const group of element.querySelectorAll("tbody")) this.#drop(group);
      this.#sections.delete(key);
    }
    const show = (row, entry, pinned) => {
      const { id, contestClassId } = entry.team;
      row.show(entry, rules.get(contestClassId), { now, zone, pinned, followed: isFollowed(id), linked: id === linked, moves: Boolean(gains) });
    };
    arrange(this.container, sections.map((section) => this.#section(section, show)));
    // Moving a row takes the focus from it.
    if (focused !== document.activeElement) focused?.focus({ preventScroll: true });
    this.tick(now);
    if (animated) this.#animate(before, gains);
  }

  tick(now) {
    this.now = now;
    for (const row of this.#rowsOnScreen()) row.tick(now);
  }

  #rowsOnScreen() {
    return [...this.#onScreen].flatMap((group) => [...group.children].map((element) => this.#rowOf.get(element)));
  }

  #tops() {
    return new Map(this.#rowsOnScreen().map((row) => [row, row.element.getBoundingClientRect().top]));
  }

  #animate(before, gains) {
    const height = innerHeight;
    for (const [row, top] of this.#tops()) {
      if (top < -100 || top > height) continue;
      const distance = (before.get(row) ?? top) - top;
      if (Math.abs(distance) > 1) row.element.animate({ translate: [`0 ${distance}px`, "0 0"] }, { duration: 350, easing: "ease-out" });
      if (gains?.has(row.teamId)) row.celebrate(gains.get(row.teamId));
    }
  }

  #adopt(rows, element, teamId) {
    const row = new Row(element, teamId, this.options);
    rows.set(teamId, row);
    this.#rowOf.set(element, row);
    return row;
  }

  #drop(group) {
    this.#watcher.unobserve(group);
    this.#onScreen.delete(group);
    group.remove();
  }

  #section({ key, title, entries, best = 0, pinned = false, decided = false }, show) {
    if (!this.#sections.has(key)) this.#sections.set(key, { element: fromTemplate("class-section"), rows: new Map() });
    const { element, rows } = this.#sections.get(key);
    const [heading, table, empty] = element.children;
    if (element.dataset.class !== key) element.dataset.class = key;
    element.style.setProperty("--share", best > 0 ? 1 / best : 0);
    element.classList.toggle("decided", decided);
    setText(heading, title);
    table.toggleAttribute("hidden", !entries.length);
    empty.toggleAttribute("hidden", entries.length > 0);
    const listed = entries.map((entry) => {
      const row = rows.get(entry.team.id) ?? this.#adopt(rows, fromTemplate("team-row"), entry.team.id);
      show(row, entry, pinned);
      return row.element;
    });
    if (rows.size > listed.length) {
      const kept = new Set(listed);
      for (const row of rows.values()) if (!kept.has(row.element)) rows.delete(row.teamId);
    }
    this.#group(table, listed);
    return element;
  }

  #group(table, listed) {
    const groups = [...table.tBodies];
    const needed = Math.ceil(listed.length / GROUP);
    for (const spare of groups.splice(needed)) this.#drop(spare);
    while (groups.length < needed) {
      groups.push(table.appendChild(el("tbody")));
      this.#watcher.observe(groups.at(-1));
    }
    for (const [place, group] of groups.entries()) {
      const wanted = listed.slice(place * GROUP, (place + 1) * GROUP);
      if (wanted.length === group.children.length && wanted.every((row, at) => group.children[at] === row)) continue;
      group.style.setProperty("--rows", wanted.length);
      arrange(group, wanted);
    }
  }
}
