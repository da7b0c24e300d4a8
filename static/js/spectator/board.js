// The class tables. Rows are kept and moved, so that the eye can follow a team up the list.
import { arrange, fromTemplate, prefersStillness, setText } from "../dom.js";
import { Row } from "./row.js";

export class Board {
  // Each section's element, and its rows by team.
  #sections = new Map();
  #rowOf = new WeakMap();
  // Only rows on screen are animated and have their clocks run, so a long list costs no more than a short one.
  #visible = new Set();
  #watcher = new IntersectionObserver((entries) => {
    for (const { target, isIntersecting } of entries) {
      const row = this.#rowOf.get(target);
      if (isIntersecting && target.isConnected) this.#visible.add(row);
      else this.#visible.delete(row);
      if (isIntersecting && this.now) row.tick(this.now);
    }
  });

  /** Takes over the rows that the server rendered. `options` are a `Row`'s. */
  constructor(container, options) {
    Object.assign(this, { container, options });
    for (const element of container.children) {
      const rows = new Map();
      for (const row of element.querySelectorAll("[data-team]")) this.#adopt(rows, row, row.dataset.team);
      this.#sections.set(element.dataset.class, { element, rows });
    }
  }

  /**
   * A section is `{key, title, entries, best, pinned}`, with entries as `ranked` gives them, and `best` the points that
   * fill a row's bar. `gains` are the points of teams that have just scanned; without them nothing is shown as news.
   */
  render(sections, { classes, now, gains, isFollowed = () => false, linked }) {
    this.now = now;
    const animated = !prefersStillness() && !document.hidden;
    const tops = animated ? [...this.#visible].map(({ element }) => [element, element.offsetTop]) : [];
    const rules = new Map(classes.map((each) => [each.id, each]));
    const wanted = new Set(sections.map(({ key }) => key));
    for (const [key, { rows }] of this.#sections) {
      if (wanted.has(key)) continue;
      for (const row of rows.values()) this.#forget(rows, row);
      this.#sections.delete(key);
    }
    const show = (row, entry, pinned) => {
      const { id, contestClassId } = entry.team;
      row.show(entry, rules.get(contestClassId), { now, pinned, followed: isFollowed(id), linked: id === linked, moves: Boolean(gains) });
    };
    arrange(this.container, sections.map((section) => this.#section(section, show)));
    this.#slide(tops);
    if (!animated) return;
    for (const row of this.#visible) if (gains?.has(row.teamId)) row.celebrate(gains.get(row.teamId));
  }

  tick(now) {
    this.now = now;
    for (const row of this.#visible) row.tick(now);
  }

  #adopt(rows, element, teamId) {
    const row = new Row(element, teamId, this.options);
    rows.set(teamId, row);
    this.#rowOf.set(element, row);
    this.#watcher.observe(element);
    return row;
  }

  #forget(rows, row) {
    rows.delete(row.teamId);
    this.#watcher.unobserve(row.element);
    this.#visible.delete(row);
  }

  #section({ key, title, entries, best = 0, pinned = false }, show) {
    if (!this.#sections.has(key)) this.#sections.set(key, { element: fromTemplate("class-section"), rows: new Map() });
    const { element, rows } = this.#sections.get(key);
    const [heading, table, empty] = element.children;
    if (element.dataset.class !== key) element.dataset.class = key;
    element.style.setProperty("--share", best > 0 ? 1 / best : 0);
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
      for (const row of rows.values()) if (!kept.has(row.element)) this.#forget(rows, row);
    }
    // Moving a row takes the focus from it.
    const focused = table.contains(document.activeElement) ? document.activeElement : null;
    arrange(table.tBodies[0], listed);
    if (focused && focused !== document.activeElement) focused.focus({ preventScroll: true });
    return element;
  }

  #slide(tops) {
    const moves = tops.filter(([element]) => element.isConnected).map(([element, top]) => [element, top - element.offsetTop]);
    for (const [element, distance] of moves) {
      if (Math.abs(distance) <= 1 || Math.abs(distance) > innerHeight) continue;
      element.animate({ translate: [`0 ${distance}px`, "0 0"] }, { duration: 380, easing: "ease-out" });
    }
  }
}
