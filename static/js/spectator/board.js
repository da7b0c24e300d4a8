// The class tables. Rows are kept and moved, so that the eye can follow a team up the list.
import { serverNow } from "../clock.js";
import { arrange, flash, fromTemplate, prefersStillness, setText } from "../dom.js";
import { duration, seconds } from "../format.js";
import { elapsed } from "../ranking.js";
import { STATUS_NAMES } from "../rogaine.js";

export class Board {
  #rows = new Map();
  #sections = new Map();
  // Only rows on screen are animated and have their clocks run, so a long list costs no more than a short one.
  #visible = new Set();
  #watcher = new IntersectionObserver((entries) => {
    for (const { target, isIntersecting } of entries) this.#visible[isIntersecting ? "add" : "delete"](target);
    this.tick();
  });

  constructor(container, standings) {
    this.container = container;
    this.standings = standings;
    for (const section of container.children) this.#sections.set(section.dataset.class, section);
    for (const row of container.querySelectorAll("[data-team]")) this.#adopt(row);
  }

  /** `scanned` holds the ids of the teams to highlight. */
  render(classes, scanned) {
    const tops = new Map([...this.#visible].map((row) => [row, row.getBoundingClientRect().top]));
    const shown = new Set();
    const sections = classes.map((rules) => {
      const rows = this.standings.inClass(rules.id).map(({ team, rank }) => this.#row(team, rank, rules));
      for (const row of rows) shown.add(row);
      return this.#section(rules, rows);
    });
    arrange(this.container, sections);
    for (const row of this.#rows.values()) if (!shown.has(row)) this.#forget(row);
    this.#slide(tops);
    for (const row of this.#visible) if (scanned.has(row.dataset.team)) flash(row);
  }

  tick() {
    for (const row of this.#visible) this.#clock(row);
  }

  #adopt(row) {
    this.#rows.set(row.dataset.team, row);
    this.#watcher.observe(row);
    return row;
  }

  #forget(row) {
    this.#rows.delete(row.dataset.team);
    this.#watcher.unobserve(row);
    this.#visible.delete(row);
  }

  #section(rules, rows) {
    if (!this.#sections.has(rules.id)) this.#sections.set(rules.id, fromTemplate("class-section"));
    const section = this.#sections.get(rules.id);
    section.dataset.class = rules.id;
    setText(section.querySelector("h2"), rules.name);
    section.querySelector("table").hidden = !rows.length;
    section.querySelector(".empty").hidden = rows.length > 0;
    arrange(section.querySelector("tbody"), rows);
    return section;
  }

  #row(team, rank, rules) {
    let row = this.#rows.get(team.id);
    if (!row) {
      row = fromTemplate("team-row");
      row.dataset.team = team.id;
      this.#adopt(row);
    }
    if (row.dataset.rank !== String(rank ?? "")) {
      row.dataset.rank = rank ?? "";
      setText(row.querySelector(".rank span"), rank ?? "–");
    }
    if (row.shows?.team !== team) {
      row.shows = { team, rules };
      row.dataset.status = team.status;
      setText(row.querySelector(".name"), team.name);
      setText(row.querySelector(".members"), team.memberNames);
      setText(row.querySelector(".state"), STATUS_NAMES[team.status]);
      setText(row.querySelector(".points b"), team.finalScore);
      setText(row.querySelector(".penalty"), team.penalty ? `−${team.penalty}` : "");
      this.#clock(row);
    }
    return row;
  }

  #clock(row) {
    if (!row.shows) return;
    const { team, rules } = row.shows;
    const { frozenAt } = this.standings;
    const now = frozenAt ? seconds(frozenAt) : serverNow();
    const time = elapsed(team) ?? (team.status === "running" ? Math.max(0, now - seconds(team.startDT)) : null);
    setText(row.querySelector(".clock"), time === null ? "" : duration(time));
    row.classList.toggle("late", Math.floor(time) > rules.duration);
  }

  #slide(tops) {
    if (prefersStillness()) return;
    const moves = [...tops].filter(([row]) => row.isConnected).map(([row, top]) => [row, top - row.getBoundingClientRect().top]);
    for (const [row, distance] of moves) {
      if (Math.abs(distance) > 1) {
        row.animate({ translate: [`0 ${distance}px`, "0 0"] }, { duration: 500, easing: "ease-out", composite: "add" });
      }
    }
  }
}
