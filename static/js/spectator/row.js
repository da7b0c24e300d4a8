// One team's row. It remembers what it shows, so that a redraw touches only what has changed.
import { el, flash, prefersStillness, setText } from "../dom.js";
import { duration } from "../format.js";
import { _ } from "../i18n.js";
import { provisionalPenalty, timeTaken } from "../ranking.js";
import { startsLater, statusText } from "../status.js";
import { byline } from "./byline.js";

const PARTS = { place: ".rank span", move: ".move", name: ".name", members: ".members", clock: ".clock", state: ".state", points: ".points b", penalty: ".penalty", provisional: ".provisional" };
const MOVE_SHOWN_MS = 20_000;

export class Row {
  #movedAt = null;
  #categories = null;

  constructor(element, teamId, { contestId, followable }) {
    this.element = element;
    this.teamId = element.dataset.team = teamId;
    this.parts = Object.fromEntries(Object.entries(PARTS).map(([name, selector]) => [name, element.querySelector(selector)]));
    this.parts.name.href = `/contests/${contestId}/teams/${teamId}`;
    if (followable) {
      this.follow = el("button", { type: "button", class: "follow" }, el("span", { class: "star" }));
      this.parts.name.before(this.follow);
    }
  }

  /** `pinned` rows are away from their class, and so name it. `moves` says whether a new rank is news. */
  show({ team, rank, categories }, rules, { now, zone, pinned, followed, linked, moves }) {
    const { element, parts } = this;
    if (rank !== this.rank) {
      this.#showMove(moves && rank && this.rank ? this.rank - rank : 0);
      this.rank = rank;
      element.dataset.rank = rank ?? "";
      setText(parts.place, rank ?? "–");
    }
    if (followed !== this.followed) {
      this.followed = followed;
      element.classList.toggle("followed", followed);
      this.follow?.setAttribute("aria-pressed", followed);
    }
    if (linked !== this.linked) element.classList.toggle("linked", (this.linked = linked));
    this.#showCategories(categories);
    this.zone = zone;
    if (team === this.team && rules === this.rules) return;
    if (team.name !== this.team?.name) this.follow?.setAttribute("aria-label", _("Follow %(team)s", { team: team.name }));
    if (team.finalScore !== this.team?.finalScore) element.style.setProperty("--points", team.finalScore);
    Object.assign(this, { team, rules });
    setText(parts.name, team.name);
    setText(parts.members, pinned ? rules.name : byline(team));
    setText(parts.points, team.finalScore);
    setText(parts.penalty, team.penalty ? `−${team.penalty}` : "");
    this.tick(now);
  }

  tick(now) {
    const { team, rules, parts } = this;
    if (!team) return;
    const status = startsLater(team, now) ? "startsLater" : team.status;
    if (status !== this.status) this.element.dataset.status = this.status = status;
    setText(parts.state, statusText(team, now, this.zone));
    const time = status === "startsLater" ? null : timeTaken(team, now);
    const points = provisionalPenalty(team, rules, now);
    setText(parts.clock, time === null ? "" : duration(time));
    setText(parts.provisional, points ? _("−%(points)s provisional", { points }) : "");
    this.element.classList.toggle("late", time > rules.duration);
    if (this.#movedAt !== null && performance.now() - this.#movedAt > MOVE_SHOWN_MS) this.#showMove(0);
  }

  /** Highlights a scan, and shows its points by the total. */
  celebrate(points) {
    flash(this.element);
    if (!points || prefersStillness()) return;
    this.gain ??= this.parts.points.parentElement.appendChild(el("span", { class: "gain", "aria-hidden": "true" }));
    this.gain.dataset.points = `+${points}`;
    this.gain.animate({ opacity: [0, 1, 1, 1, 0], scale: [0.5, 1, 1, 1, 1] }, 2600);
  }

  // A row of a team without categories has no element for them.
  #showCategories(categories) {
    const shown = this.#categories;
    if (shown?.length === categories.length && categories.every(({ name, rank }, at) => name === shown[at].name && rank === shown[at].rank)) return;
    this.#categories = categories;
    this.element.querySelector(".categories")?.remove();
    const tags = categories.map(({ name, rank }) => el("span", {}, el("span", {}, name), rank ? ` ${rank}.` : ""));
    if (tags.length) this.parts.members.before(el("span", { class: "categories" }, ...tags));
  }

  // Only climbs are marked: each one pushes many others down a place.
  #showMove(places) {
    this.#movedAt = places > 0 ? performance.now() : null;
    setText(this.parts.move, places > 0 ? `▲${places}` : "");
  }
}
